#include "analyzer/summary/iteration/factors.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

std::vector<Rational> commonFactors() {
  std::vector<Rational> factors{weakestFactor(), {9, 8}, {8, 7}, {5, 4}, {4, 3}, {3, 2}};
  for (int whole = 2; whole <= 16; ++whole) factors.emplace_back(whole);
  factors.insert(factors.end(), {32, 64, 100, 128, 256, 1000, 1024, 65536});
  return factors;
}

/// Most claims fail for every factor, so the weakest goes first.
std::optional<Rational> lastProved(Query& query, const std::vector<Rational>& factors,
                                   const std::function<Formula(const Rational&)>& claim) {
  if (!query.entails(claim(factors.front()))) return std::nullopt;
  std::size_t proved = 0;
  for (std::size_t beyond = factors.size(); proved + 1 < beyond;) {
    const std::size_t middle = (proved + beyond) / 2;
    (query.entails(claim(factors[middle])) ? proved : beyond) = middle;
  }
  return factors[proved];
}

} // namespace

std::optional<Rational> largestFactor(Query& query, const std::function<Formula(const Rational&)>& claim) {
  return lastProved(query, commonFactors(), claim);
}

std::optional<Rational> smallestFactor(Query& query, const std::function<Formula(const Rational&)>& claim) {
  std::vector<Rational> factors = commonFactors();
  std::ranges::reverse(factors);
  return lastProved(query, factors, claim);
}

Interval offsetsOf(Query& query, const Term& larger, const Term& smaller, const Rational& factor) {
  Interval offsets =
      intervalsOf(query, {(larger * factor.denominator()) - (smaller * factor.numerator())}).front();
  for (auto* end : {&offsets.low, &offsets.high})
    if (*end) *end = **end / (factor.numerator() - factor.denominator());
  return offsets;
}

std::optional<Shrinking> shrinkingOf(Query& query, const Term& before, const Term& after) {
  const auto factor = largestFactor(query, [&](const Rational& by) { return less(after * by, before); });
  if (!factor || query.excludes({})) return std::nullopt;
  // The claim was strict.
  const Rational offset = std::max(Rational(1) / (factor->numerator() - factor->denominator()),
                                   offsetsOf(query, before, after, *factor).low.value_or(0));
  return Shrinking{*factor, offset > 1 ? offset.floor() : offset};
}

Term mostScalings(const Rational& factor, const Rational& least, const Term& size) {
  // Any step upward makes the inequality strict; this one keeps the argument simple.
  return Term::curved(Curve::logarithm(factor), (size + std::min(least, Rational(1))) / least);
}

} // namespace tickbound::summary
