#include "analyzer/summary/procedures/tree_sums.h"
#include "analyzer/arith/algebraic.h"
#include "analyzer/arith/summation.h"
#include "analyzer/summary/iteration/factors.h"
#include "analyzer/summary/transitions/symbols.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// Exponents are rounded up to multiples of one over this.
constexpr unsigned exponentSteps = 200;
/// Of several bounds, the least at this size is taken.
constexpr long farSize = 1L << 40;

/// The size of the root, until the real one takes its place.
Term root() { return Term::of(symbols::turns); }

Term raised(const Term& base, unsigned power) {
  Term product = 1;
  for (; power > 0; --power) product = product * base;
  return product;
}

/// 1^power + 2^power + ... + root^power
Term sumOfPowers(unsigned power) { return sumBelow(raised(root() + 1, power), symbols::turns); }

/// At least size^log(value), with the logarithm to the base.
Term powerAbove(const Term& size, const Rational& base, const Rational& value) {
  const Rational wanted = value.pow(exponentSteps);
  const Rational exponent = Curve::logarithm(base).roughlyAt(wanted) / exponentSteps;
  if (exponent * 2 <= 1) return Term::curved(Curve::root(2), size) + 1;
  if (exponent <= 1 || exponent.isInteger())
    return raised(size, static_cast<unsigned>(exponent.ceil().toLong().value_or(0)));
  return Term::curved(Curve::power(exponent), size);
}

/// The master theorem: the sum over one level is at most `ratio` times that over the level above.
Term overShrinkingLevels(const TreeShape& shape, const Rational& factor, const Rational& ratio,
                         unsigned power) {
  if (ratio < 1) return raised(root(), power) / (Rational(1) - ratio);
  if (ratio == 1) return raised(root(), power) * mostScalings(factor, shape.least, root());
  // The last level of large nodes has a number l with least * factor^l <= root.
  return powerAbove(root() / shape.least, factor, ratio * factor.pow(power)) *
         (shape.least.pow(power) * ratio / (ratio - 1));
}

/// The sum of i^power / base^i over all i >= 1.
Rational weightedSeries(const Rational& base, unsigned power) {
  Rational sum = 1;
  Rational binomial = 1;
  for (unsigned lower = 0; lower < power; ++lower) {
    sum += binomial * weightedSeries(base, lower);
    binomial = binomial * (power - lower) / (lower + 1);
  }
  return sum / (base - 1);
}

/// A short fraction K such that a root of rank r >= -1 has at most K * base^(r + 1) leaves. Ranks from the
/// largest drop on follow by induction.
Rational leafFactor(const Drops& drops, const Rational& base) {
  std::vector<Rational> leaves;
  Rational factor = 1;
  for (unsigned rank = 0; rank < drops.rbegin()->first; ++rank) {
    Rational sum;
    for (const auto& [drop, count] : drops) sum += count * (drop <= rank ? leaves[rank - drop] : 1);
    factor = std::max(factor, sum / base.pow(rank + 1));
    leaves.push_back(sum);
  }
  return (factor * 4).ceil() / 4;
}

/// Counted from the bottom, level i has nodes of size at most i * drop.
Term overDroppingLevels(const TreeShape& shape, unsigned power) {
  const Term levels = Term::floor((root() + shape.drop - 1) / shape.drop);
  if (!shape.children.isConstant()) {
    const Term bitsPerLevel = Term::curved(Curve::logarithm(2), shape.children);
    return raised(root(), power + 1) * Term::curved(Curve::exponential(2), root() * bitsPerLevel);
  }
  const Rational children = shape.children.constant();
  if (children <= 1) return sumOfPowers(power);
  if (!shape.drops.empty())
    if (const Rational base = growthOf(shape.drops).high; base.pow(shape.drops.begin()->first) < children) {
      // The sum of base^size over the children of a node is at most its own.
      if (power > 0)
        return Term::curved(Curve::exponential(base), root()) * weightedSeries(base, power).ceil();
      const Term leaves =
          Term::curved(Curve::exponential(base), root() - shape.least + 1) * leafFactor(shape.drops, base);
      return (leaves - 1) / (children - 1);
    }
  return nodesOfFullTree(children, levels) *
         (weightedSeries(children, power) * (children - 1) * shape.drop.pow(power));
}

/// Over a root whose size is a whole number, and not negative.
std::vector<Term> boundsOn(const TreeShape& shape, unsigned power) {
  std::vector<Term> bounds;
  if (shape.share && power == 0 && shape.loss > 0) bounds.push_back(root() / shape.loss);
  if (shape.share && power == 0)
    for (const Term& sizes : boundsOn(shape, 1)) bounds.push_back(sizes / shape.least);
  // Each level has lost 1 of its largest size, and perhaps of its total.
  if (shape.share && power > 0)
    bounds.push_back(shape.loss >= 1 ? sumOfPowers(power) : root() * sumOfPowers(power - 1));
  if (const auto& factor = shape.factor) {
    if (shape.share && power > 0)
      bounds.push_back(overShrinkingLevels(shape, *factor, *shape.share / factor->pow(power - 1), power));
    if (shape.children.isConstant())
      bounds.push_back(
          overShrinkingLevels(shape, *factor, shape.children.constant() / factor->pow(power), power));
  }
  if (bounds.empty()) bounds.push_back(overDroppingLevels(shape, power));
  return bounds;
}

} // namespace

Range growthOf(const Drops& drops) {
  const unsigned degree = drops.rbegin()->first;
  Univariate characteristic(degree + 1);
  characteristic.back() = 1;
  for (const auto& [drop, count] : drops) characteristic[degree - drop] = -count;
  return inHundredths(largestPositiveRoot(characteristic).value());
}

Term nodesOfFullTree(const Rational& children, const Term& levels) {
  if (children == 1) return Term::positivePart(levels);
  // The curve rounds its argument down by itself.
  const Term exponent = levels.mapMonomials([&](const Monomial& monomial) {
    const bool isAlone = levels.summands().size() == 1 && levels.coefficient(monomial) == 1;
    return isAlone && monomial.kind() == Monomial::Kind::Floor ? monomial.argument() : Term(monomial);
  });
  return (Term::curved(Curve::exponential(children), exponent) - 1) / (children - 1);
}

Term sumOverTree(const TreeShape& shape, const Term& size, unsigned power) {
  const Term best = std::ranges::min(boundsOn(shape, power), {}, [](const Term& bound) {
    return bound.evaluate([](Symbol) { return Rational(farSize); });
  });
  // Curves are flat below 0, so only the polynomial parts need the positive part.
  return best.mapFactors([&](const Monomial& factor) {
    return factor.isSymbol() ? Term::positivePart(size) : Term(factor).substitute(symbols::turns, size);
  });
}

} // namespace tickbound::summary
