#include "reports/checks/symbolic.h"

namespace tickbound::report {
namespace {

using Kind = Expression::Kind;

std::optional<Term> power(const Term& base, const Term& exponent) {
  constexpr long highestExponent = 16;
  const long count = exponent.isConstant() ? exponent.constant().toLong().value_or(-1) : -1;
  if (count < 0 || (count > highestExponent && !(base.isConstant() && count <= 64))) return std::nullopt;
  Term product = 1;
  for (long factor = 0; factor < count; ++factor) product = product * base;
  return product;
}

/// Writes max(0, t) as one positive part whichever operand is the constant, as the analysis does.
Term larger(const Term& a, const Term& b) {
  return b.isConstant() ? b + Term::positivePart(a - b) : a + Term::positivePart(b - a);
}

} // namespace

Symbol Translation::symbolOf(const std::string& id) {
  return symbols_.try_emplace(id, static_cast<Symbol>(symbols_.size())).first->second;
}

std::optional<Term> Translation::term(const Expression& value) {
  if (value.kind == Kind::Number) return value.number;
  if (value.kind == Kind::Input) return Term::of(symbolOf(value.id));
  const auto a = term(value.operands.front());
  const auto b = value.operands.size() > 1 ? term(value.operands.back()) : a;
  if (!a || !b) return std::nullopt;
  switch (value.kind) {
  case Kind::Add: return *a + *b;
  case Kind::Subtract: return *a - *b;
  case Kind::Multiply: return *a * *b;
  case Kind::Divide:
    return b->isConstant() && !b->isZero() ? std::optional(*a / b->constant()) : std::nullopt;
  case Kind::Max: return larger(*a, *b);
  case Kind::Min: return -larger(-*a, -*b);
  case Kind::Pow: return power(*a, *b);
  case Kind::Floor: return Term::floor(*a);
  case Kind::Ceil: return -Term::floor(-*a);
  default: return std::nullopt;
  }
}

std::optional<Formula> Translation::formula(const Expression& condition) {
  const Expression& left = condition.operands.front();
  const Expression& right = condition.operands.back();
  if (left.isCondition()) {
    const auto a = formula(left);
    const auto b = formula(right);
    if (!a || !b) return std::nullopt;
    return condition.kind == Kind::And ? *a && *b : *a || *b;
  }
  const auto a = term(left);
  const auto b = term(right);
  if (!a || !b) return std::nullopt;
  switch (condition.kind) {
  case Kind::Less: return less(*a, *b);
  case Kind::AtMost: return atMost(*a, *b);
  case Kind::Equal: return equal(*a, *b);
  default: return unequal(*a, *b);
  }
}

} // namespace tickbound::report
