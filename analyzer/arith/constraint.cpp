#include "analyzer/arith/constraint.h"

#include <algorithm>

namespace tickbound::inline arith {
namespace {

bool rises(const Constraint& constraint) {
  return constraint.term().summands().front().coefficient.sign() > 0;
}

/// The order of the terms without their constants, each negated unless it rises.
inline std::strong_ordering axisOrder(const Constraint& a, const Constraint& b) {
  const std::span<const Summand> left = a.term().summands();
  const std::span<const Summand> right = b.term().summands();
  if (left.front().monomial != right.front().monomial)
    return left.front().monomial <=> right.front().monomial;
  const bool leftRises = rises(a);
  const bool rightRises = rises(b);
  return std::lexicographical_compare_three_way(
      left.begin(), left.end(), right.begin(), right.end(), [&](const Summand& x, const Summand& y) {
        if (x.monomial != y.monomial) return x.monomial <=> y.monomial;
        if (leftRises == rightRises)
          return leftRises ? x.coefficient <=> y.coefficient : y.coefficient <=> x.coefficient;
        return leftRises ? x.coefficient <=> -y.coefficient : -x.coefficient <=> y.coefficient;
      });
}

/// Rises with `axisOrder`: the first symbol, and then the second if the first has a unit for its coefficient.
std::uint64_t rankOf(const Constraint& constraint) {
  const std::span<const Summand> summands = constraint.term().summands();
  const auto& [first, coefficient] = summands.front();
  if (!first.isSymbol()) return UINT64_MAX;
  const std::uint64_t high = std::uint64_t{first.symbol()} << 32U;
  if (summands.size() == 1) return high;
  const Monomial& second = summands[1].monomial;
  return high | ((coefficient == 1 || coefficient == -1) && second.isSymbol() ? second.symbol() : UINT32_MAX);
}

/// A constraint with its rank, which decides most comparisons.
struct Axis {
  const Constraint* constraint;
  std::uint64_t rank;

  friend bool operator<(const Axis& a, const Axis& b) {
    return a.rank != b.rank ? a.rank < b.rank : axisOrder(*a.constraint, *b.constraint) < 0;
  }
};

/// Takes constraints on one axis, and says whether they can all hold.
bool addTightest(std::span<const Axis> parallel, Cube& into) {
  if (parallel.size() == 1) {
    into.push_back(*parallel.front().constraint);
    return true;
  }
  const Constraint* low = nullptr;
  const Constraint* high = nullptr;
  const auto limitOf = [](const Constraint* one) {
    return rises(*one) ? -one->term().constant() : one->term().constant();
  };
  for (const auto& [one, rank] : parallel) {
    if (rises(*one) && (low == nullptr || limitOf(low) < limitOf(one))) low = one;
    if ((!rises(*one) || one->isEquation()) && (high == nullptr || limitOf(high) > limitOf(one))) high = one;
  }
  if (low != nullptr && high != nullptr && limitOf(low) >= limitOf(high)) {
    into.push_back(Constraint::zero(low->term()));
    return limitOf(low) == limitOf(high);
  }
  for (const Constraint* one : {low, high})
    if (one != nullptr) into.push_back(*one);
  return true;
}

} // namespace

Constraint Constraint::nonNegative(const Term& term) {
  if (term.isConstant()) return {term.constant().sign() >= 0 ? 0 : -1, false};
  const Rational content = term.content();
  if (content == 1) return {term.withConstant(term.constant().floor()), false};
  return {(term / content).withConstant((term.constant() / content).floor()), false};
}

Constraint Constraint::positive(const Term& term) {
  return nonNegative(term - Rational::gcd(term.content(), term.constant()));
}

Constraint Constraint::zero(const Term& term) {
  if (term.isConstant()) return {term.isZero() ? 0 : -1, false};
  Term primitive = term / (term.content() * term.summands().front().coefficient.sign());
  if (!primitive.constant().isInteger()) return {-1, false};
  return {std::move(primitive), true};
}

std::string Constraint::toString(const SymbolNames& names) const {
  return term_.toString(names) + (isEquation_ ? " == 0" : " >= 0");
}

std::vector<Term> nonNegativeTerms(const Cube& cube) {
  std::vector<Term> terms;
  for (const Constraint& constraint : cube) {
    terms.push_back(constraint.term());
    if (constraint.isEquation()) terms.push_back(-constraint.term());
  }
  return terms;
}

Cube tidied(const Cube& cube) {
  SmallVector<Axis, 64> axes;
  for (const Constraint& constraint : cube) {
    if (constraint.isFalse()) return {constraint};
    if (!constraint.isTrue()) axes.push_back({&constraint, rankOf(constraint)});
  }
  // Most cubes are tidy ones with a few more constraints at the end.
  const auto rest = std::is_sorted_until(axes.data(), axes.data() + axes.size());
  std::sort(rest, axes.data() + axes.size());
  SmallVector<Axis, 64> sorted(axes.size(), boost::container::default_init);
  std::merge(axes.data(), rest, rest, axes.data() + axes.size(), sorted.data());
  Cube result;
  result.reserve(sorted.size());
  for (std::span<const Axis> left(sorted.data(), sorted.size()); !left.empty();) {
    std::size_t count = 1;
    while (count < left.size() && !(left.front() < left[count])) ++count;
    if (!addTightest(left.first(count), result)) return {Constraint::nonNegative(-1)};
    left = left.subspan(count);
  }
  return result;
}

} // namespace tickbound::inline arith
