#include "bounds/checks/symbolic.h"

namespace tickbound::checks {
namespace {

using Kind = Expression::Kind;

/// Writes max(0, t) as one positive part whichever operand is the constant, as the analysis does.
Term larger(const Term& a, const Term& b) {
  return b.isConstant() ? b + Term::positivePart(a - b) : a + Term::positivePart(b - a);
}

Term logarithm(const Term& x) { return Term::curved(Curve::logarithm(2), x); }

/// Curves take exponents as pairs of small integers.
bool isModest(const Rational& number) {
  return number.numerator().abs() <= 4096 && number.denominator() <= 1000;
}

} // namespace

Term Translation::between(const Term& low, const Term& high) {
  if (low == high) return low;
  // No id starts with a digit.
  Term name = Term::of(symbolOf(std::to_string(enclosures_++)));
  limits_ = limits_ && atLeast(name, low) && atMost(name, high);
  return name;
}

/// The forms in which reports write curves are exact.
std::optional<Term> Translation::rounded(const Expression& value, bool isUp) {
  const Expression& first = value.operands().empty() ? value : value.operands().front();
  const Expression& last = value.operands().empty() ? value : value.operands().back();
  const bool isOfBase =
      value.kind() == Kind::Divide && first.kind() == Kind::Log2 && last.kind() == Kind::Log2;
  const auto x = isOfBase ? term(first.operands().front()) : term(first);
  const auto parameter = isOfBase                    ? term(last.operands().front())
                         : value.kind() == Kind::Pow ? term(last)
                                                     : x;
  if (!x || !parameter) return std::nullopt;
  const Rational constant =
      parameter->isConstant() && isModest(parameter->constant()) ? parameter->constant() : 0;
  if (value.kind() == Kind::Log2) return logarithm(isUp ? *x : (Term::floor(*x) + 1) / 2);
  if (value.kind() == Kind::Sqrt && !isUp) return Term::curved(Curve::root(2), *x);
  if (isOfBase && isUp && constant > 1) return Term::curved(Curve::logarithm(constant), *x);
  if (value.kind() == Kind::Pow && x->isNonNegative() && constant > 0 && !constant.isInteger()) {
    if (isUp && constant > 1) return Term::curved(Curve::power(constant), *x);
    if (!isUp && constant.numerator() == 1)
      return Term::curved({Curve::Shape::Root, constant.denominator()}, *x);
  }
  const auto whole = term(value);
  return whole ? std::optional(isUp ? -Term::floor(-*whole) : Term::floor(*whole)) : std::nullopt;
}

std::optional<Term> Translation::power(const Expression& base, const Expression& exponent) {
  constexpr long highestExponent = 16;
  const auto x = term(base);
  const auto y = term(exponent);
  if (!x || !y) return std::nullopt;
  if (!y->isConstant()) {
    if (!x->isConstant() || x->constant() <= 1) return std::nullopt;
    const Term high = Term::curved(Curve::exponential(x->constant()), -Term::floor(-*y));
    const Term low = Term::curved(Curve::exponential(x->constant()), Term::floor(*y));
    return between(x->constant().isInteger() && y->isNonNegative() ? low : low - 1, high);
  }
  const Rational& count = y->constant();
  if (!count.isInteger() && count > 1 && isModest(count) && x->isNonNegative()) {
    const Term high = Term::curved(Curve::power(count), *x);
    return between(high - 1, high);
  }
  if (!count.isInteger() || count < 0 || count > (x->isConstant() ? 64 : highestExponent))
    return std::nullopt;
  // Each factor gets symbols of its own, so that the extremes stay at the ends of their ranges.
  Term product = 1;
  for (long factor = 0; factor < count; ++factor) product = product * term(base).value_or(0);
  return product;
}

Symbol Translation::symbolOf(const std::string& id) {
  return symbols_.try_emplace(id, static_cast<Symbol>(symbols_.size())).first->second;
}

std::optional<Term> Translation::term(const Expression& value) {
  if (value.kind() == Kind::Number) return value.number();
  if (value.kind() == Kind::Input) return Term::of(symbolOf(value.id()));
  if (value.kind() == Kind::Floor || value.kind() == Kind::Ceil)
    return rounded(value.operands().front(), value.kind() == Kind::Ceil);
  if (value.kind() == Kind::Pow) return power(value.operands().front(), value.operands().back());
  const auto a = term(value.operands().front());
  const auto b = value.operands().size() > 1 ? term(value.operands().back()) : a;
  if (!a || !b) return std::nullopt;
  switch (value.kind()) {
  case Kind::Add: return *a + *b;
  case Kind::Subtract: return *a - *b;
  case Kind::Multiply: return *a * *b;
  case Kind::Divide:
    return b->isConstant() && !b->isZero() ? std::optional(*a / b->constant()) : std::nullopt;
  case Kind::Max: return larger(*a, *b);
  case Kind::Min: return -larger(-*a, -*b);
  case Kind::Log2: return between(Term::positivePart(logarithm(Term::floor(*a) + 1) - 1), logarithm(*a));
  case Kind::Sqrt: return between(Term::curved(Curve::root(2), *a), Term::curved(Curve::root(2), *a) + 1);
  default: return std::nullopt;
  }
}

std::optional<Formula> Translation::formula(const Expression& condition) {
  const Expression& left = condition.operands().front();
  const Expression& right = condition.operands().back();
  if (left.isCondition()) {
    const auto a = formula(left);
    const auto b = formula(right);
    if (!a || !b) return std::nullopt;
    return condition.kind() == Kind::And ? *a && *b : *a || *b;
  }
  const unsigned enclosed = enclosures_;
  const auto a = term(left);
  const auto b = term(right);
  if (!a || !b || enclosures_ != enclosed) return std::nullopt;
  switch (condition.kind()) {
  case Kind::Less: return less(*a, *b);
  case Kind::AtMost: return atMost(*a, *b);
  case Kind::Equal: return equal(*a, *b);
  default: return unequal(*a, *b);
  }
}

} // namespace tickbound::checks
