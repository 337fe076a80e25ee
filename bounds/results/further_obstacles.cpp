#include "bounds/results/further_obstacles.h"

#include "analyzer/ir/flow_graph.h"

#include <algorithm>
#include <deque>

namespace tickbound::results {

ObstacleLists::ObstacleLists(const Report& report) {
  const auto add = [this](const auto& holder) {
    byName_.emplace(holder.name, lists_.size());
    lists_.push_back({&holder.name, &holder.place, &holder.obstacles});
  };
  std::ranges::for_each(report.functions, add);
  std::ranges::for_each(report.callees, add);
}

std::optional<std::size_t> ObstacleLists::referredToBy(const Remark& obstacle) const {
  if (obstacle.kind != calleeKind || obstacle.calls.empty()) return std::nullopt;
  const auto [first, end] = byName_.equal_range(obstacle.calls.back().first);
  for (auto entry = first; entry != end; ++entry)
    if (lists_[entry->second].place->file == obstacle.place.file) return entry->second;
  return first == end ? std::nullopt : std::optional(first->second);
}

ObstacleLists::Further ObstacleLists::beyond(const Function& function) const {
  Further further;
  std::set<std::size_t> seen;
  std::set<std::pair<SourcePlace, std::string>> told;
  std::deque<Remark> references;
  for (const Remark& obstacle : function.obstacles)
    if (obstacle.kind == calleeKind)
      references.push_back(obstacle);
    else
      told.emplace(obstacle.place, obstacle.message);
  for (; !references.empty(); references.pop_front()) {
    const Remark& reference = references.front();
    const std::optional<std::size_t> list = referredToBy(reference);
    further.isPartial |= !list;
    if (!list || !seen.insert(*list).second) continue;
    for (Remark obstacle : *lists_[*list].obstacles) {
      obstacle.calls.insert(obstacle.calls.begin(), reference.calls.begin(), reference.calls.end());
      if (obstacle.kind == calleeKind)
        references.push_back(std::move(obstacle));
      else if (told.emplace(obstacle.place, obstacle.message).second)
        further.obstacles.push_back(std::move(obstacle));
    }
  }
  return further;
}

void addCallees(Report& report, const Program& program,
                const std::function<std::optional<std::vector<Remark>>(ProcedureId)>& obstaclesOf) {
  std::set<FunctionIdentity> reported;
  std::vector<Remark> references;
  const auto follow = [&](const std::vector<Remark>& list) {
    std::ranges::copy_if(list, std::back_inserter(references),
                         [](const Remark& obstacle) { return obstacle.kind == calleeKind; });
  };
  for (const Function& function : report.functions) reported.insert(identityOf(function));
  // By name and place. A function has the obstacles of all its instances.
  std::map<std::string, std::map<SourcePlace, std::vector<Remark>>> others;
  for (ProcedureId id = 0; id < program.procedures.size(); ++id) {
    const Procedure& procedure = program.procedures[id];
    const auto list = reported.contains(identityOf(procedure)) ? std::nullopt : obstaclesOf(id);
    if (!list) continue;
    std::vector<Remark>& known = others[procedure.name][procedure.place];
    for (const Remark& obstacle : *list)
      if (std::ranges::find(known, obstacle) == known.end()) known.push_back(obstacle);
  }
  if (others.empty()) return;
  for (const Function& function : report.functions) follow(function.obstacles);
  while (!references.empty()) {
    auto namesakes = others.extract(references.back().calls.back().first);
    references.pop_back();
    if (namesakes.empty()) continue;
    for (auto& [place, list] : namesakes.mapped()) {
      follow(list);
      report.callees.push_back({namesakes.key(), place, std::move(list)});
    }
  }
}

} // namespace tickbound::results
