#include "bounds/results/root_causes.h"

#include "bounds/results/evaluate.h"
#include "bounds/results/function_index.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::results {
namespace {

/// For each function, those whose obstacles point to its own.
Successors heirsIn(const Report& report) {
  const FunctionIndex index(report);
  Successors heirs(report.functions.size());
  for (NodeId heir = 0; heir < heirs.size(); ++heir)
    for (const Remark& obstacle : report.functions[heir].obstacles)
      if (obstacle.kind == calleeKind && !obstacle.calls.empty())
        if (const Function* callee = index.calledFrom(obstacle.place, obstacle.calls.back().first))
          heirs[static_cast<std::size_t>(callee - report.functions.data())].push_back(heir);
  return heirs;
}

/// As the source spells it, if the obstacle is a call through one.
std::optional<std::string> pointerOf(const Remark& obstacle) {
  constexpr std::string_view opening = "calls through the pointer `";
  if (!obstacle.message.starts_with(opening)) return std::nullopt;
  return obstacle.message.substr(opening.size(), obstacle.message.rfind('`') - opening.size());
}

/// A member means the same in every function, and a plain name may not.
bool isMember(const std::string& pointer) {
  return pointer.find("->") != std::string::npos || pointer.find('.') != std::string::npos;
}

using Identity = std::tuple<SourcePlace, std::string, std::string>;

Identity identityOf(const Remark& obstacle, const std::string& holder) {
  if (const std::optional<std::string> pointer = pointerOf(obstacle))
    return {SourcePlace(), isMember(*pointer) ? "" : holder, *pointer};
  // Two callers may word the obstacle of one loop differently.
  return {obstacle.place, "", obstacle.place.column != 0 ? "" : obstacle.message};
}

/// Each obstacle once, with the functions that list it in place of those that it blocks.
std::vector<RootCause> listedCauses(const Report& report) {
  std::vector<RootCause> causes;
  std::map<Identity, std::size_t> numbers;
  for (std::size_t index = 0; index < report.functions.size(); ++index)
    for (const Remark& obstacle : report.functions[index].obstacles) {
      if (obstacle.kind == calleeKind) continue;
      const std::string& holder =
          obstacle.calls.empty() ? report.functions[index].name : obstacle.calls.back().first;
      const auto [entry, isNew] = numbers.try_emplace(identityOf(obstacle, holder), causes.size());
      RootCause& cause = isNew ? causes.emplace_back() : causes[entry->second];
      // The first place, in the words of the function that holds it.
      if (isNew || (obstacle.calls.empty() && obstacle.place <= cause.obstacle.place)) {
        cause.obstacle = {obstacle.place, obstacle.kind, obstacle.message, obstacle.help, {}};
        cause.function = holder;
      }
      cause.blocked.push_back(index);
    }
  return causes;
}

} // namespace

std::vector<RootCause> rankedCauses(const Report& report) {
  const Successors heirs = heirsIn(report);
  std::vector<RootCause> causes = listedCauses(report);
  std::vector<std::size_t> causeCounts(heirs.size());
  for (RootCause& cause : causes) {
    const std::vector<bool> isReached = reachedFrom(heirs, {cause.blocked.begin(), cause.blocked.end()});
    cause.blocked.clear();
    for (std::size_t index = 0; index < heirs.size(); ++index)
      if (isReached[index] && !report.functions[index].worstCase().headline) {
        cause.blocked.push_back(index);
        ++causeCounts[index];
      }
  }
  std::erase_if(causes, [](const RootCause& cause) { return cause.blocked.empty(); });
  for (RootCause& cause : causes)
    for (const std::size_t index : cause.blocked) cause.soleCount += causeCounts[index] == 1 ? 1 : 0;
  std::ranges::stable_sort(causes, std::greater(), [](const RootCause& cause) {
    return std::pair(cause.blocked.size(), cause.soleCount);
  });
  return causes;
}

std::optional<Remedy> remedyFor(const RootCause& cause) {
  if (const std::optional<std::string> pointer = pointerOf(cause.obstacle)) {
    std::string quoted;
    for (const char c : *pointer) quoted.append(c == '\'' ? 2 : 1, c);
    return Remedy{"indirect-calls",
                  fmt::format("{{{}call: '{}', targets: [TARGET]}}",
                              isMember(*pointer) ? "" : "function: " + cause.function + ", ", quoted)};
  }
  const std::string& kind = cause.obstacle.kind;
  if (cause.obstacle.place.column == 0 || (kind != "loop" && kind != "unknown-limit" && kind != "wrap"))
    return std::nullopt;
  return Remedy{"", "tickbound_loop_bound(LIMIT);"};
}

std::vector<const Function*> dearestFunctions(const Report& report) {
  std::vector<std::tuple<GrowthRank, Rational, const Function*>> ranked;
  for (const Function& function : report.functions) {
    const std::optional<Headline>& headline = function.worstCase().headline;
    if (!headline || headline->value.expr.isZero()) continue;
    // Any one value orders the bounds of one class.
    Point point;
    for (const Input& input : function.inputs) point[input.id] = 100;
    const auto figure = valueAt({headline->value, {}, {}, {}}, Side::Upper, point);
    ranked.emplace_back(function.worstCase().rank(), figure.value_or(0), &function);
  }
  std::ranges::stable_sort(ranked, std::greater(),
                           [](const auto& item) { return std::tie(std::get<0>(item), std::get<1>(item)); });
  std::vector<const Function*> functions;
  for (const auto& item : ranked) functions.push_back(std::get<2>(item));
  return functions;
}

} // namespace tickbound::results
