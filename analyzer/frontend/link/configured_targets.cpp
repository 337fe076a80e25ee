#include "analyzer/frontend/link/link.h"

#include <fmt/format.h>

#include <algorithm>

namespace tickbound::frontend {

using namespace code;

namespace {

std::vector<FunctionId> targetsOf(const Module& module, const Configuration::IndirectCall& rule,
                                  std::vector<Remark>& errors) {
  std::set<FunctionId> targets;
  for (const std::string& pattern : rule.targets) {
    bool isFound = false;
    for (FunctionId id = 0; id < module.functions.size(); ++id) {
      if (!matchesGlob(pattern, module.functions[id].name)) continue;
      isFound = true;
      targets.insert(id);
    }
    if (isFound) continue;
    errors.push_back({rule.place,
                      "configuration",
                      "the target `" + pattern + "` is no function that the input defines or uses",
                      {},
                      {}});
    return {};
  }
  return {targets.begin(), targets.end()};
}

/// Sets a new register to any one of the targets, which the analysis of pointers then finds.
Operand chooseAmong(Function& function, const std::vector<FunctionId>& targets,
                    std::vector<Instruction>& into) {
  const RegisterId chosen = function.addRegister({Scalar::pointer()});
  for (const FunctionId target : targets) into.push_back({Op::Copy, chosen, {Operand::ofFunction(target)}});
  return Operand::ofRegister(chosen);
}

void applyTo(const Module& module, Function& function, const Configuration& configuration,
             std::vector<Remark>& errors) {
  for (Block& block : function.blocks) {
    for (Instruction& instruction : std::exchange(block.instructions, {})) {
      const auto applies = [&](const Configuration::IndirectCall& rule) {
        return instruction.op == Op::Call && directCallee(module, instruction) == nullptr &&
               (rule.covers(function.name, instruction.text) ||
                rule.covers(function.name, instruction.written));
      };
      const auto rule = std::ranges::find_if(configuration.indirectCalls, applies);
      const auto targets = rule != configuration.indirectCalls.end() ? targetsOf(module, *rule, errors)
                                                                     : std::vector<FunctionId>();
      if (rule != configuration.indirectCalls.end() && rule->targets.empty()) {
        block.instructions.push_back({.op = Op::Halt, .line = instruction.line});
        function.assumptions.push_back(stated({function.place.file, instruction.line}, "configured-targets",
                                              "`" + instruction.text + "` is never called", rule->place));
      } else if (!targets.empty()) {
        instruction.operands[0] = chooseAmong(function, targets, block.instructions);
        function.assumptions.push_back(
            stated({function.place.file, instruction.line}, "configured-targets",
                   fmt::format("`{}` calls only {}", instruction.text, fmt::join(rule->targets, ", ")),
                   rule->place));
      }
      block.instructions.push_back(std::move(instruction));
    }
  }
}

} // namespace

void applyConfiguredTargets(Module& module, const Configurations& configurations,
                            std::vector<Remark>& errors) {
  for (Function& function : module.functions)
    if (const Configuration& configuration = *configurations[function.unit];
        !configuration.indirectCalls.empty())
      applyTo(module, function, configuration, errors);
}

} // namespace tickbound::frontend
