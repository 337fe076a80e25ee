#include "analyzer/pointsto/analysis.h"

#include "analyzer/pointsto/dataflow.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::pointsto {

InstanceId Analysis::solved(const Key& key) {
  const auto& [function, context] = key;
  if (!solved_.contains(key) && context.isOpaque) solved_[key] = addOpaque(function, false);
  if (!solved_.contains(key) && !solved_.contains({function, {}})) {
    std::vector<Key> roots;
    for (const code::FunctionId member : graph_.membersOf(graph_.componentOf(function)))
      solved_.try_emplace(roots.emplace_back(member, Context()));
    for (const auto& [found, id] : solve(roots))
      if (graph_.componentOf(found.first) == graph_.componentOf(function)) solved_[found] = id;
  }
  if (solved_.try_emplace(key).second) solved_[key] = solve({key}).at(key);
  // A function pointer that a call returns can close a cycle that the graph does not show.
  const std::optional<InstanceId> id = solved_.at(key);
  return id ? *id : solved({function, Context::opaque()});
}

std::map<Analysis::Key, InstanceId> Analysis::solve(const std::vector<Key>& roots) {
  const ReferenceGraph::ComponentId component = graph_.componentOf(roots.front().first);
  Group group{component, limits::pointsTo::workPerFunction * graph_.membersOf(component).size()};
  if (runIn(group, [&] {
        for (const Key& root : roots) join(root);
        settle();
      }))
    return std::move(group.ids);
  std::map<Key, InstanceId> cutOff;
  for (const Key& root : roots) cutOff[root] = addOpaque(root.first, true);
  return cutOff;
}

bool Analysis::runIn(Group& group, const std::function<void()>& work) {
  Group* outer = std::exchange(group_, &group);
  bool isWithinLimit = true;
  try {
    work();
  } catch (const WorkLimitMet&) {
    isWithinLimit = false;
  }
  group_ = outer;
  return isWithinLimit;
}

InstanceId Analysis::addOpaque(code::FunctionId function, bool isCutOff) {
  Instance& instance = instances_.emplace_back(module_, function, Context::opaque(), codeFacts_[function]);
  instance.summary = summaryOf(graph_.effectsOf(function), instance);
  instance.isCutOff = isCutOff;
  return static_cast<InstanceId>(instances_.size() - 1);
}

const Instance& Analysis::completed(InstanceId id) {
  Instance& instance = instances_[id];
  while (instance.isReached.empty()) {
    // One that is cut off takes a few passes, each linear in its size.
    Group group{std::nullopt, instance.isCutOff ? SIZE_MAX : limits::pointsTo::workPerFunction};
    if (!runIn(group, [&] { Dataflow(*this, id).run(); })) instance.isCutOff = true;
  }
  return instance;
}

InstanceId Analysis::calleeOf(InstanceId caller, code::FunctionId function, const Context& context) {
  if (context.isOpaque || graph_.isHub(function)) return solved({function, Context::opaque()});
  const auto isMember = [&](code::FunctionId id) { return graph_.componentOf(id) == group_->component; };
  const auto leadsToMember = [&](code::FunctionId id) {
    return std::ranges::any_of(module_.functions[id].candidates, isMember);
  };
  const bool passesMember = std::ranges::any_of(
      context.functions, [&](const auto& input) { return std::ranges::any_of(input.second, leadsToMember); });
  if (!isMember(function) && !passesMember) return solved({function, context});
  // A group in another context builds on that of its component. The default instances come only from there.
  if (context == Context())
    if (const std::optional<InstanceId> id = solved_.at({function, context})) return *id;
  const InstanceId id = join({function, context});
  group_->members.at(id).callers.insert(caller);
  return id;
}

InstanceId Analysis::join(const Key& key) {
  const auto [known, isNew] = group_->ids.try_emplace(key, instances_.size());
  const InstanceId id = known->second;
  Member& member = group_->members[id];
  if (!isNew) {
    instances_[id].isRecursive |= member.isUnderWay;
    return id;
  }
  instances_.emplace_back(module_, key.first, key.second, codeFacts_[key.first]);
  analyse(id);
  member.isUnderWay = false;
  group_->calleesFirst.push_back(id);
  return id;
}

bool Analysis::admitsMoreContexts(code::FunctionId function, const Context& context) const {
  const std::map<Key, InstanceId>& ids = group_->ids;
  return ids.contains({function, context}) ||
         std::cmp_less(std::distance(ids.lower_bound({function, {}}), ids.lower_bound({function + 1, {}})),
                       limits::pointsTo::mostContexts);
}

void Analysis::analyse(InstanceId id) {
  group_->stale.erase(id);
  if (!Dataflow(*this, id).run()) return;
  Member& member = group_->members.at(id);
  // A cycle that only a later context closes shows as a summary that keeps growing.
  instances_[id].isRecursive |= ++member.growths > limits::pointsTo::patience;
  group_->stale.insert(member.callers.begin(), member.callers.end());
}

void Analysis::settle() {
  // No call uses a coarse instance whose inputs are separate, so those can wait for the others.
  const auto isCalled = [&](InstanceId id) {
    return !instances_[id].summary.isCoarse || instances_[id].context.mayOverlap;
  };
  std::set<InstanceId>& stale = group_->stale;
  while (!stale.empty()) {
    const bool isLastRound = std::ranges::none_of(stale, isCalled);
    for (const InstanceId id : std::vector(group_->calleesFirst)) {
      if (!stale.contains(id)) continue;
      if (isCalled(id) || (isLastRound && instances_[id].context == Context()))
        analyse(id);
      else if (isLastRound)
        stale.erase(id);
    }
  }
}

} // namespace tickbound::pointsto
