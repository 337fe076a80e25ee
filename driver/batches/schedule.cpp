#include "driver/batches/schedule.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/transform/inlining.h"

#include <algorithm>
#include <numeric>
#include <ranges>

namespace tickbound::driver {
namespace {

/// In the units of `sizeOf`: most of the work goes into loops.
constexpr std::size_t weightOfLoop = 200;

using Component = std::vector<ProcedureId>;

class Scheduler {
public:
  explicit Scheduler(const transform::Slices& slices)
      : program_(slices.program), calls_(callGraphOf(program_)) {
    // Without a loop, a variant is no more work than the own slice would be.
    for (const Component& members : componentsOf(calls_))
      if (const auto own = slices.ownSlices.find(members.front());
          members.size() == 1 && own != slices.ownSlices.end() &&
          !program_.procedures[own->first].loops.empty())
        ownSlices_.insert(*own);
  }

  Schedule run(const std::vector<ProcedureId>& wanted, std::optional<ProcedureId> entry) {
    Schedule inContext = entry ? batchesInContext(wanted, *entry) : Schedule();
    std::vector<ProcedureId> roots = wanted;
    std::set<ProcedureId> called;
    for (const Batch& batch : inContext) called.insert(batch.callees.begin(), batch.callees.end());
    roots.insert(roots.end(), called.begin(), called.end());
    Schedule batches;
    Successors needs = calls_;
    for (const auto& [variant, ownSlice] : ownSlices_) needs[variant].push_back(ownSlice);
    for (Component& members : componentsOf(needs, roots)) {
      Batch& batch = batches.emplace_back(batchOf(std::move(members)));
      if (const auto own = ownSlices_.find(batch.members.front()); own != ownSlices_.end())
        batch.callees.insert(batch.ownSlice.emplace(own->second));
      called.insert(batch.callees.begin(), batch.callees.end());
    }
    for (Batch& batch : batches) {
      // The obstacles of a cycle depend on where their search starts, so that is always the first member.
      for (const ProcedureId member : batch.members)
        if (batch.members.size() > 1 || called.contains(member))
          batch.steps.push_back({BatchStep::Kind::Summary, member});
      for (const ProcedureId member : batch.members)
        if (std::ranges::binary_search(wanted, member))
          batch.steps.push_back({BatchStep::Kind::Bounds, member});
    }
    Schedule schedule = byUrgency(std::move(batches));
    std::ranges::move(inContext, std::back_inserter(schedule));
    return schedule;
  }

private:
  [[nodiscard]] Batch batchOf(Component members) const {
    Batch batch;
    batch.members = std::move(members);
    std::ranges::sort(batch.members);
    for (const ProcedureId member : batch.members) {
      const Procedure& procedure = program_.procedures[member];
      const bool recurs = batch.members.size() > 1 || std::ranges::count(calls_[member], member) > 0;
      batch.weight +=
          1 + transform::sizeOf(procedure) + (weightOfLoop * (procedure.loops.size() + (recurs ? 1 : 0)));
      batch.callees.insert(calls_[member].begin(), calls_[member].end());
    }
    for (const ProcedureId member : batch.members) batch.callees.erase(member);
    return batch;
  }

  /// For the components on the ways from the entry to the wanted functions, callers first.
  [[nodiscard]] Schedule batchesInContext(const std::vector<ProcedureId>& wanted, ProcedureId entry) const {
    std::set<FunctionIdentity> sought;
    for (const ProcedureId id : wanted) sought.insert(identityOf(program_.procedures[id]));
    Schedule batches;
    std::map<ProcedureId, std::size_t> batchOfMember;
    for (Component& members : componentsOf(calls_, {entry})) {
      Batch batch = batchOf(std::move(members));
      bool isNeeded = std::ranges::any_of(batch.members, [&](ProcedureId id) {
        return sought.contains(identityOf(program_.procedures[id]));
      });
      for (const ProcedureId callee : batch.callees)
        if (const auto found = batchOfMember.find(callee); found != batchOfMember.end()) {
          batches[found->second].callers.insert(batch.members.front());
          isNeeded = true;
        }
      if (!isNeeded) continue;
      for (const ProcedureId member : batch.members) batchOfMember[member] = batches.size();
      batch.steps = {{BatchStep::Kind::InContext, batch.members.front()}};
      batches.push_back(std::move(batch));
    }
    std::ranges::reverse(batches);
    return batches;
  }

  /// By the weight of the heaviest chain of batches that waits for each.
  [[nodiscard]] Schedule byUrgency(Schedule calleesFirst) const {
    std::vector<std::size_t> waitingFor(calls_.size());
    std::vector<std::size_t> urgency(calleesFirst.size());
    for (std::size_t index = calleesFirst.size(); index-- > 0;) {
      const Batch& batch = calleesFirst[index];
      for (const ProcedureId member : batch.members)
        urgency[index] = std::max(urgency[index], waitingFor[member] + batch.weight);
      for (const ProcedureId callee : batch.callees)
        waitingFor[callee] = std::max(waitingFor[callee], urgency[index]);
    }
    std::vector<std::size_t> order(calleesFirst.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t index) { return urgency[index]; });
    Schedule schedule;
    for (const std::size_t index : order) schedule.push_back(std::move(calleesFirst[index]));
    return schedule;
  }

  const Program& program_;
  Successors calls_;
  /// Of the variants that may fall back on them.
  std::map<ProcedureId, ProcedureId> ownSlices_;
};

} // namespace

Schedule scheduleOf(const transform::Slices& slices, const std::vector<ProcedureId>& wanted,
                    std::optional<ProcedureId> entry) {
  return Scheduler(slices).run(wanted, entry);
}

} // namespace tickbound::driver
