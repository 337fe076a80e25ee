#include "analyzer/frontend/lowering/procedure_builder.h"

#include <algorithm>

// C leaves open the order of most operands, and GCC and Clang differ in it.
namespace tickbound {

using memory::Clobber;
using memory::Extent;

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

bool ProcedureBuilder::mayChange(const Instruction& call, const Extent& extent) const {
  const memory::CallPlan& plan = self_.calls.at(&call);
  const auto isClobbered = [&](Clobber level) { return self_.isChangedBy(level, extent.at.region); };
  if ((plan.hasUnknownTarget || plan.hasUnknownCallback || !plan.callbacks.empty()) &&
      isClobbered(Clobber::Everything))
    return true;
  return std::ranges::any_of(plan.callees, [&](const memory::Callee& callee) {
    if (!callee.instance)
      return !self_.module->functions[callee.function].writesNothing && isClobbered(Clobber::Reachable);
    const memory::Summary& summary = whole_.instance(*callee.instance).summary;
    for (const auto& [region, extents] : summary.writes)
      for (const Extent& written : extents)
        for (const memory::Target& at : callee.imageOf(written.at))
          if (self_.mayOverlap(Extent{at, written.size, written.aliasClass}, extent)) return true;
    return isClobbered(callee.leaksCallbacks ? Clobber::Everything : summary.clobber);
  });
}

void ProcedureBuilder::assumeOrder(const Instruction& call) {
  for (const Instruction* other : callsBeside(call))
    for (const memory::Callee& callee : self_.calls.at(&call).callees) {
      if (!callee.instance) continue;
      const memory::Summary& summary = whole_.instance(*callee.instance).summary;
      for (const memory::ExtentSet* used : {&summary.relied, &summary.writes})
        for (const auto& [region, extents] : *used)
          for (const Extent& extent : extents)
            for (const memory::Target& at : callee.imageOf(extent.at))
              if (mayChange(*other, {at, extent.size, extent.aliasClass})) {
                assume("evaluation-order",
                       "the calls on line " + std::to_string(call.line) +
                           ", which share memory, run from left to right",
                       call.line);
                return;
              }
    }
}

} // namespace tickbound
