#include "analyzer/support/limits.h"
#include "verification/search/machine.h"

// C's operators on terms over a run's unknowns.
namespace tickbound::verification::search {

using code::Op;
using Kind = Value::Kind;

namespace {

Value truth(bool holds) { return Value::of(holds ? 1 : 0); }

} // namespace

const Range& Machine::rangeOf(const Scalar& type) {
  auto found = ranges_.find(type);
  if (found == ranges_.end()) found = ranges_.emplace(type, type.range().value_or(Range{})).first;
  return found->second;
}

Value Machine::converted(const Value& value, const Scalar& type) {
  if (type.isPointer()) return value.isPointer() ? value : Value();
  if (!type.isNumber() || (!value.isNumber() && value.kind != Kind::Unset)) return {};
  if (!value.isNumber() || type.kind == Scalar::Kind::Counter) return value;
  return Value::of(wrapped(value.number, rangeOf(type)));
}

Term Machine::wrapped(const Term& value, const Range& range) {
  if (value.isConstant() ? range.low <= value.constant() && value.constant() <= range.high
                         : isNonNegative(value - range.low) && isNonNegative(range.high - value))
    return value;
  return state_->path.divide(value - range.low, range.high - range.low + 1).second + range.low;
}

/// A signed overflow is undefined, so the runs that have one are left out. Where that leaves none, a proof
/// would say nothing.
Term Machine::fitted(const Term& value, const Instruction& instruction, const Scalar& type) {
  if (type.kind == Scalar::Kind::Counter) return value;
  const Range& range = rangeOf(type);
  if (instruction.amount == 1) return wrapped(value, range);
  if (value.isConstant() ? value.constant() < range.low || range.high < value.constant()
                         : !keepNonNegative(value - range.low) || !keepNonNegative(range.high - value))
    giveUp("a signed value overflows");
  return value;
}

Value Machine::compute(const Instruction& instruction, const Scalar& type) {
  const Op op = instruction.op;
  const Value left = valueOf(instruction.operands.at(0));
  const Value right = valueOf(instruction.operands.at(1));
  if (left.isPointer() && right.isPointer()) return comparePointers(instruction, left, right);
  if (!left.isNumber() || !right.isNumber() || !type.isNumber()) {
    if ((op == Op::Divide || op == Op::Remainder) && (!right.isNumber() || isZero(right.number)))
      giveUp("a divisor is not modelled exactly");
    return {};
  }
  const Term& a = left.number;
  const Term& b = right.number;
  switch (op) {
  case Op::Add: return Value::of(fitted(a + b, instruction, type));
  case Op::Subtract: return Value::of(fitted(a - b, instruction, type));
  case Op::Multiply: return Value::of(fitted(multiply(a, b), instruction, type));
  case Op::Divide:
  case Op::Remainder: return Value::of(divide(instruction, type, a, b));
  case Op::ShiftLeft:
  case Op::ShiftRight: return Value::of(shift(instruction, type, a, b));
  case Op::And:
  case Op::Or:
  case Op::Xor: return Value::of(combineBits(code::bitwiseOpOf(op), a, b));
  case Op::Less: return truth(!isNonNegative(a - b));
  case Op::LessOrEqual: return truth(isNonNegative(b - a));
  case Op::Equal: return truth(isZero(a - b));
  case Op::NotEqual: return truth(!isZero(a - b));
  case Op::Minimum: return Value::of(isNonNegative(b - a) ? a : b);
  default: return {};
  }
}

Term Machine::multiply(const Term& a, const Term& b) {
  if (a.isConstant() || b.isConstant() ||
      (a.degree() + b.degree() <= limits::execution::highestDegree &&
       a.summands().size() * b.summands().size() <= limits::execution::mostSummands))
    return a * b;
  return a * constantOf(b);
}

Term Machine::divide(const Instruction& instruction, const Scalar& type, const Term& a, const Term& b) {
  if (isZero(b)) throw Stop{Stop::Kind::Ended};
  const int signOfA = isNonNegative(a) ? 1 : -1;
  const int signOfB = isNonNegative(b) ? 1 : -1;
  const auto [quotient, remainder] = state_->path.divide(a * signOfA, b * signOfB);
  Term result = fitted(quotient * (signOfA * signOfB), instruction, type);
  return instruction.op == Op::Divide ? result : remainder * signOfA;
}

Term Machine::shift(const Instruction& instruction, const Scalar& type, const Term& a, const Term& b) {
  if (!isNonNegative(b) || isNonNegative(b - Rational(type.bits)))
    giveUp("a shift can exceed its type's width");
  const Rational factor = Rational(2).pow(static_cast<unsigned>(constantOf(b).toLong().value_or(0)));
  if (instruction.op == Op::ShiftRight) return state_->path.divide(a, factor).first;
  if (instruction.amount == 0 && (!isNonNegative(a) || !isNonNegative(rangeOf(type).high - a * factor)))
    giveUp("a shift can be undefined");
  return fitted(a * factor, instruction, type);
}

/// Integers do for a mask with few values, which is much cheaper than bit-vectors.
Term Machine::combineBits(BitwiseOp op, const Term& a, const Term& b) {
  if (a.isConstant() && b.isConstant()) return Rational::bitwise(op, a.constant(), b.constant());
  const auto spreadOf = [&](const Term& operand) {
    const Range range = state_->path.boundsOf(operand);
    return range.high - range.low;
  };
  if (spreadOf(a) < spreadOf(b)) return combineBits(op, b, a);
  if (spreadOf(b) >= limits::execution::mostMasksTried) return state_->path.combineBits(op, a, b);
  const Term common = commonBits(a, b);
  return op == BitwiseOp::And ? common : a + b - common * (op == BitwiseOp::Or ? 1 : 2);
}

/// Cuts one operand into fields where the bits of the other, in two's complement, change.
Term Machine::commonBits(const Term& a, const Term& b) {
  Rational mask = constantOf(b);
  Term result;
  Term rest = a;
  Rational weight = 1;
  while (!mask.isZero() && mask != -1) {
    const bool isClear = (mask / 2).isInteger();
    Rational size = 1;
    for (; (mask / 2).isInteger() == isClear; mask = (mask / 2).floor(), ++work_) size *= 2;
    const auto [upper, field] = state_->path.divide(rest, size);
    if (!isClear) result += field * weight;
    rest = upper;
    weight *= size;
  }
  return mask.isZero() ? result : result + rest * weight;
}

Value Machine::comparePointers(const Instruction& instruction, const Value& a, const Value& b) {
  const Op op = instruction.op;
  const bool testsEquality = op == Op::Equal || op == Op::NotEqual;
  if (a.kind == b.kind && a.id == b.id) {
    const Term gap = a.number - b.number;
    if (testsEquality) return truth(isZero(gap) == (op == Op::Equal));
    if (op == Op::Distance) return Value::of(state_->path.divide(gap, Rational(instruction.amount)).first);
    return truth(op == Op::Less ? !isNonNegative(gap) : isNonNegative(-gap));
  }
  if (!testsEquality) return {};
  // A function may have several declarations, and a weak one may be null.
  for (const Value* side : {&a, &b})
    if (side->kind == Kind::Function && module_.functions[side->id].isWeak) return {};
  if (a.kind == Kind::Null || b.kind == Kind::Null)
    return truth((isNull(a) && isNull(b)) == (op == Op::Equal));
  if (a.kind == Kind::Function && b.kind == Kind::Function)
    return module_.functions[a.id].candidates == module_.functions[b.id].candidates ? truth(op == Op::Equal)
                                                                                    : Value();
  if (a.kind == Kind::Address && b.kind == Kind::Address) {
    // Constants may share their bytes, and the end of one object may be the start of another.
    if (blockAt(a).isConstant && blockAt(b).isConstant) return {};
    for (const Value* side : {&a, &b})
      if (const std::optional<Term> size = blockAt(*side).size; !size || isNonNegative(side->number - *size))
        return {};
  }
  return truth(op == Op::NotEqual);
}

} // namespace tickbound::verification::search
