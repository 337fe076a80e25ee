#include "analyzer/summary/interprocedural/abduction.h"

#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/smt/hull.h"
#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/summary/procedures/effects.h"
#include "analyzer/summary/transitions/symbols.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// Whether the term is negative only for inputs in the thousands, so that it spares the runs that matter.
bool isLenient(const Term& nonNegative) {
  Rational weight;
  for (const Summand& summand : nonNegative.summands()) weight += summand.coefficient.abs();
  return nonNegative.constant() >= weight * (1 << 13);
}

/// Moves a lenient limit past all the query's models, which spares finding them one by one.
Term tightened(Query& query, const Formula& given, const Term& lenient) {
  Query::Scope scope(query);
  scope.add(given);
  const std::optional<Rational> most = intervalsOf(query, {lenient}).front().high;
  return most && isLenient(lenient - *most - 1) ? lenient - *most - 1 : lenient;
}

} // namespace

const Variable* Abduction::inputOf(Symbol symbol) const {
  if (symbols::isArgument(symbol) && symbols::indexOf(symbol) < procedure_.parameters.size())
    return &program_.variables[procedure_.parameters[symbols::indexOf(symbol)]];
  return symbols::isVariable(symbol) && program_.variables[symbol].isGlobal ? &program_.variables[symbol]
                                                                            : nullptr;
}

Formula Abduction::rangesIn(const Formula& formula) const {
  Formula ranges;
  for (const Symbol symbol : formula.symbols())
    if (const Variable* input = inputOf(symbol)) ranges = ranges && withinRange(*input, Term::of(symbol));
  return ranges;
}

std::vector<Term> Abduction::termsIn(const Formula& formula) const {
  const auto isUnnamed = [this](Symbol symbol) { return this->isUnnamed(symbol); };
  std::set<Term> terms;
  for (const Symbol symbol : formula.symbols())
    if (!isUnnamed(symbol)) terms.insert(Term::of(symbol));
  formula.forEachAtom([&](const Constraint& atom) {
    for (const auto& [monomial, coefficient] : atom.term().summands())
      if (!monomial.mentions(isUnnamed) && std::ranges::all_of(monomial.factors(), &Monomial::isSymbol))
        terms.emplace(monomial);
  });
  return {terms.begin(), terms.end()};
}

std::optional<int> Abduction::rankOf(const Term& nonNegative) const {
  const auto summands = nonNegative.summands();
  const int length = static_cast<int>(summands.size());
  if (isLenient(nonNegative)) return length;
  if (length > 3 || isLenient(-nonNegative)) return std::nullopt;
  const auto rises = [](const Summand& summand) { return summand.coefficient > 0; };
  if (std::ranges::any_of(summands, rises)) return 10 + length;
  // A small limit suits the fill level of a buffer better than a length, and a limit of 0 suits neither.
  const auto isParameter = [this](Symbol symbol) {
    return inputOf(symbol)->source.find_first_of("-.*") == std::string::npos;
  };
  if (nonNegative.constant() <= 0) return std::nullopt;
  return (nonNegative.mentions(isParameter) ? 30 : 20) + length;
}

std::vector<Term> Abduction::suspects(const Formula& isReached, const Formula& isBroken, const Model& model,
                                      bool blamesPath) const {
  const std::vector<Term> terms = termsIn(isReached && isBroken);
  const std::optional<Cube> breaking = cubeAround(isReached && isBroken, model, terms);
  const std::optional<Cube> reaching = cubeAround(isReached, model, terms);
  if (!breaking || !reaching) return {};
  const polyhedra::Minimizer onPath(*reaching);
  std::vector<Term> found;
  for (const Term& facet : nonNegativeTerms(polyhedra::withoutRedundancy(*breaking)))
    if (const Term suspect = atCoordinates(-facet - 1, terms);
        (blamesPath || onPath.least(facet).value_or(-1) < 0) && rankOf(suspect))
      found.push_back(suspect);
  std::ranges::stable_sort(found, {}, [this](const Term& suspect) { return rankOf(suspect); });
  return found;
}

bool Abduction::isFair(Query& keeping, const Formula& given, const Term& nonNegative) const {
  constexpr int ample = 1 << 12;
  const auto isString = [this](Symbol symbol) { return inputOf(symbol)->ghost == Ghost::StringLength; };
  if (!keeping.find(given && atLeast(nonNegative, 0)).model) return false;
  return isLenient(nonNegative) || keeping.excludes(given && less(nonNegative, 0)) ||
         (!nonNegative.mentions(isString) && keeping.find(given && atLeast(nonNegative, ample)).model);
}

Formula Abduction::bytesIn(Query& query, const Formula& given) const {
  for (const Symbol symbol : query.formula().symbols())
    if (inputOf(symbol) != nullptr && inputOf(symbol)->ghost == Ghost::CursorByte) {
      Query narrowed(solver_, query.formula() && given);
      const Formula bytes = valuesOf(narrowed, Term::of(symbol), Term::of(symbol));
      return Query(solver_, rangesIn(bytes)).entails(bytes) ? Formula() : bytes;
    }
  return {};
}

Abduction::Result Abduction::secure(const Obligation& obligation) {
  if (obligation.isKept.isTrue()) return Result::Holds;
  const Budget::Share share(solver_.budget(), limits::preconditions::abduction);
  const Formula isReached = obligation.isReached &&
                            rangesIn(obligation.isReached && obligation.isKept && Formula::all(constraints_));
  Query breaking(solver_, isReached && !obligation.isKept);
  std::optional<Query> keeping;
  Cube stronger = constraints_;
  Formula clauses = clauses_;
  // A residue is no facet of any projection, so it is taken as it stands.
  obligation.isKept.forEachAtom([&](const Constraint& atom) {
    if (!atom.term().isAffine() && atom.term().degree() == 1 && atom.term().constant().abs() < 2 &&
        !atom.term().mentions([this](Symbol symbol) { return isUnnamed(symbol); }) && !breaking.entails(atom))
      stronger.push_back(atom);
  });
  for (int step = 0; step <= limits::preconditions::mostSteps; ++step) {
    const Formula given = Formula::all(stronger) && clauses;
    const SatResult breach = breaking.find(given);
    if (breach.provedNone) {
      if (tidied(stronger).size() > limits::preconditions::mostConstraints) break;
      const bool isStronger =
          stronger.size() > constraints_.size() || clauses.identity() != clauses_.identity();
      clauses_ = clauses;
      constraints_ = tidied(stronger);
      return isStronger ? Result::Secured : Result::Holds;
    }
    if (!breach.model) break;
    std::vector<Term> terms = suspects(isReached, !obligation.isKept, *breach.model, false);
    // A read of a string splits the paths by the very condition that an approach asks for.
    if (terms.empty() && obligation.expectation.kind == Expectation::Kind::Approach)
      terms = suspects(isReached, !obligation.isKept, *breach.model, true);
    if (!keeping) keeping.emplace(solver_, isReached && obligation.isKept);
    const auto cure =
        std::ranges::find_if(terms, [&](const Term& term) { return isFair(*keeping, given, term); });
    if (cure == terms.end()) break;
    if (const Formula bytes = isLenient(*cure) ? Formula() : bytesIn(breaking, given); !bytes.isTrue()) {
      clauses = clauses && (atLeast(*cure, 0) || !bytes);
      continue;
    }
    stronger.push_back(Constraint::nonNegative(isLenient(*cure) ? tightened(breaking, given, *cure) : *cure));
    // A limit from each side leaves a single value, which is no ordinary input.
    if (std::ranges::any_of(tidied(stronger), &Constraint::isEquation)) break;
  }
  return Result::Failed;
}

Formula Abduction::precondition() const {
  Cube kept = constraints_;
  const Formula ranges = rangesIn(Formula::all(kept));
  for (std::size_t index = kept.size(); index-- > 0;) {
    Cube others = kept;
    others.erase(others.begin() + static_cast<long>(index));
    if (Query(solver_, ranges && Formula::all(others)).entails(kept[index])) kept = std::move(others);
  }
  return Formula::all(kept) && clauses_;
}

} // namespace tickbound::summary
