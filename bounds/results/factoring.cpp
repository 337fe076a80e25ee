#include "bounds/results/factoring.h"

#include <algorithm>
#include <numeric>

namespace tickbound::results {
namespace {

/// The q and the r of `factor*q + r`.
std::pair<Term, Term> dividedBy(const Term& sum, const Monomial& factor) {
  std::vector<Summand> multiples;
  std::vector<Summand> others;
  Rational alone;
  for (const Summand& summand : sum.summands()) {
    std::vector<Monomial> factors = summand.monomial.factors();
    const auto found = std::ranges::find(factors, factor);
    if (found == factors.end()) {
      others.push_back(summand);
    } else if (factors.size() == 1) {
      alone = summand.coefficient;
    } else {
      factors.erase(found);
      multiples.push_back(
          {std::accumulate(factors.begin() + 1, factors.end(), factors.front(), std::multiplies()),
           summand.coefficient});
    }
  }
  return {Term::sumOf(std::move(multiples), alone), Term::sumOf(std::move(others), sum.constant())};
}

/// The whole k for which `rest - k*quotient` loses a summand and gains no negative one, or else 0.
Rational timesContained(const Term& quotient, const Term& rest) {
  std::optional<Rational> least;
  for (const auto& [monomial, coefficient] : quotient.summands()) {
    const Rational ratio = rest.coefficient(monomial) / coefficient;
    least = std::min(ratio, least.value_or(ratio));
  }
  const Rational times = least.value_or(0);
  return times > 0 && times.isInteger() && rest.constant() >= times * quotient.constant() ? times : 0;
}

/// The least whole k for which `k*quotient` covers each summand of `rest` that a k up to `most` can.
Rational timesNeeded(const Term& quotient, const Term& rest, const Rational& most) {
  Rational needed;
  for (const auto& [monomial, coefficient] : quotient.summands())
    if (const Rational times = (rest.coefficient(monomial) / coefficient).ceil(); times <= most)
      needed = std::max(needed, times);
  return needed;
}

/// A count reads better in front than an input, and that better than a cost.
int rankInFront(const std::string& label) {
  if (label.starts_with("turns(") || label.starts_with("activations(")) return 2;
  return label.starts_with("cost(") ? 0 : 1;
}

Term withoutNegatives(const Term& sum) {
  std::vector<Summand> kept;
  std::ranges::copy_if(sum.summands(), std::back_inserter(kept),
                       [](const Summand& summand) { return summand.coefficient > 0; });
  return Term::sumOf(std::move(kept), std::max(sum.constant(), Rational()));
}

/// Raises the quotient until a multiple of it covers the summands of `rest`.
Term widened(const Term& quotient, const Term& rest, const Factoring::Slack& slack) {
  if (slack.widening == Factoring::Widening::None) return quotient;
  const Rational times = std::max(timesNeeded(quotient, rest, slack.mostAdded), Rational(1));
  std::vector<Summand> lacking;
  for (const auto& [monomial, coefficient] : rest.summands())
    if (const Rational lack = (coefficient / times) - quotient.coefficient(monomial);
        lack > 0 && (slack.widening == Factoring::Widening::Any || monomial.degree() <= quotient.degree()))
      lacking.push_back({monomial, lack.ceil()});
  return quotient + Term::sumOf(std::move(lacking));
}

} // namespace

std::optional<Monomial> Factoring::commonestFactor(const Term& sum) const {
  std::map<Monomial, int> uses;
  for (const Summand& summand : sum.summands()) {
    std::vector<Monomial> factors = summand.monomial.factors();
    factors.erase(std::unique(factors.begin(), factors.end()), factors.end());
    for (const Monomial& factor : factors) ++uses[factor];
  }
  std::erase_if(uses, [](const auto& use) { return use.second < 2; });
  const auto commonest = std::ranges::max_element(uses, {}, [this](const auto& use) {
    return std::pair(use.second, rankInFront(notation_.factor(use.first)));
  });
  return commonest != uses.end() ? std::optional(commonest->first) : std::nullopt;
}

std::string Factoring::Written::text() const {
  std::string product;
  for (const auto& [base, exponent] : factors)
    product += (product.empty() ? "" : "*") + base + (exponent > 1 ? "^" + std::to_string(exponent) : "");
  return product;
}

Factoring::Written Factoring::written(const Term& sum, const std::optional<Slack>& slack) const {
  const std::optional<Monomial> common = commonestFactor(sum);
  if (!common) {
    const bool isSum = sum.summands().size() > 1 || !sum.constant().isZero();
    // A lone name such as `end - p` needs its parentheses too.
    const bool isLone = !isSum && sum.isAffine() && sum.content() == 1 && !sum.isZero() &&
                        sum.summands().front().coefficient > 0;
    return {
        sum, {{isLone ? notation_.factor(sum.summands().front().monomial) : notation_.print(sum), 1}}, isSum};
  }
  const auto [quotient, rest] = dividedBy(sum, *common);
  Written product = written(slack ? widened(quotient, rest, *slack) : quotient, slack);
  const Rational added =
      slack ? timesNeeded(product.value, rest, slack->mostAdded) : timesContained(product.value, rest);
  const Term front = Term(*common) + added;
  const Term left = rest.plusMultiple(product.value, -added);
  const Written last = written(slack ? withoutNegatives(left) : left, slack);

  if (std::exchange(product.isSum, false)) product.factors = {{"(" + product.text() + ")", 1}};
  const std::string base = added.isZero() ? notation_.factor(*common) : "(" + notation_.print(front) + ")";
  if (product.factors.front().first == base && base.find('^') == std::string::npos)
    ++product.factors.front().second;
  else
    product.factors.emplace(product.factors.begin(), base, 1);
  // Only a value that was rounded up needs to be multiplied out again.
  product.value = slack ? (front * product.value) + last.value : sum;
  if (last.value.isZero()) return product;
  const std::string more = last.text();
  return {product.value,
          {{product.text() + (more.starts_with('-') ? " - " + more.substr(1) : " + " + more), 1}},
          true};
}

std::string Factoring::exactly(const Term& sum) const { return written(sum, std::nullopt).text(); }

std::string Factoring::roundedUp(const Term& sum, const Slack& slack) const {
  return written(sum, slack).text();
}

} // namespace tickbound::results
