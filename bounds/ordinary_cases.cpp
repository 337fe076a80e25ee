#include "bounds/ordinary_cases.h"

#include "analyzer/arith/type_limits.h"
#include "analyzer/envelope/fit.h"
#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/smt/projection.h"
#include "analyzer/support/limits.h"
#include "bounds/cases.h"

#include <algorithm>

namespace tickbound::bounds {
namespace {

/// As opposed to a condition that picks a branch, such as `flags <= 1`.
bool readsAsPrecondition(const Constraint& limit, const Term& value) {
  const Term& term = limit.term();
  // A large constant may also be a flag or a tag in the high bits.
  if (isFarLimit(limit)) return widthNear(term.constant()).has_value();
  if (limit.isEquation() || value.isConstant() || isTypeLimit(term.constant())) return false;
  // `size <= at` only says that a loop is skipped.
  const auto valueWith = [&](Symbol large) {
    return value.evaluate([&](Symbol symbol) { return Rational(symbol == large ? 1000 : 100); });
  };
  const Rational even = value.evaluate([](Symbol) { return Rational(100); });
  for (const auto& [monomial, coefficient] : term.summands())
    if (coefficient < 0 && valueWith(monomial.symbol()) > even) return false;
  return term.mentions([&](Symbol symbol) { return value.mentions(symbol); }) || term.summands().size() > 1 ||
         (term.summands().front().coefficient > 0 && term.constant() >= -2);
}

/// A run at small, positive inputs if there is one, and the dearer the better.
std::optional<Model> likeliestIn(Query& query, const std::vector<envelope::Piece>& pieces) {
  constexpr int largest = 10'000;
  constexpr int dear = 100;
  Formula arePositive;
  for (const Symbol symbol : query.formula().symbols())
    arePositive = arePositive && atLeast(Term::of(symbol), 0) && atMost(Term::of(symbol), largest);
  for (const Formula& where : {arePositive, Formula()})
    for (const envelope::Piece& piece : pieces) {
      const Term value = piece.value.value_or(0);
      const Formula isDear = value.isAffine() && !value.isConstant() ? atLeast(value, dear) : Formula();
      if (value.degree() > 0 || pieces.front().value.value_or(0).isConstant())
        if (auto model = query.find(where && isDear && Formula::all(piece.region)).model) return model;
    }
  return std::nullopt;
}

} // namespace

bool hasTellingFormula(const Bound& bound) {
  return bound.formula && !envelope::restsOnTypeWidth(*bound.formula);
}

std::optional<Case> ordinaryCaseOf(Solver& solver, const std::vector<envelope::Piece>& pieces,
                                   const Formula& given) {
  const Budget::Share share(solver.budget(), limits::extraction::cases / 4);
  std::vector<envelope::Piece> good;
  Formula isBad = Formula::truth(false);
  for (const envelope::Piece& piece : pieces) {
    if (piece.value && !envelope::restsOnTypeWidth(*piece.value))
      good.push_back(piece);
    else
      isBad = isBad || Formula::all(piece.region);
  }
  if (good.empty() || isBad.isTrue()) return std::nullopt;
  std::ranges::stable_sort(good, std::greater(),
                           [](const envelope::Piece& piece) { return piece.value.value_or(0).degree(); });
  if (good.front().value.value_or(0).isConstant() && !envelope::mentionsTypeWidth(isBad)) return std::nullopt;
  Query safe(solver, given && !isBad);
  const std::optional<Model> model = likeliestIn(safe, good);
  std::optional<Cube> when = model ? implicant(!isBad, *model) : std::nullopt;
  if (!when) return std::nullopt;
  Query unsafe(solver, given && isBad);
  when = generalized(unsafe, tidied(*when));
  std::erase_if(good, [&](const envelope::Piece& piece) {
    return safe.excludes(Formula::all(*when) && Formula::all(piece.region));
  });
  // A condition such as `size <= 4` leaves only the runs in which little happens.
  const auto grows = [&](envelope::Piece piece) {
    std::ranges::copy(*when, std::back_inserter(piece.region));
    std::erase_if(piece.region, isFarLimit);
    const polyhedra::Minimizer extent(piece.region);
    const Term value = piece.value.value_or(0);
    return value.isAffine() ? !extent.least(-value)
                            : std::ranges::all_of(value.symbols(), [&](Symbol symbol) {
                                return !extent.least(-Term::of(symbol)) || !extent.least(Term::of(symbol));
                              });
  };
  if (!std::ranges::all_of(*when, isFarLimit) && std::ranges::none_of(good, grows)) return std::nullopt;
  good.push_back({{}, 0});
  const Term value = envelope::fitAbove(envelope::essentialPieces(good));
  if (envelope::restsOnTypeWidth(value) || value.isZero() ||
      !std::ranges::all_of(*when, [&](const Constraint& limit) { return readsAsPrecondition(limit, value); }))
    return std::nullopt;
  return Case{Formula::all(*when), {value}, true};
}

Formula withPlainLimits(Solver& solver, const Formula& precondition, const Formula& given) {
  Cube near;
  Cube far;
  precondition.forEachAtom([&](const Constraint& limit) {
    (isFarLimit(limit) && limit.term().isAffine() ? far : near).push_back(limit);
  });
  const auto isPlain = [&](const Constraint& limit) {
    return limit.term().summands().size() <= (far.size() == 1 ? 2U : 1U);
  };
  if (std::ranges::all_of(far, isPlain)) return precondition;
  std::set<Term> sizes;
  for (const Constraint& limit : far)
    for (const auto& [monomial, coefficient] : limit.term().summands())
      sizes.emplace(monomial, -coefficient.sign());
  Query breach(solver, given && !precondition);
  for (const long limit :
       {INT64_MAX, long{UINT32_MAX}, long{INT32_MAX}, 1'000'000'000L, 100'000'000L, 1'000'000L}) {
    Cube plain = near;
    for (const Term& size : sizes) plain.push_back(Constraint::nonNegative(Rational(limit) - size));
    if (breach.excludes(Formula::all(plain))) return Formula::all(generalized(breach, plain));
  }
  return precondition;
}

void addOrdinary(Bound& general, const Bound& ordinary, const Formula& precondition) {
  if (precondition.isTrue() && ordinary.formula && (!general.formula || hasTellingFormula(ordinary))) {
    general = ordinary;
    return;
  }
  std::vector<Case> added;
  if (hasTellingFormula(ordinary)) added.push_back({precondition, {ordinary.formula.value_or(0)}, true});
  for (const Case& one : ordinary.cases)
    if (one.isOrdinary || one.when.isTrue())
      added.push_back({one.when && precondition, one.alternatives, one.isOrdinary});
  general.cases.insert(general.cases.begin(), added.begin(), added.end());
}

} // namespace tickbound::bounds
