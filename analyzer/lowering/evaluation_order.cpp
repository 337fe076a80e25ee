#include "analyzer/lowering/procedure_builder.h"

#include <algorithm>

// C leaves open the order of most operands, and GCC and Clang differ in it.
namespace tickbound::lowering {

using pointsto::ByteRange;
using pointsto::Clobber;

std::vector<const code::Instruction*> ProcedureBuilder::callsBeside(const Instruction& instruction) const {
  std::vector<const Instruction*> calls;
  if (instruction.path.empty()) return calls;
  for (const auto& [call, plan] : self_.calls) {
    const auto [mine, theirs] = std::ranges::mismatch(instruction.path, call->path);
    if (mine != instruction.path.end() && theirs != call->path.end() && mine->first == theirs->first)
      calls.push_back(call);
  }
  return calls;
}

bool ProcedureBuilder::mayChange(const Instruction& call, const ByteRange& extent) const {
  const pointsto::CallPlan& plan = self_.calls.at(&call);
  const auto isClobbered = [&](Clobber level) { return self_.isChangedBy(level, extent.at.region); };
  if ((plan.hasUnknownTarget || plan.hasUnknownCallback || !plan.callbacks.empty()) &&
      isClobbered(Clobber::Everything))
    return true;
  return std::ranges::any_of(plan.callees, [&](const pointsto::Callee& callee) {
    if (!callee.instance)
      return !self_.module->functions[callee.function].writesNothing && isClobbered(Clobber::Reachable);
    const pointsto::ModRefSummary& summary = whole_.instance(*callee.instance).summary;
    for (const auto& [region, extents] : summary.writes)
      for (const ByteRange& written : extents)
        for (const pointsto::Target& at : callee.imageOf(written.at))
          if (self_.mayOverlap(ByteRange{at, written.size}, extent)) return true;
    return isClobbered(callee.leaksCallbacks ? Clobber::Everything : summary.clobber);
  });
}

bool ProcedureBuilder::mayBeOvertaken(const Instruction& read, const ByteRange& extent) const {
  return std::ranges::any_of(callsBeside(read),
                             [&](const Instruction* call) { return mayChange(*call, extent); });
}

bool ProcedureBuilder::usesAny(const Instruction& call,
                               const std::function<bool(const ByteRange&)>& isSought) const {
  for (const pointsto::Callee& callee : self_.calls.at(&call).callees) {
    if (!callee.instance) continue;
    const pointsto::ModRefSummary& summary = whole_.instance(*callee.instance).summary;
    for (const pointsto::ByteRanges* used : {&summary.relied, &summary.writes})
      for (const auto& [region, extents] : *used)
        for (const ByteRange& extent : extents)
          for (const pointsto::Target& at : callee.imageOf(extent.at))
            if (isSought({at, extent.size})) return true;
  }
  return false;
}

void ProcedureBuilder::assumeOrder(const Instruction& call) {
  for (const Instruction* other : callsBeside(call))
    if (usesAny(call, [&](const ByteRange& used) { return mayChange(*other, used); }))
      assume("evaluation-order",
             "the calls on line " + std::to_string(call.line) +
                 ", which share memory, run from left to right",
             call.line);
}

void ProcedureBuilder::assumeOrderOfAccess(const Instruction& access) {
  for (const Instruction* call : callsBeside(access))
    for (const pointsto::Target& at : self_.targetsOf(access.operands[0])) {
      const ByteRange extent{at, access.access.size};
      const auto meets = [&](const ByteRange& used) { return self_.mayOverlap(used, extent); };
      if (mayChange(*call, extent) || (access.op == code::Op::Store && usesAny(*call, meets)))
        assume("evaluation-order",
               "the operands on line " + std::to_string(access.line) +
                   ", which share memory with a call, are evaluated in Clang's order",
               access.line);
    }
}

} // namespace tickbound::lowering
