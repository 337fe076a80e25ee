#include "analyzer/envelope/fit.h"
#include "analyzer/arith/extent.h"
#include "analyzer/arith/positivity.h"
#include "analyzer/envelope/coefficients.h"
#include "analyzer/logic/projection.h"

#include <algorithm>

namespace tickbound {
namespace {

constexpr std::size_t mostOffsetsTried = 3;
constexpr std::size_t mostArgumentsTuned = 5;

bool areParallel(const Term& first, const Term& second) { return (first - second).isConstant(); }

/// As in `|[a,b]|`, with a constant added at most.
bool isPlainInterval(const Term& argument) {
  const auto& summands = argument.summands();
  return summands.size() <= 2 &&
         std::ranges::all_of(summands, [](const Summand& summand) { return summand.coefficient.abs() == 1; });
}

std::vector<Term> argumentsIn(const Term& bound) {
  std::set<Term> found;
  for (const Summand& summand : bound.summands())
    for (const Monomial& factor : summand.monomial.factors()) found.insert(factor.argument());
  return {found.begin(), found.end()};
}

/// Whether the values go up, far out.
bool rises(const std::vector<Piece>& pieces) {
  return std::ranges::any_of(pieces, [](const Piece& piece) {
    const auto& [region, value] = piece;
    return value && !value->isConstant() &&
           (valueFarOut(*value, region) > 0 || (value->isAffine() && !Extent(region).least(-*value)));
  });
}

/// Chooses the interval terms of a bound. Given all candidates at once, a linear program would blend many of
/// them for tiny gains, which the cases provide anyway.
class FormSearch {
public:
  FormSearch(const std::vector<Piece>& pieces, const std::vector<Term>& candidates)
      : pieces_(pieces), candidates_(candidates), samples_(samplesOf(pieces)),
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
      if (wider && (!best_ || (wider->growthGap * 8 < best_->growthGap && (wider->growthGap.isZero() || wider->size() <= best_->size()))))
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

  [[nodiscard]] std::optional<Fit> fit(const std::vector<Term>& arguments) const {
    auto bound = leastCombination(pieces_, basisFor(pieces_, arguments), signs_, samples_);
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
    if (arguments.size() > mostArgumentsTuned) return;
    for (Term& argument : arguments) {
      std::vector<Term> offsets;
      for (const Term& candidate : candidates_)
        if (areParallel(candidate, argument) && candidate != argument &&
            (candidate.constant().isZero() || offsets.size() < mostOffsetsTried))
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

/// Bounds each monomial by the product of its symbols' sizes.
Term crudeBound(const std::vector<Piece>& pieces) {
  std::optional<Rational> constant;
  std::map<Monomial, Rational> weights;
  for (const auto& [region, known] : pieces) {
    Term value = known.value_or(0);
    if (isNonNegativeOn(-value, region)) value = 0;
    constant = std::max(constant, std::optional(value.constant()));
    for (const auto& [monomial, coefficient] : value.summands())
      weights[monomial] = std::max(weights[monomial], coefficient.abs());
  }
  Term bound = constant.value_or(0);
  for (const auto& [monomial, weight] : weights) {
    Term size = weight;
    for (const Monomial& factor : monomial.factors())
      size = size * (Term::positivePart(Term(factor)) + Term::positivePart(-Term(factor)));
    bound += size;
  }
  return bound;
}

} // namespace

std::vector<Piece> essentialPieces(const std::vector<Piece>& pieces) {
  SymbolSet used;
  for (const Piece& piece : pieces) piece.value.value_or(0).collectSymbols(used);
  std::set<std::pair<Cube, Term>> seen;
  std::vector<Piece> essential;
  for (const Piece& piece : pieces) {
    Cube region =
        withoutRedundancy(projectOnto(piece.region, [&](Symbol symbol) { return used.contains(symbol); }));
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
    return FormSearch(pieces, arguments).run(polish);
  } catch (const TooExpensive&) {
    return std::nullopt;
  }
}

Term fitAbove(const std::vector<Piece>& pieces, Polish polish) {
  auto bound = fitAbove(pieces, candidateArguments(pieces), polish);
  return bound ? std::move(*bound) : crudeBound(pieces);
}

} // namespace tickbound
