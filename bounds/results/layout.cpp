#include "bounds/results/layout.h"

#include <algorithm>

namespace tickbound::results {
namespace {

/// Larger for an addend that grows faster, as far as its form shows: its exponentials, its degree and its
/// sign.
using Weight = std::tuple<bool, unsigned, int>;

Weight weightOf(const Addend& addend) {
  bool isSteep = false;
  unsigned quarters = 0;
  for (const Monomial& factor : addend.factors) {
    if (!factor.hasCurve())
      quarters += 4 * factor.degree();
    else if (factor.curve().shape >= Curve::Shape::Power)
      isSteep = true;
    else
      quarters += factor.curve().shape == Curve::Shape::Root ? 2 : 1;
  }
  return {isSteep, quarters, addend.coefficient.sign()};
}

/// The term t, if the formula is `t > 0 || t < 0`.
std::optional<Term> asDisequation(const Formula& formula) {
  const auto& parts = formula.parts();
  const auto isInequality = [](const Formula& part) {
    return part.kind() == Formula::Kind::Atom && !part.atom().isEquation();
  };
  if (formula.kind() != Formula::Kind::Or || parts.size() != 2 || !std::ranges::all_of(parts, isInequality))
    return std::nullopt;
  const Term& first = parts[0].atom().term();
  return first + parts[1].atom().term() == Term(-2) ? std::optional(first + 1) : std::nullopt;
}

/// For `term relation 0`, where the relation is >=, == or !=.
Comparison withSidesApart(const Term& term, std::string_view relation) {
  const auto [added, subtracted] = bySign(term.withoutConstant());
  const Rational& constant = term.constant();
  if (subtracted.isZero()) return {added, relation, -constant};
  if (relation != ">=") return {subtracted, relation, added + constant};
  if (constant == -1 && !added.isZero()) return {subtracted, "<", added};
  return {subtracted, "<=", added + constant};
}

} // namespace

std::pair<Term, Term> bySign(const Term& term) {
  Term added = std::max(Rational(), term.constant());
  for (const auto& [monomial, coefficient] : term.summands())
    if (coefficient.sign() > 0) added += Term(monomial, coefficient);
  return {added, added - term};
}

std::vector<Addend> addendsOf(const Term& term) {
  std::vector<std::pair<Weight, Addend>> weighed;
  for (const auto& [monomial, coefficient] : term.summands()) {
    Addend addend{coefficient, monomial.factors()};
    const Weight weight = weightOf(addend);
    weighed.emplace_back(weight, std::move(addend));
  }
  std::ranges::stable_sort(weighed, std::greater(), &std::pair<Weight, Addend>::first);
  std::vector<Addend> addends;
  addends.reserve(weighed.size() + 1);
  for (auto& [weight, addend] : weighed) addends.push_back(std::move(addend));
  const Rational& constant = term.constant();
  // "5 - n" reads better than "-n + 5".
  const bool leads = constant.sign() > 0 && !addends.empty() && addends.front().coefficient < 0;
  if (addends.empty() || !constant.isZero())
    addends.insert(leads ? addends.begin() : addends.end(), {constant, {}});
  return addends;
}

std::vector<Power> powersOf(const Addend& addend,
                            const std::function<const std::string&(const Monomial&)>& spellingOf) {
  std::vector<Monomial> factors = addend.factors;
  const auto curves = std::ranges::count_if(factors, &Monomial::hasCurve);
  std::ranges::sort(factors.begin(), factors.end() - curves, {}, std::cref(spellingOf));
  std::vector<Power> powers;
  for (const Monomial& factor : factors) {
    if (powers.empty() || powers.back().base != factor) powers.push_back({factor, 0});
    ++powers.back().exponent;
  }
  return powers;
}

std::optional<Term> asFloorOfLogarithm(const Term& argument) {
  const Term doubled = (argument * 2) - 1;
  return halfStep(argument) * 4 == 1 && halfStep(doubled) * 2 == 1 ? std::optional(doubled) : std::nullopt;
}

Rational halfStep(const Term& term) {
  return Rational::gcd(Rational::gcd(term.content(), term.constant()), 1) / 2;
}

Rational commonDenominator(const Term& term) {
  return Rational::gcd(term.content(), term.constant()).denominator();
}

std::optional<Comparison> asComparison(const Formula& formula) {
  if (formula.isTrue() || formula.isFalse()) return Comparison{0, "==", formula.isTrue() ? 0 : 1};
  if (formula.kind() == Formula::Kind::Atom)
    return withSidesApart(formula.atom().term(), formula.atom().isEquation() ? "==" : ">=");
  const std::optional<Term> term = asDisequation(formula);
  return term ? std::optional(withSidesApart(*term, "!=")) : std::nullopt;
}

} // namespace tickbound::results
