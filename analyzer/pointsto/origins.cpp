#include "analyzer/pointsto/origins.h"

#include <algorithm>
#include <set>

namespace tickbound::pointsto {
namespace {

using namespace code;
using Position = std::pair<BlockId, std::size_t>;

struct Definition {
  Position position;
  /// The pointer that it copies or moves.
  std::optional<RegisterId> source;
};

class RootFinder {
public:
  explicit RootFinder(const Function& function)
      : function_(function), definitions_(function.registers.size()), reads_(function.registers.size()) {
    std::set<RegisterId> indeterminate;
    for (const Parameter& parameter : function.parameters) definitions_[parameter.value].emplace_back();
    for (const BlockId block : reversePostorder(function))
      for (std::size_t index = 1; const Instruction& instruction : function.blocks[block].instructions) {
        const Position position{block, index++};
        for (const Operand& operand : instruction.operands)
          if (operand.isRegister() && isPointer(operand.id)) reads_[operand.id].push_back(position);
        if (!instruction.result || !isPointer(*instruction.result)) continue;
        const Op op = instruction.op;
        const bool derives = (op == Op::Copy || op == Op::Advance || op == Op::Confine) &&
                             instruction.operands[0].isRegister() && isPointer(instruction.operands[0].id);
        if (op == Op::Unknown && instruction.amount == 1) indeterminate.insert(*instruction.result);
        if (!derives || !indeterminate.contains(instruction.operands[0].id))
          definitions_[*instruction.result].push_back(
              {position, derives ? std::optional(instruction.operands[0].id) : std::nullopt});
      }
  }

  /// Optimistic, as in value numbering: a register is its own root only once two different ones reach it.
  std::vector<std::optional<RegisterId>> run() {
    roots_.resize(definitions_.size());
    for (bool hasChanged = true; std::exchange(hasChanged, false);)
      for (RegisterId id = 0; id < roots_.size(); ++id)
        if (const std::optional<RegisterId> root = rootOf(id); root != roots_[id] && roots_[id] != id) {
          // Roots may chase each other round a cycle of copies.
          roots_[id] = roots_[id] && ++changes_[id] > definitions_.size() ? id : root;
          hasChanged = true;
        }
    std::vector<bool> isSteady(roots_.size());
    for (RegisterId id = 0; id < roots_.size(); ++id) isSteady[id] = roots_[id] == id && keepsObject(id);
    std::vector<std::optional<RegisterId>> steady = roots_;
    for (std::optional<RegisterId>& root : steady)
      if (root && !isSteady[*root]) root.reset();
    return steady;
  }

private:
  [[nodiscard]] bool isPointer(RegisterId id) const { return function_.registers[id].type.isPointer(); }

  [[nodiscard]] std::optional<RegisterId> rootOf(RegisterId id) const {
    std::optional<RegisterId> common;
    for (const Definition& definition : definitions_[id]) {
      const std::optional<RegisterId> root = definition.source ? roots_[*definition.source] : id;
      if (root && common && root != common) return id;
      if (root) common = root;
    }
    return common;
  }

  /// Whether no read of it can be followed by a definition from elsewhere.
  bool keepsObject(RegisterId id) {
    return std::ranges::all_of(definitions_[id], [&](const Definition& definition) {
      return (definition.source && roots_[*definition.source] == id) ||
             std::ranges::none_of(reads_[id],
                                  [&](const Position& read) { return leadsTo(read, definition.position); });
    });
  }

  bool leadsTo(const Position& from, const Position& to) {
    if (to.second == 0) return false;
    const auto [known, isNew] = onward_.try_emplace(from.first);
    if (isNew) known->second = reachableFrom(function_, from.first, [](BlockId) { return true; });
    return known->second[to.first] || (from.first == to.first && from.second <= to.second);
  }

  const Function& function_;
  /// A parameter's first has the position 0.
  std::vector<std::vector<Definition>> definitions_;
  std::vector<std::vector<Position>> reads_;
  std::vector<std::optional<RegisterId>> roots_;
  std::map<RegisterId, std::size_t> changes_;
  std::map<BlockId, std::vector<bool>> onward_;
};

} // namespace

Origins::Origins(const Function& function) : roots_(function.registers.size()) {
  bool returnsTwice = false;
  forEachInstruction(function, [&](const Instruction& one) { returnsTwice |= one.op == Op::ReturnsTwice; });
  if (!returnsTwice) roots_ = RootFinder(function).run();
}

} // namespace tickbound::pointsto
