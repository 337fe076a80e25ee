#include "bounds/results/transcription.h"

#include <ranges>

namespace tickbound::results {

using Kind = Expression::Kind;

// Formulas are also evaluated in floating point, so one that rounds keeps clear of the points where it steps.
Expression Transcription::logarithm(const Rational& base, const Term& argument) const {
  if (base == 2) {
    const std::optional<Term> whole = asFloorOfLogarithm(argument);
    return {whole ? Kind::Floor : Kind::Ceil, {Kind::Log2, of(whole.value_or(argument))}};
  }
  const Expression bits(Kind::Log2, of(base.isInteger() ? argument - halfStep(argument) : argument));
  return {Kind::Ceil, {Kind::Divide, bits, {Kind::Log2, Expression(base)}}};
}

Expression Transcription::curved(const Curve& curve, const Term& argument) const {
  const auto power = [this](const Term& base, const Term& exponent) {
    return Expression(Kind::Pow, of(base), of(exponent));
  };
  const auto& [shape, parameter] = curve;
  switch (shape) {
  case Curve::Shape::Logarithm: return logarithm(parameter, argument);
  case Curve::Shape::Root:
    if (parameter == 2) return {Kind::Floor, {Kind::Sqrt, of(argument)}};
    return {Kind::Floor, power(Term::positivePart(argument + halfStep(argument)), Rational(1) / parameter)};
  case Curve::Shape::Power: return {Kind::Ceil, power(Term::positivePart(argument), parameter)};
  case Curve::Shape::Exponential: break;
  }
  const Expression exact = power(parameter, Term::positivePart(Term::floor(argument)));
  return parameter.isInteger() ? exact : Expression(Kind::Ceil, exact);
}

Expression Transcription::ofFactor(const Monomial& factor) const {
  if (factor.isSymbol()) return Expression(ids_(factor.symbol()));
  const Term& argument = factor.argument();
  if (factor.hasCurve()) return curved(factor.curve(), argument);
  if (factor.kind() == Monomial::Kind::PositivePart) return {Kind::Max, {}, of(argument)};
  const Rational divisor = commonDenominator(argument);
  return {Kind::Floor, {Kind::Divide, of(argument * divisor), Expression(divisor)}};
}

const Transcription::Factor& Transcription::factor(const Monomial& monomial) const {
  if (const auto known = factors_.find(monomial); known != factors_.end()) return known->second;
  const Expression formula = ofFactor(monomial);
  return factors_.emplace(monomial, Factor{formula, formula.toString()}).first->second;
}

Expression Transcription::product(const Rational& coefficient, const Addend& addend) const {
  std::optional<Expression> whole;
  if (addend.factors.empty() || coefficient.abs() != 1) whole.emplace(coefficient);
  const auto spellingOf = [this](const Monomial& one) -> const std::string& { return factor(one).spelling; };
  for (const auto& [base, exponent] : powersOf(addend, spellingOf)) {
    Expression power = factor(base).formula;
    if (exponent > 1) power = {Kind::Pow, power, Expression(Rational(exponent))};
    if (whole)
      whole = {Kind::Multiply, *whole, power};
    else
      whole = coefficient < 0 ? Expression(Kind::Subtract, {}, power) : power;
  }
  return whole.value_or(Expression());
}

Expression Transcription::of(const Term& term) const {
  const std::vector<Addend> addends = addendsOf(term);
  Expression sum = product(addends.front().coefficient, addends.front());
  for (const Addend& addend : addends | std::views::drop(1))
    sum = {addend.coefficient < 0 ? Kind::Subtract : Kind::Add, sum,
           product(addend.coefficient.abs(), addend)};
  return sum;
}

Expression Transcription::of(const std::vector<Term>& alternatives, Side side) const {
  Expression extreme = of(alternatives.back());
  for (auto other = alternatives.rbegin() + 1; other != alternatives.rend(); ++other)
    extreme = {side == Side::Upper ? Kind::Max : Kind::Min, of(*other), extreme};
  return extreme;
}

Expression Transcription::of(const Formula& condition) const {
  if (const std::optional<Comparison> comparison = asComparison(condition)) {
    const auto& [left, relation, right] = *comparison;
    if (relation == ">=") return {Kind::AtMost, of(right), of(left)};
    if (relation.starts_with('<')) return {relation == "<" ? Kind::Less : Kind::AtMost, of(left), of(right)};
    return {relation == "==" ? Kind::Equal : Kind::Unequal, of(left), of(right)};
  }
  Expression whole = of(condition.parts().front());
  for (const Formula& part : condition.parts() | std::views::drop(1))
    whole = {condition.kind() == Formula::Kind::And ? Kind::And : Kind::Or, whole, of(part)};
  return whole;
}

} // namespace tickbound::results
