#include "analyzer/pointsto/analysis.h"

#include "analyzer/pointsto/dataflow.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::pointsto {

InstanceId Analysis::instanceFor(code::FunctionId function, const Context& context) {
  const auto [known, isNew] = ids_[function].try_emplace(context, instances_.size());
  const InstanceId id = known->second;
  if (!isNew) {
    instances_[id].isRecursive |= !work_[id].rank;
    return id;
  }
  instances_.emplace_back(module_, regions_, function, context);
  work_.emplace_back();
  analyse(id);
  work_[id].rank = byRank_.size();
  byRank_.push_back(id);
  return id;
}

bool Analysis::admitsMoreContexts(code::FunctionId function, const Context& context) const {
  const std::map<Context, InstanceId>& known = ids_.at(function);
  return known.size() < limits::pointsTo::mostContexts || known.contains(context);
}

void Analysis::analyse(InstanceId id) {
  stale_.erase(id);
  if (!Dataflow(*this, id).run()) return;
  // A cycle that only a later context closes shows as a summary that keeps growing.
  instances_[id].isRecursive |= ++work_[id].growths > limits::pointsTo::patience;
  stale_.insert(work_[id].callers.begin(), work_[id].callers.end());
}

void Analysis::settle() {
  // No call uses a coarse instance whose inputs are separate, so those can wait for the others.
  const auto isCalled = [&](InstanceId id) {
    return !instances_[id].summary.isCoarse || instances_[id].context.mayOverlap;
  };
  while (!stale_.empty()) {
    const bool isLastRound = std::ranges::none_of(stale_, isCalled);
    for (const InstanceId id : std::vector(byRank_)) {
      if (!stale_.contains(id)) continue;
      if (isCalled(id) || (isLastRound && instances_[id].context == Context()))
        analyse(id);
      else if (isLastRound)
        stale_.erase(id);
    }
  }
}

} // namespace tickbound::pointsto
