#include "analyzer/smt/builtin/encoder.h"
#include "analyzer/smt/linearization.h"

namespace tickbound::inline smt {

using builtin::Index;
using builtin::Literal;

Index Encoder::placeOf(const Monomial& monomial) {
  const auto [entry, isNew] = places_->try_emplace(monomial, static_cast<Index>(unknowns_.size()));
  if (isNew) unknowns_.push_back({monomial, dpll_.addUnknown(), monomial.isSymbol()});
  return entry->second;
}

Literal Encoder::encode(const Constraint& atom, Walk& walk) {
  ++walk.atoms;
  const auto variableOf = [&](const Monomial& monomial) {
    const Index place = placeOf(monomial);
    if (!monomial.isSymbol()) walk.mentioned.push_back(place);
    return unknowns_[place].variable;
  };
  const std::span<const Summand> summands = atom.term().summands();
  bool rises = summands.front().coefficient.sign() > 0;
  Index variable = 0;
  if (summands.size() == 1) {
    variable = variableOf(summands.front().monomial);
  } else {
    Term::Parts parts;
    for (const auto& [monomial, coefficient] : summands)
      parts.push_back({Monomial(variableOf(monomial)), coefficient});
    rises = std::ranges::min_element(parts, {}, &Summand::monomial)->coefficient.sign() > 0;
    if (!rises)
      for (Summand& part : parts) part.coefficient = -part.coefficient;
    variable = dpll_.variableFor(Term::sumOf(std::move(parts)));
  }
  const Rational limit = rises ? -atom.term().constant() : atom.term().constant();
  if (atom.isEquation())
    return dpll_.join(true, std::array{dpll_.atLeast(variable, limit), !dpll_.atLeast(variable, limit + 1)});
  return rises ? dpll_.atLeast(variable, limit) : !dpll_.atLeast(variable, limit + 1);
}

Literal Encoder::encode(const Formula& formula, Walk& walk) {
  const bool isShared = formula.isShared();
  if (const Literal* known = isShared ? walk.known.find(formula.identity()) : nullptr) return *known;
  Literal result;
  if (formula.kind() == Formula::Kind::Atom) {
    result = encode(formula.atom(), walk);
  } else {
    const std::size_t start = pending_.size();
    for (const Formula& part : formula.parts()) {
      const Literal encoded = encode(part, walk);
      pending_.push_back(encoded);
    }
    result = dpll_.join(formula.kind() == Formula::Kind::And, std::span(pending_).subspan(start));
    pending_.resize(start);
  }
  if (isShared) walk.known.insert(formula.identity(), result);
  return result;
}

void Encoder::putInForce(Literal literal) {
  if (scopes_.empty())
    dpll_.require(literal);
  else
    assumptions_.push_back(literal);
}

void Encoder::explain(Index place) {
  if (std::exchange(unknowns_[place].isExplained, true)) return;
  explained_.push_back(place);
  if (!unknowns_[place].facts) {
    const Monomial monomial = unknowns_[place].monomial;
    if (monomial.isNonNegative()) dpll_.require(dpll_.atLeast(unknowns_[place].variable, 0));
    Walk walk;
    const Literal facts = encode(linearFacts(monomial), walk);
    unknowns_[place].facts = facts;
    unknowns_[place].atoms = walk.atoms;
    unknowns_[place].mentioned = std::move(walk.mentioned);
  }
  putInForce(unknowns_[place].facts.value_or(Literal()));
  atoms_ += unknowns_[place].atoms;
  // Explaining one may add unknowns, and move the list.
  for (const Index mentioned : std::vector(unknowns_[place].mentioned)) explain(mentioned);
}

void Encoder::add(const Formula& formula) {
  if (formula.isTrue()) return;
  Walk walk;
  const Literal whole = encode(formula, walk);
  for (const Index place : walk.mentioned) explain(place);
  putInForce(whole);
  atoms_ += walk.atoms;
}

void Encoder::pop() {
  const Scope& scope = scopes_.back();
  assumptions_.resize(scope.assumptions);
  for (; explained_.size() > scope.explained; explained_.pop_back())
    unknowns_[explained_.back()].isExplained = false;
  atoms_ = scope.atoms;
  scopes_.pop_back();
}

Model Encoder::model() {
  std::vector<std::optional<Rational>> values;
  values.reserve(unknowns_.size());
  for (const Unknown& unknown : unknowns_)
    values.push_back(unknown.isExplained ? std::optional(dpll_.valueOf(unknown.variable)) : std::nullopt);
  return Model([places = places_, values = std::move(values)](const Monomial& monomial) {
    const auto found = places->find(monomial);
    return found != places->end() && found->second < values.size() ? values[found->second] : std::nullopt;
  });
}

} // namespace tickbound::inline smt
