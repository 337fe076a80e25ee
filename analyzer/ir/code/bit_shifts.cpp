#include "analyzer/ir/code/bit_shifts.h"

#include <algorithm>

namespace tickbound::inline ir::code {
namespace {

bool usesBits(const Instruction& instruction) {
  switch (instruction.op) {
  case Op::And:
  case Op::Or:
  case Op::Xor:
  case Op::ShiftRight: return true;
  case Op::Less:
  case Op::LessOrEqual:
  case Op::Equal:
  case Op::NotEqual: // a test of the sign, or of whether any bit is left
    return std::ranges::any_of(instruction.operands,
                               [](const Operand& side) { return side.smallConstant() == 0; });
  default: return false;
  }
}

/// The registers whose values reach an operation on bits.
std::vector<bool> bitPatterns(const Function& function) {
  std::multimap<RegisterId, RegisterId> madeFrom;
  std::multimap<std::string, RegisterId> loads;
  std::vector<RegisterId> pending;
  forEachInstruction(function, [&](const Instruction& instruction) {
    const Op op = instruction.op;
    if (op == Op::Load && instruction.result) loads.emplace(instruction.text, *instruction.result);
    for (const Operand& operand : instruction.operands) {
      if (!operand.isRegister()) continue;
      if (usesBits(instruction)) pending.push_back(operand.id);
      if (instruction.result && (op == Op::Copy || op == Op::ShiftLeft || op == Op::Add))
        madeFrom.emplace(*instruction.result, operand.id);
    }
  });
  std::vector<bool> isPattern(function.registers.size());
  while (!pending.empty()) {
    const RegisterId id = pending.back();
    pending.pop_back();
    if (isPattern[id]) continue;
    isPattern[id] = true;
    for (auto [source, end] = madeFrom.equal_range(id); source != end; ++source)
      pending.push_back(source->second);
  }
  // Loads that are written alike read one place: in `while (s->mask) s->mask <<= 1`, both read a pattern.
  std::set<std::string> places;
  for (const auto& [text, id] : loads)
    if (isPattern[id]) places.insert(text);
  for (const auto& [text, id] : loads) isPattern[id] = places.contains(text);
  return isPattern;
}

} // namespace

void markBitShifts(Function& function) {
  std::vector<bool> isPattern;
  forEachInstruction(function, [&](Instruction& shift) {
    if (shift.op != Op::ShiftLeft || shift.amount == 1 || !shift.result) return;
    if (isPattern.empty()) isPattern = bitPatterns(function);
    const Operand& value = shift.operands[0];
    const Bytes halfWidth = function.registers[*shift.result].type.bits / 2;
    if (shift.operands[1].smallConstant() >= halfWidth || isPattern[*shift.result] ||
        (value.isRegister() && isPattern[value.id]))
      shift.amount = 1;
  });
}

} // namespace tickbound::inline ir::code
