#include "bounds/schedule.h"
#include "analyzer/program/inlining.h"

#include <algorithm>

namespace tickbound {
namespace {

/// A guess at the work, in the units of `sizeOf`: most of it goes into loops.
constexpr std::size_t weightOfLoop = 200;
constexpr std::size_t heaviestBesideLoops = 200;
/// A batch must be worth its process, which costs more for a larger program.
constexpr std::size_t lightestBatch = 1000;
constexpr std::size_t mostBatches = 64;

using Component = std::vector<ProcedureId>;

class Scheduler {
public:
  Scheduler(const Program& program, const std::vector<ProcedureId>& wanted)
      : program_(program), calls_(callGraphOf(program)), wanted_(wanted.begin(), wanted.end()) {}

  Schedule run(bool splitsCallers) {
    Successors links = calls_;
    for (ProcedureId caller = 0; caller < links.size(); ++caller)
      for (const ProcedureId callee : calls_[caller]) links[callee].push_back(caller);
    for (std::vector<ProcedureId>& group : componentsOf(links, {wanted_.begin(), wanted_.end()})) {
      std::erase_if(group, [this](ProcedureId id) { return !wanted_.contains(id); });
      std::ranges::sort(group);
      if (splitsCallers)
        addInBatches(byHeight(componentsOf(calls_, group)));
      else
        schedule_.batches.push_back(std::move(group));
    }
    schedule_.prerequisites.resize(schedule_.batches.size());
    for (const auto& [caller, batch] : batchOf_)
      for (const ProcedureId callee : calls_[caller]) {
        if (batchOf_.at(callee) == batch) continue;
        schedule_.prerequisites[batch].insert(batchOf_.at(callee));
        schedule_.shared.insert(callee);
      }
    for (std::vector<ProcedureId>& batch : schedule_.batches)
      std::erase_if(
          batch, [this](ProcedureId id) { return !wanted_.contains(id) && !schedule_.shared.contains(id); });
    return std::move(schedule_);
  }

private:
  /// Components of one height do not call each other, so batches of them can run at the same time.
  [[nodiscard]] std::vector<Component> byHeight(std::vector<Component> calleesFirst) const {
    std::map<ProcedureId, unsigned> heights;
    for (Component& members : calleesFirst) {
      std::ranges::sort(members);
      unsigned height = 0;
      for (const ProcedureId member : members)
        for (const ProcedureId callee : calls_[member]) height = std::max(height, heights[callee]);
      for (const ProcedureId member : members) heights[member] = height + 1;
    }
    std::ranges::stable_sort(calleesFirst, {},
                             [&](const Component& members) { return heights.at(members.front()); });
    return calleesFirst;
  }

  [[nodiscard]] std::size_t weightOf(const Component& members) const {
    std::size_t weight = 0;
    for (const ProcedureId member : members) {
      const Procedure& procedure = program_.procedures[member];
      weight += std::min(sizeOf(procedure), heaviestBesideLoops) + (weightOfLoop * procedure.loops.size());
    }
    return weight;
  }

  void addInBatches(const std::vector<Component>& components) {
    std::size_t total = 0;
    for (const Component& members : components) total += weightOf(members);
    const std::size_t full = std::max(lightestBatch, total / mostBatches);
    std::size_t weight = full;
    for (const Component& members : components) {
      if (weight >= full) {
        schedule_.batches.emplace_back();
        weight = 0;
      }
      weight += weightOf(members);
      for (const ProcedureId member : members) {
        schedule_.batches.back().push_back(member);
        batchOf_[member] = schedule_.batches.size() - 1;
      }
    }
  }

  const Program& program_;
  Successors calls_;
  std::set<ProcedureId> wanted_;
  std::map<ProcedureId, std::size_t> batchOf_;
  Schedule schedule_;
};

} // namespace

Schedule scheduleOf(const Program& program, const std::vector<ProcedureId>& wanted, bool splitsCallers) {
  return Scheduler(program, wanted).run(splitsCallers);
}

} // namespace tickbound
