#include "analyzer/frontend/clang/body_reader.h"

// The code for a floating-point counter, over the number of steps since it was set.
namespace tickbound::frontend {

using code::Op;
using code::Operand;
using code::Scalar;

Operand BodyReader::readCounterUse(const CounterRole& role) {
  const Place counter = counterOf(role);
  Operand steps = Operand::ofConstant(0);
  if (role.kind != CounterRole::Kind::Reset) steps = load(counter, role.variable->getNameAsString());
  if (role.kind == CounterRole::Kind::Test) {
    if (const auto* limit = std::get_if<CounterRole::Limit>(&role.test)) return compareCounter(steps, *limit);
    return emitValue(Scalar::truth(),
                     {Op::Less, {}, {steps, Operand::ofConstant(std::get<long>(role.test))}});
  }
  if (role.kind == CounterRole::Kind::Step)
    steps = emitValue(Scalar::counter(), {Op::Add, {}, {steps, Operand::ofConstant(1)}});
  store(counter, steps);
  return {};
}

Operand BodyReader::compareCounter(const Operand& steps, const CounterRole::Limit& limit) {
  const auto number = [this](Op op, const Operand& left, const Operand& right) {
    return emitValue(op == Op::Less ? Scalar::truth() : Scalar::counter(), {op, {}, {left, right}});
  };
  const auto constant = [](const Rational& value) { return Operand::ofConstant(value); };
  const auto& [scale, start, step, mostSteps] = limit.counter;
  const bool isBelow = limit.kind == clang::BO_LT || limit.kind == clang::BO_LE;
  const int slack = limit.kind == clang::BO_LE ? -1 : limit.kind == clang::BO_GE ? 1 : 0;
  const Operand value = number(Op::Multiply, valueOf(*limit.value), constant(scale));
  const auto holdsAt = [&](Rational Range::* end) {
    const Operand counter =
        number(Op::Add, number(Op::Multiply, steps, constant(step.*end)), constant(start.*end + slack));
    return isBelow ? number(Op::Less, counter, value) : number(Op::Less, value, counter);
  };
  // Another store to the variable leaves any count, and a negative one allows every outcome.
  Operand isKnown = number(Op::Less, constant(-1), steps);
  if (mostSteps) isKnown = number(Op::Minimum, isKnown, number(Op::Less, steps, constant(*mostSteps + 1)));
  const Operand surely = number(Op::Minimum, isKnown, holdsAt(isBelow ? &Range::high : &Range::low));
  const Operand possibly = number(Op::Add, number(Op::Subtract, constant(1), isKnown),
                                  holdsAt(isBelow ? &Range::low : &Range::high));
  return emitValue(Scalar::truth(), {Op::Unknown, {}, {surely, possibly}, 0, "a floating-point test"});
}

} // namespace tickbound::frontend
