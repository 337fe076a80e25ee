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
/// Lighter components are not worth a batch each. About so many of them share one.
constexpr std::size_t lightestAlone = 60;
constexpr std::size_t lightPerBatch = 8;

using Component = std::vector<ProcedureId>;

class Scheduler {
public:
  explicit Scheduler(const Program& program) : program_(program), calls_(callGraphOf(program)) {}

  Schedule run(std::vector<ProcedureId> wanted, std::optional<ProcedureId> entry) {
    const std::vector<ProcedureId> inContext = entry ? takeReached(wanted, *entry) : Component();
    addInBatches(componentsOf(calls_, wanted));
    std::set<ProcedureId> shared;
    for (const Batch& batch : batches_) shared.insert(batch.callees.begin(), batch.callees.end());
    for (Batch& batch : batches_) {
      for (const ProcedureId member : batch.members)
        if (shared.contains(member)) batch.steps.push_back({BatchStep::Kind::Summary, member});
      for (const ProcedureId member : batch.members)
        if (std::ranges::binary_search(wanted, member))
          batch.steps.push_back({BatchStep::Kind::Bounds, member});
    }
    if (entry && !inContext.empty()) addBatchInContext(inContext, *entry);
    return byUrgency();
  }

private:
  /// A call may run a variant of the reported procedure, or another file's copy of a header's function.
  std::vector<ProcedureId> takeReached(std::vector<ProcedureId>& wanted, ProcedureId entry) const {
    const auto functionOf = [this](ProcedureId id) {
      return std::pair(program_.procedures[id].name, program_.procedures[id].place);
    };
    std::set<std::pair<std::string, SourcePlace>> reached;
    for (const Component& members : componentsOf(calls_, {entry}))
      for (const ProcedureId member : members) reached.insert(functionOf(member));
    std::vector<ProcedureId> taken;
    for (const ProcedureId id : std::exchange(wanted, {}))
      (reached.contains(functionOf(id)) ? taken : wanted).push_back(id);
    return taken;
  }

  void addBatchInContext(std::vector<ProcedureId> wanted, ProcedureId entry) {
    Batch& batch = batches_.emplace_back();
    batch.entry = entry;
    for (const ProcedureId id : wanted) batch.steps.push_back({BatchStep::Kind::Bounds, id});
    wanted.push_back(entry);
    for (const Component& members : componentsOf(calls_, wanted)) add(batch, members);
  }

  [[nodiscard]] std::size_t weightOf(const Component& members) const {
    std::size_t weight = 0;
    for (const ProcedureId member : members) {
      const Procedure& procedure = program_.procedures[member];
      const bool recurs = members.size() > 1 || std::ranges::count(calls_[member], member) > 0;
      weight +=
          1 + transform::sizeOf(procedure) + (weightOfLoop * (procedure.loops.size() + (recurs ? 1 : 0)));
    }
    return weight;
  }

  void add(Batch& batch, const Component& members) const {
    batch.members.insert(batch.members.end(), members.begin(), members.end());
    batch.weight += weightOf(members);
  }

  /// Components of one height do not call each other.
  [[nodiscard]] std::map<std::pair<unsigned, std::string>, std::set<Component>>
  byHeightAndFile(std::vector<Component> calleesFirst) const {
    std::map<std::pair<unsigned, std::string>, std::set<Component>> layers;
    std::vector<unsigned> heights(calls_.size());
    for (Component& members : calleesFirst) {
      std::ranges::sort(members);
      unsigned height = 0;
      for (const ProcedureId member : members)
        for (const ProcedureId callee : calls_[member]) height = std::max(height, heights[callee]);
      for (const ProcedureId member : members) heights[member] = height + 1;
      layers[{height, program_.procedures[members.front()].place.file}].insert(members);
    }
    return layers;
  }

  void addInBatches(std::vector<Component> calleesFirst) {
    for (const auto& [layer, components] : byHeightAndFile(std::move(calleesFirst))) {
      Batch light;
      for (const Component& members : components) {
        if (weightOf(members) >= lightestAlone) {
          add(batches_.emplace_back(), members);
          continue;
        }
        add(light, members);
        // A cut by name stays where it is when functions come and go.
        if (std::hash<std::string>()(program_.procedures[members.front()].name) % lightPerBatch == 0)
          batches_.push_back(std::exchange(light, {}));
      }
      if (!light.members.empty()) batches_.push_back(std::move(light));
    }
    for (Batch& batch : batches_) {
      for (const ProcedureId member : batch.members)
        batch.callees.insert(calls_[member].begin(), calls_[member].end());
      for (const ProcedureId member : batch.members) batch.callees.erase(member);
    }
  }

  /// By the weight of the heaviest chain of batches that waits for each.
  Schedule byUrgency() {
    std::vector<std::size_t> waitingFor(calls_.size());
    std::vector<std::size_t> urgency(batches_.size());
    for (std::size_t index = batches_.size(); index-- > 0;) {
      Batch& batch = batches_[index];
      std::ranges::sort(batch.members);
      for (const ProcedureId member : batch.members)
        urgency[index] = std::max(urgency[index], waitingFor[member] + batch.weight);
      for (const ProcedureId callee : batch.callees)
        waitingFor[callee] = std::max(waitingFor[callee], urgency[index]);
    }
    std::vector<std::size_t> order(batches_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t index) { return urgency[index]; });
    Schedule schedule;
    for (const std::size_t index : order) schedule.push_back(std::move(batches_[index]));
    return schedule;
  }

  const Program& program_;
  Successors calls_;
  Schedule batches_;
};

bool yieldsBounds(const BatchStep& step) { return step.kind == BatchStep::Kind::Bounds; }

} // namespace

Schedule scheduleOf(const Program& program, const std::vector<ProcedureId>& wanted,
                    std::optional<ProcedureId> entry) {
  return Scheduler(program).run(wanted, entry);
}

Schedule shardOf(Schedule schedule, unsigned index, unsigned count) {
  std::vector<std::size_t> loads(count);
  std::set<ProcedureId> needed;
  const auto isNeeded = [&](const BatchStep& step) {
    return yieldsBounds(step) || needed.contains(step.procedure);
  };
  for (Batch& batch : schedule | std::views::reverse) {
    const auto lightest = std::ranges::min_element(loads);
    if (std::ranges::any_of(batch.steps, yieldsBounds)) *lightest += batch.weight;
    if (lightest - loads.begin() != index) std::erase_if(batch.steps, yieldsBounds);
    if (std::ranges::any_of(batch.steps, isNeeded))
      needed.insert(batch.callees.begin(), batch.callees.end());
    else
      batch.steps.clear();
  }
  std::erase_if(schedule, [](const Batch& batch) { return batch.steps.empty(); });
  return schedule;
}

} // namespace tickbound::driver
