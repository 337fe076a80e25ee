#include "analyzer/ir/code/listing.h"

#include <array>

#include <fmt/format.h>

namespace tickbound::inline ir::code {
namespace {

/// In the order of `Op`.
constexpr std::array opNames{"copy",      "unknown",     "add",           "subtract",      "multiply",
                             "divide",    "remainder",   "shift-left",    "shift-right",   "and",
                             "or",        "xor",         "less",          "less-or-equal", "equal",
                             "not-equal", "minimum",     "zero-if-zero",  "lowest-bit",    "set-bits",
                             "advance",   "confine",     "unconfine",     "distance",      "address",
                             "variadic",  "load",        "store",         "overwrite",     "copy-bytes",
                             "expose",    "check-index", "string-length", "search",        "terminate",
                             "allocate",  "fallback",    "fresh",         "release",       "private",
                             "call",      "call-made",   "assembly",      "returns-twice", "unknown-code",
                             "tick",      "grow-stack",  "touch-stack",   "unknown-cost",  "assume",
                             "assert",    "halt",        "enter-loop",    "start-body",    "turn"};
static_assert(opNames.size() == static_cast<std::size_t>(Op::Turn) + 1);

std::string textOf(const Module& module, const Function& function, const Operand& operand) {
  switch (operand.kind) {
  case Operand::Kind::Register: return nameOf(function, operand.id);
  case Operand::Kind::Constant: return operand.constant.toString();
  case Operand::Kind::Null: return "null";
  case Operand::Kind::Object: return "&" + nameOf(module, operand.id);
  case Operand::Kind::Function: return module.functions[operand.id].name;
  case Operand::Kind::Unknown: break;
  }
  return "?";
}

std::string textOf(const Module& module, const Function& function, const Instruction& instruction) {
  std::string text = (instruction.result ? nameOf(function, *instruction.result) + " = " : "") +
                     opNames.at(static_cast<std::size_t>(instruction.op));
  for (const Operand& operand : instruction.operands) text += " " + textOf(module, function, operand);
  if (instruction.amount != 0) text += fmt::format(" [{}]", instruction.amount);
  return instruction.text.empty() ? text : text + "  ; " + instruction.text;
}

} // namespace

std::string nameOf(const Function& function, RegisterId id) {
  const std::string& name = function.registers[id].name;
  return name.empty() ? fmt::format("%{}", id) : name;
}

std::string nameOf(const Module& module, ObjectId id) {
  const std::string& name = module.objects[id].name;
  return name.empty() ? fmt::format("object{}", id) : name;
}

std::string listingOf(const Module& module, const Function& function) {
  std::string text = function.name + ":\n";
  for (const BlockId id : reversePostorder(function)) {
    const Block& block = function.blocks[id];
    text += fmt::format("  B{}:\n", id);
    for (const Instruction& instruction : block.instructions)
      text += "    " + textOf(module, function, instruction) + "\n";
    for (std::size_t index = 0; index < block.successors.size(); ++index) {
      text += fmt::format("    goto B{}", block.successors[index]);
      if (block.selector && index < block.cases.size())
        text += fmt::format(" if {} in {}..{}", textOf(module, function, *block.selector),
                            block.cases[index].low.toString(), block.cases[index].high.toString());
      text += "\n";
    }
  }
  return text;
}

} // namespace tickbound::inline ir::code
