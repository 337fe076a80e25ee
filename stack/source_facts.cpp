#include "stack/source_facts.h"

#include "analyzer/models/rtos.h"

namespace tickbound::stack {

SourceFacts::SourceFacts(const code::Module& module) : units(module.units) {
  for (const code::Function& function : module.functions) {
    if (!function.isDefined) {
      if (!hasBody(module, function))
        bodiless.emplace(function.name, Declaration{function.symbol, function.place});
      continue;
    }
    Definition& definition = defined[identityOf(function)];
    if (function.isExternal && !function.isWeak && !function.isInline && !function.isInSystemHeader)
      definition.strongSymbol = function.symbol;
    forEachInstruction(function, [&](const code::Instruction& instruction) {
      definition.hasAssembly |= instruction.op == code::Op::Assembly;
      if (instruction.op == code::Op::Call && directCallee(module, instruction) == nullptr)
        definition.pointerLines.insert(instruction.line);
    });
  }
  for (const models::CreatedTask& created : models::createdTasks(module)) {
    Task& task = tasks.emplace_back(Task{created.place, {}, {}, created.stackBytes});
    if (created.creator) task.creator = identityOf(module.functions[*created.creator]);
    for (const code::FunctionId entry : created.entries)
      task.entries.push_back(identityOf(module.functions[entry]));
  }
}

const std::pair<const std::string, SourceFacts::Declaration>*
SourceFacts::bodilessCalleeOf(const Action& action) const {
  const auto* call = std::get_if<action::CallMade>(&action);
  const auto found = call != nullptr && !call->isFree ? bodiless.find(call->callee) : bodiless.end();
  return found != bodiless.end() ? &*found : nullptr;
}

} // namespace tickbound::stack
