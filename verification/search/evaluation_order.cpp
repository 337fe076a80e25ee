#include "verification/search/machine.h"

#include <algorithm>

// C leaves open the order of most operands, so a run must not depend on that of a load and a call.
namespace tickbound::verification::search {

using code::Op;

bool Machine::mayWrite(const Instruction& instruction, std::set<code::FunctionId>& seen) const {
  const Op op = instruction.op;
  if (op != Op::Call) return op == Op::Store || op == Op::Overwrite || op == Op::CopyBytes;
  if (instruction.operands[0].kind != Operand::Kind::Function) return true;
  bool writes = false;
  for (const code::FunctionId id : module_.functions[instruction.operands[0].id].candidates)
    if (seen.insert(id).second)
      forEachInstruction(module_.functions[id],
                         [&](const Instruction& inner) { writes = writes || mayWrite(inner, seen); });
  return writes;
}

bool Machine::mayBeOvertaken(const Instruction& load) {
  if (load.path.empty()) return false;
  const auto [entry, isNew] = overtaken_.try_emplace(&load, false);
  bool& isOvertaken = entry->second;
  if (!isNew) return isOvertaken;
  std::set<code::FunctionId> seen;
  forEachInstruction(function(), [&](const Instruction& other) {
    const auto [mine, theirs] = std::ranges::mismatch(load.path, other.path);
    if (other.op == Op::Call && mine != load.path.end() && theirs != other.path.end() &&
        mine->first == theirs->first)
      isOvertaken = isOvertaken || mayWrite(other, seen);
  });
  return isOvertaken;
}

} // namespace tickbound::verification::search
