#include "analyzer/pointsto/scans.h"

#include "analyzer/support/graph.h"

#include <algorithm>

namespace tickbound::pointsto {
namespace {

using namespace code;

/// The variables that a value is computed from, each with a star for every load on the way.
using Names = std::set<std::string>;

class Inspector {
public:
  explicit Inspector(const Function& function)
      : function_(function), predecessors_(function.blocks.size()), definitions_(function.registers.size()) {
    Successors successors;
    for (BlockId id = 0; id < function.blocks.size(); ++id) {
      successors.emplace_back(function.blocks[id].successors.begin(), function.blocks[id].successors.end());
      for (const BlockId next : successors.back()) predecessors_[next].push_back(id);
    }
    isInLoop_.resize(successors.size());
    for (const std::vector<BlockId>& component : componentsOf(successors))
      for (const BlockId id : component)
        isInLoop_[id] = component.size() > 1 || std::ranges::count(successors[id], id) > 0;
    forEachInstruction(function, [&](const Instruction& instruction) {
      if (instruction.result) definitions_[*instruction.result].push_back(&instruction);
    });
    for (const Block& block : function.blocks) {
      markDeciding(block.selector.value_or(Operand()));
      Names& limited = limited_.emplace_back();
      for (const Instruction& test : block.instructions)
        if (test.op >= Op::Less && test.op <= Op::NotEqual &&
            std::ranges::all_of(test.operands, &Operand::isRegister))
          for (const Operand& side : test.operands) addNames(side, limited);
    }
  }

  [[nodiscard]] bool isInLoop(BlockId block) const { return isInLoop_[block]; }
  [[nodiscard]] bool decides(const Instruction& load) const {
    return deciding_.contains(load.result.value_or(0));
  }

  /// Walks back, and fails at the entry or where a turn of a loop ends.
  [[nodiscard]] bool isCounted(BlockId block, const Instruction& load) const {
    Names address;
    addNames(load.operands[0], address);
    // In `i = *start; ... text[i]` the limit may have been tested on `*start`.
    for (RegisterId id = 0; !isInLoop(block) && id < definitions_.size(); ++id)
      if (address.contains(function_.registers[id].name))
        for (const Instruction* copy : definitions_[id])
          addNames(copy->operands.empty() ? Operand() : copy->operands[0], address);
    std::set<BlockId> seen;
    for (auto open = predecessors_[block]; !open.empty();) {
      const BlockId id = open.back();
      open.pop_back();
      if (!seen.insert(id).second ||
          std::ranges::any_of(limited_[id], [&](const std::string& name) { return address.contains(name); }))
        continue;
      if (id == Function::entry || id == block) return false;
      open.insert(open.end(), predecessors_[id].begin(), predecessors_[id].end());
    }
    return true;
  }

private:
  void addNames(const Operand& value, Names& into) const {
    if (value.kind == Operand::Kind::Object) into.insert(std::to_string(value.id));
    if (!value.isRegister()) return;
    if (const std::string& name = function_.registers[value.id].name; !name.empty()) {
      into.insert(name);
      return;
    }
    if (definitions_[value.id].size() != 1) return;
    const Instruction& definition = *definitions_[value.id].front();
    Names parts;
    if (definition.op != Op::Call)
      for (const Operand& operand : definition.operands) addNames(operand, parts);
    for (const std::string& part : parts) into.insert(definition.op == Op::Load ? "*" + part : part);
  }

  void markDeciding(const Operand& value) {
    for (std::vector open{value}; !open.empty();) {
      const Operand next = open.back();
      open.pop_back();
      if (!next.isRegister() || !deciding_.insert(next.id).second) continue;
      for (const Instruction* definition : definitions_[next.id])
        open.insert(open.end(), definition->operands.begin(), definition->operands.end());
    }
  }

  const Function& function_;
  Successors predecessors_;
  std::vector<std::vector<const Instruction*>> definitions_;
  std::vector<bool> isInLoop_;
  /// By block: what it compares with something else that varies.
  std::vector<Names> limited_;
  std::set<RegisterId> deciding_;
};

} // namespace

Scans::Scans(const Function& function) {
  std::optional<Inspector> inspector;
  for (BlockId id = 0; id < function.blocks.size(); ++id)
    for (const Instruction& load : function.blocks[id].instructions) {
      if (load.op != Op::Load) continue;
      if (!inspector) inspector.emplace(function);
      const bool mayEnd = inspector->isInLoop(id) && inspector->decides(load);
      if (!mayEnd && !load.access.isCharacter) continue;
      if (inspector->isCounted(id, load))
        counted_.insert(&load);
      else if (mayEnd)
        ending_.insert(&load);
    }
}

} // namespace tickbound::pointsto
