#include "analyzer/models/models.h"

#include <algorithm>

namespace tickbound::models {

using namespace code;

namespace {

/// By the register of a parameter.
using Constants = std::map<RegisterId, Rational>;

/// Whether it allocates, has a product of two variables, and can be copied.
bool multipliesSizes(const Module& module, const Function& function) {
  bool allocates = false;
  bool multiplies = false;
  bool hasLocalObject = false;
  forEachInstruction(function, [&](const Instruction& instruction) {
    allocates |= instruction.op == Op::Allocate;
    multiplies |=
        instruction.op == Op::Multiply && std::ranges::all_of(instruction.operands, &Operand::isRegister);
    hasLocalObject |= std::ranges::any_of(instruction.operands, [&](const Operand& operand) {
      return operand.kind == Operand::Kind::Object && !module.objects[operand.id].isStatic;
    });
  });
  return allocates && multiplies && !hasLocalObject;
}

/// Of the parameters that the callee never changes.
Constants constantsOf(const Instruction& call, const Function& callee) {
  Constants constants;
  for (std::size_t index = 0; index < callee.parameters.size() && index + 1 < call.operands.size(); ++index) {
    const Operand& argument = call.operands[index + 1];
    const RegisterId parameter = callee.parameters[index].value;
    if (const std::optional<Range> range = callee.registers[parameter].type.range();
        range && argument.kind == Operand::Kind::Constant && range->low <= argument.constant &&
        argument.constant <= range->high)
      constants.emplace(parameter, argument.constant);
  }
  forEachInstruction(callee, [&](const Instruction& instruction) {
    if (instruction.result) constants.erase(*instruction.result);
  });
  return constants;
}

Function specialised(Function function, const Constants& constants) {
  forEachInstruction(function, [&](Instruction& instruction) {
    if (instruction.op == Op::Copy && instruction.operands[0].isRegister())
      if (const auto known = constants.find(instruction.operands[0].id); known != constants.end())
        instruction.operands[0] = Operand::ofConstant(known->second);
  });
  function.isInSystemHeader = true; // so that it is not reported
  function.isExternal = false;
  return function;
}

} // namespace

void specialiseConstantSizes(Module& module) {
  const std::size_t count = module.functions.size();
  std::vector<bool> isWorthIt;
  for (const Function& function : module.functions) isWorthIt.push_back(multipliesSizes(module, function));
  std::map<std::pair<FunctionId, Constants>, FunctionId> ids;
  std::vector<Function> copies;
  for (Function& caller : module.functions)
    forEachInstruction(caller, [&](Instruction& call) {
      const Function* declared = directCallee(module, call);
      if (declared == nullptr || declared->candidates.size() != 1 || !isWorthIt[declared->candidates[0]])
        return;
      const Function& callee = module.functions[declared->candidates[0]];
      const Constants constants = constantsOf(call, callee);
      if (constants.empty()) return;
      const auto [entry, isNew] =
          ids.emplace(std::pair(declared->candidates[0], constants), count + copies.size());
      if (isNew) copies.emplace_back(specialised(callee, constants)).candidates = {entry->second};
      call.operands[0].id = entry->second;
    });
  std::ranges::move(copies, std::back_inserter(module.functions));
}

} // namespace tickbound::models
