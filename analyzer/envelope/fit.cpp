#include "analyzer/envelope/fit.h"
#include "analyzer/arith/type_limits.h"
#include "analyzer/envelope/coefficients.h"
#include "analyzer/envelope/curve_names.h"
#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/polyhedra/positivity.h"
#include "analyzer/smt/projection.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::envelope {
namespace {

bool areParallel(const Term& first, const Term& second) { return (first - second).isConstant(); }

/// As in `|[a,b]|`, with a constant added at most.
bool isPlainInterval(const Term& argument) {
  const auto summands = argument.summands();
  return summands.size() <= 2 &&
         std::ranges::all_of(summands, [](const Summand& summand) { return summand.coefficient.abs() == 1; });
}

std::vector<Term> argumentsIn(const Term& bound) {
  std::set<Term> found;
  for (const Summand& summand : bound.summands())
    for (const Monomial& factor : summand.monomial.factors()) found.insert(factor.argument());
  return {found.begin(), found.end()};
}

/// Without the limits that the width of a type sets: a bound should follow the value, not rest on those.
Cube withoutFarWalls(const Piece& piece) {
  Cube region = piece.region;
  if (isTypeLimit(piece.value.value_or(0).constant())) return region;
  std::erase_if(region, [](const Constraint& wall) { return isTypeLimit(wall.term().constant()); });
  return region;
}

/// Whether the values go up, far out.
bool rises(const std::vector<Piece>& pieces) {
  return std::ranges::any_of(pieces, [](const Piece& piece) {
    const auto& [region, value] = piece;
    return value && !value->isConstant() &&
           (valueFarOut(*value, region) > 0 ||
            (value->isAffine() && !polyhedra::Minimizer(region).least(-*value)));
  });
}

/// Chooses the interval terms of a bound. Given all candidates at once, a linear program would blend many of
/// them for tiny gains, which the cases provide anyway.
class FormSearch {
public:
  FormSearch(const std::vector<Piece>& pieces, const std::vector<Term>& candidates,
             std::vector<Sample> samples)
      : pieces_(pieces), candidates_(candidates), samples_(std::move(samples)),
        signs_(rises(pieces) ? Signs::Positive : Signs::Negative) {}

  std::optional<Term> run(Polish polish) {
    std::vector<Term> directions;
    for (const Term& candidate : candidates_)
      if (std::ranges::none_of(directions, [&](const Term& other) { return areParallel(candidate, other); }))
        directions.push_back(candidate);
    std::vector<Term> plain = directions;
    std::erase_if(plain, std::not_fn(isPlainInterval));
    best_ = fit(plain);
    if (plain.size() < directions.size() && !(best_ && best_->growthGap.isZero())) {
      auto wider = fit(directions);
      if (wider && (!best_ || (wider->growthGap * 8 < best_->growthGap &&
                               (wider->growthGap.isZero() || wider->size() <= best_->size()))))
        best_ = std::move(wider);
    }
    if (!best_ || (signs_ == Signs::Negative && best_->bound.isConstant() && !best_->growthGap.isZero()))
      tryDifferences(plain);
    if (best_ && polish == Polish::Full) tuneOffsets();
    return best_ ? std::optional(best_->bound) : std::nullopt;
  }

private:
  struct Fit {
    Term bound;
    /// How far it lies above the samples, and how much of that grows with their distance.
    Rational gap, growthGap;
    [[nodiscard]] std::size_t size() const { return bound.summands().size(); }
  };

  /// Lower-order terms of the other sign make a larger program and a longer formula, so they must earn
  /// their place.
  [[nodiscard]] std::optional<Fit> fit(const std::vector<Term>& arguments) const {
    Basis basis = basisFor(pieces_, arguments);
    const bool hasCorrections = std::ranges::any_of(basis.elements, &Basis::Element::isCorrection);
    for (Basis::Element& element : basis.elements) element.isCorrection = false;
    auto plain = fit(basis);
    if (!hasCorrections || (plain && plain->gap.isZero())) return plain;
    const bool hasDegree = plain && plain->bound.degree() == basis.degree;
    basis = basisFor(pieces_, hasDegree ? argumentsIn(plain->bound) : arguments);
    auto corrected = basis.elements.size() <= limits::fit::mostElementsCorrected ? fit(basis) : std::nullopt;
    if (!plain || !corrected) return plain ? plain : corrected;
    const bool isShort = corrected->size() < std::max<std::size_t>(plain->size(), 1) + basis.degree;
    return corrected->gap < plain->gap && (isShort || corrected->gap.isZero() || !hasDegree) ? corrected
                                                                                             : plain;
  }

  [[nodiscard]] std::optional<Fit> fit(const Basis& basis) const {
    auto bound = leastCombination(pieces_, basis, signs_, samples_);
    if (!bound) return std::nullopt;
    Fit result{std::move(*bound), 0, 0};
    for (const Sample& sample : samples_) {
      const Rational gap = valueAt(result.bound, sample.point) - sample.value;
      result.gap += gap * sample.weight;
      if (sample.isFar && gap * 50 > sample.value.abs() && gap > result.bound.constant().abs() + 50)
        result.growthGap += gap;
    }
    return result;
  }

  /// A lower bound that came out constant may do better as a difference: min(n, m) >= n - |[m,n]|.
  void tryDifferences(const std::vector<Term>& arguments) {
    const Signs natural = std::exchange(signs_, Signs::Either);
    auto mixed = fit(arguments);
    if (mixed && (!best_ || (mixed->size() <= 2 && mixed->growthGap * 2 < best_->growthGap)))
      best_ = std::move(mixed);
    else
      signs_ = natural;
  }

  /// Tries other constants inside the interval terms, one at a time; none at all wins a tie.
  void tuneOffsets() {
    std::vector<Term> arguments = argumentsIn(best_->bound);
    if (arguments.size() * best_->bound.degree() > 2 * limits::fit::mostArgumentsTuned) return;
    for (Term& argument : arguments) {
      std::vector<Term> offsets;
      for (const Term& candidate : candidates_)
        if (areParallel(candidate, argument) && candidate != argument &&
            (candidate.constant().isZero() || offsets.size() < limits::fit::mostOffsetsTried))
          offsets.push_back(candidate);
      for (const Term& offset : offsets) {
        if (best_->gap.isZero() && !offset.constant().isZero()) continue;
        const Term earlier = std::exchange(argument, offset);
        auto other = fit(arguments);
        if (other && (other->gap < best_->gap || (other->gap == best_->gap && offset.constant().isZero())))
          best_ = std::move(other);
        else
          argument = earlier;
      }
    }
  }

  const std::vector<Piece>& pieces_;
  const std::vector<Term>& candidates_;
  std::vector<Sample> samples_;
  Signs signs_;
  std::optional<Fit> best_;
};

/// The value with each symbol written as the difference of its two positive parts, less the one that the
/// region makes zero.
Term overPositiveParts(const Term& value, const Cube& region) {
  const polyhedra::Minimizer extent(region);
  return value.substitute([&](Symbol symbol) {
    const Term axis = Term::of(symbol);
    return (extent.least(-axis).value_or(-1) >= 0 ? Term() : Term::positivePart(axis)) -
           (extent.least(axis).value_or(-1) >= 0 ? Term() : Term::positivePart(-axis));
  });
}

Term crudeBound(const std::vector<Piece>& pieces) {
  std::optional<Term> bound;
  for (const auto& [region, value] : pieces) {
    const Term part = polyhedra::isNonNegativeOn(-value.value_or(0), region)
                          ? Term()
                          : overPositiveParts(value.value_or(0), region);
    bound = aboveBoth(bound.value_or(part.constant()), part);
  }
  return bound.value_or(0);
}

} // namespace

Term aboveBoth(const Term& first, const Term& second) { return first.coefficientwiseMaximum(second); }

std::vector<Piece> essentialPieces(const std::vector<Piece>& pieces) {
  SymbolSet used;
  for (const Piece& piece : pieces) piece.value.value_or(0).collectSymbols(used);
  std::set<std::pair<Cube, Term>> seen;
  std::vector<Piece> essential;
  for (const Piece& piece : pieces) {
    Cube region = polyhedra::withoutRedundancy(
        projectOnto(withoutFarWalls(piece), [&](Symbol symbol) { return used.contains(symbol); }));
    if (seen.emplace(region, piece.value.value_or(0)).second)
      essential.push_back({std::move(region), piece.value});
  }
  return essential;
}

std::optional<Term> fitAbove(const std::vector<Piece>& pieces, const std::vector<Term>& arguments,
                             Polish polish) {
  if (std::ranges::all_of(pieces, [](const Piece& piece) { return piece.value.value_or(0).isConstant(); }))
    return std::ranges::max(pieces, {}, &Piece::value).value;
  try {
    std::vector<Sample> samples = samplesOf(pieces);
    if (!haveCurves(pieces)) return FormSearch(pieces, arguments, std::move(samples)).run(polish);
    CurveNames curves;
    const std::vector<Piece> flat = curves.flattened(pieces);
    std::vector<Term> all = curves.names();
    for (Sample& sample : samples)
      for (const Term& name : all) sample.point += name * valueAt(curves.restored(name), sample.point);
    all.insert(all.end(), arguments.begin(), arguments.end());
    const auto bound = flat.empty() ? Term() : FormSearch(flat, all, std::move(samples)).run(polish);
    return bound ? std::optional(curves.restored(*bound)) : std::nullopt;
  } catch (const polyhedra::TooExpensive&) {
    return std::nullopt;
  }
}

Term fitAbove(const std::vector<Piece>& pieces, Polish polish) {
  auto bound = fitAbove(pieces, candidateArguments(pieces), polish);
  if (bound) return std::move(*bound);
  CurveNames curves;
  std::vector<Piece> named = pieces;
  for (Piece& piece : named) {
    piece.value = curves.named(piece.value.value_or(0));
    for (const Term& name : curves.names()) piece.region.push_back(Constraint::nonNegative(name));
  }
  return curves.restored(crudeBound(named));
}

} // namespace tickbound::envelope
