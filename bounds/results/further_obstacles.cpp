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
                const std::map<ProcedureId, const std::vector<Remark>*>& obstacles) {
  std::set<FunctionIdentity> listed;
  for (const Function& function : report.functions) listed.insert(identityOf(function));
  // By name. A function's reported procedure goes before its other instances.
  std::multimap<std::string, ProcedureId> others;
  for (const bool isReported : {true, false})
    for (const auto& [id, list] : obstacles)
      if (const Procedure& procedure = program.procedures[id];
          procedure.isReported == isReported && listed.insert(identityOf(procedure)).second)
        others.emplace(procedure.name, id);
  std::vector<const std::vector<Remark>*> open;
  for (const Function& function : report.functions) open.push_back(&function.obstacles);
  while (!open.empty() && !others.empty()) {
    const std::vector<Remark>& list = *open.back();
    open.pop_back();
    for (const Remark& obstacle : list) {
      if (obstacle.kind != calleeKind) continue;
      for (auto [at, end] = others.equal_range(obstacle.calls.back().first); at != end;
           at = others.erase(at)) {
        open.push_back(obstacles.at(at->second));
        report.callees.push_back({at->first, program.procedures[at->second].place, *open.back()});
      }
    }
  }
}

} // namespace tickbound::results
