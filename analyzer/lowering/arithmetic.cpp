#include "analyzer/lowering/arithmetic.h"
#include "analyzer/support/limits.h"

namespace tickbound::lowering {

using code::Op;

namespace {

bool contains(const Range& outer, const Range& inner) {
  return outer.low <= inner.low && inner.high <= outer.high;
}
Rational sizeOf(const Range& range) { return range.high - range.low + 1; }
Formula between(const Term& value, const Term& low, const Term& high) {
  return atLeast(value, low) && atMost(value, high);
}
Term modulo(const Term& value, const Rational& divisor) {
  return value - Term::floor(value / divisor) * divisor;
}

bool isPowerOfTwo(Rational value) {
  while (value > 1 && value.isInteger()) value = value / 2;
  return value == 1;
}

/// `value & mask`, as a sum over the runs of set bits in the mask.
std::optional<Term> inRuns(const Term& value, const Range& bounds, Rational mask) {
  const auto below = [&](const Rational& bit) {
    return contains({0, bit - 1}, bounds) ? value : modulo(value, bit);
  };
  Term sum;
  int runs = 0;
  for (Rational bit = 1; !mask.isZero(); bit *= 2, mask = (mask / 2).floor()) {
    if ((mask / 2).isInteger()) continue;
    sum += below(bit * 2) - below(bit);
    if ((((mask - 1) / 2) / 2).isInteger()) ++runs;
  }
  return runs <= limits::reading::mostRunsInMask ? std::optional(sum) : std::nullopt;
}

class Operation {
public:
  Operation(Emitter& emitter, const code::Instruction& instruction, const code::Scalar& type)
      : emitter_(emitter), instruction_(instruction), type_(type), range_(type.range()),
        wrapsInto_(instruction.amount == 1 ? range_ : std::nullopt) {}

  Value apply(const Value& left, const Value& right) {
    switch (instruction_.op) {
    case Op::Add:
    case Op::Subtract:
    case Op::Multiply: return ring(instruction_.op, operandOf(left), operandOf(right));
    case Op::ShiftLeft: return shiftLeft(left, emitter_.numberOf(right));
    case Op::And:
    case Op::Or:
    case Op::Xor: return bits(left, right);
    case Op::Equal: return Value::ofCondition(areEqual(left, right));
    case Op::NotEqual: return Value::ofCondition(!areEqual(left, right));
    default: return onNumbers(emitter_.numberOf(left), emitter_.numberOf(right));
    }
  }

private:
  Value onNumbers(const Term& a, const Term& b) {
    switch (instruction_.op) {
    case Op::Less: return Value::ofCondition(less(a, b));
    case Op::LessOrEqual: return Value::ofCondition(atMost(a, b));
    case Op::Minimum: return {a - Term::positivePart(a - b)};
    case Op::ZeroIfZero: return unknown([&](const Term& r) { return unequal(a, 0) || equal(r, 0); });
    case Op::LowestBit:
      return unknown([&](const Term& r) { return between(r, 0, b) && (equal(a, 0) || less(r, b)); });
    case Op::SetBits:
      return unknown([&](const Term& r) {
        return between(r, 0, b) && ((emitter_.isNonNegative(a) ? Formula::truth(false) : less(a, 0)) ||
                                    atMost(r, Term::curved(Curve::logarithm(2), a + 1)));
      });
    case Op::ShiftRight: return shiftRight(a, b);
    default: return b.isConstant() && !b.isZero() ? divideByConstant(a, b.constant()) : divide(a, b);
    }
  }

  Value unknown(const std::function<Formula(const Term&)>& suchThat = {},
                const std::optional<Range>& narrower = {}) {
    const std::string& text = instruction_.text;
    const std::string origin = text.empty()          ? "a product of many factors"
                               : text.ends_with('`') ? text
                                                     : "the result of `" + text + "`";
    return {emitter_.unknown(narrower ? narrower : range_, origin, suchThat)};
  }

  /// An operand of an operation that wraps need not be wrapped first.
  Term operandOf(const Value& value) {
    const bool canWait = wrapsInto_ && value.wrapsInto && sizeOf(*value.wrapsInto) >= sizeOf(*wrapsInto_);
    return canWait ? value.number : emitter_.numberOf(value);
  }

  [[nodiscard]] bool isNonNegative(const Term& term) const {
    return (range_ && !type_.isSigned) || emitter_.isNonNegative(term);
  }
  /// Says nothing where the operand is negative.
  [[nodiscard]] Formula ifNonNegative(const Term& operand, const Formula& fact) const {
    return isNonNegative(operand) ? fact : less(operand, 0) || fact;
  }

  Value ring(Op op, const Term& a, const Term& b) {
    if (op == Op::Multiply && (a.degree() + b.degree() > limits::reading::highestDegree ||
                               a.summands().size() * b.summands().size() > limits::reading::mostSummands))
      return unknown();
    const Term result = op == Op::Add ? a + b : op == Op::Subtract ? a - b : a * b;
    return wrapsInto_ ? emitter_.wrappedInto(result, *wrapsInto_) : Value{result};
  }

  [[nodiscard]] std::optional<Rational> shiftFactor(const Term& count) const {
    if (!count.isConstant() || count.constant() < 0 || count.constant() >= type_.bits) return std::nullopt;
    return Rational(2).pow(static_cast<unsigned>(count.constant().toLong().value_or(0)));
  }

  Value shiftLeft(const Value& left, const Term& count) {
    if (const std::optional<Rational> factor = shiftFactor(count))
      return ring(Op::Multiply, operandOf(left), *factor);
    const Term value = emitter_.numberOf(left);
    if (value != Term(1)) return unknown();
    const Term power = Term::curved(Curve::exponential(2), count);
    // A count beyond the width is undefined, as signed overflow is, but code does shift a 1 into the sign.
    if (range_ && type_.isSigned) {
      const Rational signBit = type_.bits - 1;
      if (const std::optional<Range> counts = emitter_.boundsOf(count); counts && counts->high < signBit)
        return {power};
      return unknown([&](const Term& r) {
        return (less(count, signBit) && equal(r, power)) ||
               (atLeast(count, signBit) && equal(r, range_->low));
      });
    }
    // An unsigned value must keep to its range, which proves that a counter below it does not wrap.
    return unknown([&](const Term& r) { return equal(r, power) || atLeast(count, Rational(type_.bits)); },
                   Range{1, Rational(2).pow(type_.bits - 1)});
  }

  Value shiftRight(const Term& value, const Term& count) {
    if (const std::optional<Rational> factor = shiftFactor(count)) return {Term::floor(value / *factor)};
    return unknown([&](const Term& r) {
      return ifNonNegative(value, atLeast(r, 0) && ((atMost(count, 0) && equal(r, value)) ||
                                                    (greater(count, 0) && atMost(r * 2, value))));
    });
  }

  Value divideByConstant(const Term& value, const Rational& divisor) {
    const Rational size = divisor.abs();
    const Term quotient = isNonNegative(value) ? Term::floor(value / size)
                                               : Term::floor(Term::positivePart(value) / size) -
                                                     Term::floor(Term::positivePart(-value) / size);
    if (instruction_.op == Op::Remainder) return {value - quotient * size};
    return divisor.sign() > 0 ? Value{quotient} : ring(Op::Subtract, 0, quotient);
  }

  /// What is known of the quotient or the remainder of a >= 0 and b >= 1.
  [[nodiscard]] Formula factsOfDivision(const Term& r, const Term& a, const Term& b) const {
    if (instruction_.op == Op::Remainder)
      return (less(a, b) && equal(r, a)) || (between(r, 0, b - 1) && atMost(r, a - b));
    return (less(a, b) && equal(r, 0)) || (equal(b, 1) && equal(r, a)) ||
           (greater(b, 1) && atLeast(a, b) && atLeast(r, 1) && atMost(r * 2, a));
  }

  Value divide(const Term& a, const Term& b) {
    return unknown([&](const Term& r) {
      // Division by zero is undefined, so any result will do for it.
      Formula facts = emitter_.isZero(b) && equal(r, 0);
      for (const int top : {1, -1})
        for (const int bottom : {1, -1}) {
          if ((top < 0 && isNonNegative(a)) || (bottom < 0 && isNonNegative(b))) continue;
          const int sign = instruction_.op == Op::Divide ? top * bottom : top;
          facts = facts || ((top < 0            ? less(a, 0)
                             : isNonNegative(a) ? Formula()
                                                : atLeast(a, 0)) &&
                            atLeast(b * bottom, 1) && factsOfDivision(r * sign, a * top, b * bottom));
        }
      return facts;
    });
  }

  Formula areEqual(const Value& left, const Value& right) {
    if (left.condition && !right.condition && !right.wrapsInto && right.number.isZero())
      return !*left.condition;
    const Term first = emitter_.numberOf(left);
    return emitter_.isZero(first - emitter_.numberOf(right));
  }

  Value bits(const Value& left, const Value& right) {
    const Op op = instruction_.op;
    if (left.condition && right.condition) {
      const Formula both = *left.condition && *right.condition;
      const Formula either = *left.condition || *right.condition;
      return Value::ofCondition(op == Op::And ? both : op == Op::Or ? either : either && !both);
    }
    Term a = emitter_.numberOf(left);
    Term b = emitter_.numberOf(right);
    if (a.isConstant()) std::swap(a, b);
    if (a.isConstant()) return {Rational::bitwise(code::bitwiseOpOf(op), a.constant(), b.constant())};
    if (b.isZero()) return {op == Op::And ? b : a};
    if (const std::optional<Term> exact = b.isConstant() ? masked(a, b.constant()) : std::nullopt)
      return {*exact};
    return unknown([&](const Term& r) { return factsOfBits(r, a, b); }, rangeOfBits(a, b));
  }

  /// Exact for masks that are all ones below some bit, or all ones from it upward, and on narrow values.
  [[nodiscard]] std::optional<Term> masked(const Term& value, const Rational& mask) const {
    const Rational cleared =
        (mask.sign() < 0 || !range_ || type_.isSigned ? Rational() : sizeOf(*range_)) - mask;
    std::optional<Term> common;
    if (const std::optional<Range> bounds = emitter_.boundsOf(value); isPowerOfTwo(mask + 1))
      common = bounds && contains({0, mask}, *bounds) ? value : modulo(value, mask + 1);
    else if (isPowerOfTwo(cleared))
      common = value - modulo(value, cleared);
    else if (bounds && sizeOf(*bounds) <= 1 << 16 && mask > 0)
      common = inRuns(value, *bounds, mask);
    if (!common || instruction_.op == Op::And) return common;
    return value + mask - *common * (instruction_.op == Op::Or ? 1 : 2);
  }

  [[nodiscard]] Formula factsOfBits(const Term& result, const Term& a, const Term& b) const {
    if (instruction_.op == Op::And)
      return ifNonNegative(a, between(result, 0, a)) && ifNonNegative(b, between(result, 0, b));
    const Formula least = instruction_.op == Op::Or ? atLeast(result, a) && atLeast(result, b)
                                                    : atLeast(result, a - b) && atLeast(result, b - a);
    return ifNonNegative(a, ifNonNegative(b, least && atMost(result, a + b)));
  }

  [[nodiscard]] std::optional<Range> rangeOfBits(const Term& a, const Term& b) const {
    const std::optional<Range> first = emitter_.boundsOf(a);
    const std::optional<Range> second = emitter_.boundsOf(b);
    if (!range_ || !second || !contains({0, range_->high}, *second)) return std::nullopt;
    if (instruction_.op == Op::And) return Range{0, second->high};
    if (!first || !contains({0, range_->high}, *first)) return std::nullopt;
    Rational limit = 1;
    while (limit <= std::max(first->high, second->high)) limit *= 2;
    return Range{0, limit - 1};
  }

  Emitter& emitter_;
  const code::Instruction& instruction_;
  code::Scalar type_;
  std::optional<Range> range_;
  std::optional<Range> wrapsInto_;
};

} // namespace

Value converted(Emitter& emitter, const Value& value, const code::Scalar& from, const code::Scalar& to) {
  const std::optional<Range> source = from.range();
  const std::optional<Range> target = to.range();
  if (from == to || (value.condition && (!target || target->high >= 1))) return value;
  if (value.wrapsInto && target && sizeOf(*target) <= sizeOf(*value.wrapsInto))
    return emitter.wrappedInto(value.number, *target);
  const Term number = emitter.numberOf(value);
  if (!target || (source && contains(*target, *source))) return {number};
  return emitter.wrappedInto(number, *target);
}

Value computed(Emitter& emitter, const code::Instruction& instruction, const code::Scalar& type,
               const Value& left, const Value& right) {
  return Operation(emitter, instruction, type).apply(left, right);
}

} // namespace tickbound::lowering
