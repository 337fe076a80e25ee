#include "analyzer/lowering/kept_callback.h"
#include "analyzer/models/library_state.h"

namespace tickbound::lowering {

std::optional<KeptCallback> findKeptCallback(const code::Module& module, pointsto::Analysis& analysis) {
  std::set<pointsto::InstanceId> seen;
  for (code::FunctionId root = 0; root < module.functions.size(); ++root) {
    if (!analysis.graph().mayHandOverCallback(root)) continue;
    for (std::vector open{analysis.instanceFor(root)}; !open.empty();) {
      const pointsto::InstanceId id = open.back();
      open.pop_back();
      if (!seen.insert(id).second) continue;
      for (const pointsto::CallPlan* plan : analysis.completed(id).plans())
        for (const pointsto::Callee& callee : plan->callees) {
          const code::Function& receiver = module.functions[callee.function];
          if (!callee.instance && !plan->callbacks.empty() && models::mayRunKeptCallbacks(receiver))
            return KeptCallback{module.functions[plan->callbacks.front().function].name, receiver.name};
          if (callee.instance && analysis.graph().effectsOf(callee.function).mayGiveCallback)
            open.push_back(*callee.instance);
        }
    }
  }
  return std::nullopt;
}

} // namespace tickbound::lowering
