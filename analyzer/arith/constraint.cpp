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

/// Takes constraints on one axis, and says whether they can all hold.
bool addTightest(std::span<const Constraint* const> parallel, Cube& into) {
  if (parallel.size() == 1) {
    into.push_back(*parallel.front());
    return true;
  }
  const Constraint* low = nullptr;
  const Constraint* high = nullptr;
  const auto limitOf = [](const Constraint* one) {
    return rises(*one) ? -one->term().constant() : one->term().constant();
  };
  for (const Constraint* one : parallel) {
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
  std::vector<const Constraint*> sorted;
  sorted.reserve(cube.size());
  for (const Constraint& constraint : cube) {
    if (constraint.isFalse()) return {constraint};
    if (!constraint.isTrue()) sorted.push_back(&constraint);
  }
  const auto precedes = [](const Constraint* a, const Constraint* b) { return axisOrder(*a, *b) < 0; };
  // Most cubes are tidy ones with a few more constraints at the end.
  const auto rest = std::ranges::is_sorted_until(sorted, precedes);
  std::sort(rest, sorted.end(), precedes);
  std::inplace_merge(sorted.begin(), rest, sorted.end(), precedes);
  Cube result;
  result.reserve(sorted.size());
  for (auto first = sorted.begin(); first != sorted.end();) {
    auto last = first + 1;
    while (last != sorted.end() && axisOrder(**first, **last) == 0) ++last;
    if (!addTightest({first, last}, result)) return {Constraint::nonNegative(-1)};
    first = last;
  }
  return result;
}

} // namespace tickbound::inline arith
