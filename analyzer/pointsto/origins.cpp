#include "analyzer/pointsto/origins.h"

#include <algorithm>
#include <numeric>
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

  /// As trivial phi functions are removed: a register takes the root that all its other sources share.
  std::vector<std::optional<RegisterId>> run() {
    parents_.resize(definitions_.size());
    std::iota(parents_.begin(), parents_.end(), 0);
    for (bool hasChanged = true; std::exchange(hasChanged, false);)
      for (RegisterId id = 0; id < parents_.size(); ++id)
        if (const std::optional<RegisterId> common = parents_[id] == id ? soleSourceOf(id) : std::nullopt) {
          parents_[id] = *common;
          hasChanged = true;
        }
    std::vector<bool> isSteady(parents_.size());
    for (RegisterId id = 0; id < parents_.size(); ++id)
      isSteady[id] = parents_[id] == id && isPointer(id) && keepsObject(id);
    std::vector<std::optional<RegisterId>> roots(parents_.size());
    for (RegisterId id = 0; id < roots.size(); ++id)
      if (isSteady[rootOf(id)]) roots[id] = rootOf(id);
    return roots;
  }

private:
  [[nodiscard]] bool isPointer(RegisterId id) const { return function_.registers[id].type.isPointer(); }

  RegisterId rootOf(RegisterId id) {
    for (; parents_[id] != id; id = parents_[id]) parents_[id] = parents_[parents_[id]];
    return id;
  }

  std::optional<RegisterId> soleSourceOf(RegisterId id) {
    std::set<RegisterId> sources;
    for (const Definition& definition : definitions_[id]) {
      if (!definition.source) return std::nullopt;
      sources.insert(rootOf(*definition.source));
    }
    sources.erase(id);
    return sources.size() == 1 ? std::optional(*sources.begin()) : std::nullopt;
  }

  /// Whether no read of it can be followed by a definition from elsewhere.
  bool keepsObject(RegisterId id) {
    return std::ranges::all_of(definitions_[id], [&](const Definition& definition) {
      return (definition.source && rootOf(*definition.source) == id) ||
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
  /// A forest of disjoint sets.
  std::vector<RegisterId> parents_;
  std::map<BlockId, std::vector<bool>> onward_;
};

} // namespace

Origins::Origins(const Function& function) : roots_(function.registers.size()) {
  bool returnsTwice = false;
  forEachInstruction(function, [&](const Instruction& one) { returnsTwice |= one.op == Op::ReturnsTwice; });
  if (!returnsTwice) roots_ = RootFinder(function).run();
}

} // namespace tickbound::pointsto
