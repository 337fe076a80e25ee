#include "bounds/results/root_causes.h"

#include "bounds/results/evaluate.h"
#include "bounds/results/function_index.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::results {
namespace {

/// For each list of obstacles, those that refer to it.
Successors heirsIn(const ObstacleLists& lists) {
  Successors heirs(lists.all().size());
  for (NodeId heir = 0; heir < heirs.size(); ++heir)
    for (const Remark& obstacle : *lists.all()[heir].obstacles)
      if (const std::optional<std::size_t> list = lists.referredToBy(obstacle)) heirs[*list].push_back(heir);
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
std::vector<RootCause> listedCauses(const ObstacleLists& lists) {
  std::vector<RootCause> causes;
  std::map<Identity, std::size_t> numbers;
  for (std::size_t index = 0; index < lists.all().size(); ++index)
    for (const Remark& obstacle : *lists.all()[index].obstacles) {
      if (obstacle.kind == calleeKind) continue;
      const std::string& holder =
          obstacle.calls.empty() ? *lists.all()[index].name : obstacle.calls.back().first;
      const auto [entry, isNew] = numbers.try_emplace(identityOf(obstacle, holder), causes.size());
      RootCause& cause = isNew ? causes.emplace_back() : causes[entry->second];
      // The first place, in the words of the function that holds it.
      const bool isOwn = obstacle.calls.empty() &&
                         (obstacle.kind != "recursion" || obstacle.place == *lists.all()[index].place);
      if (isNew || (isOwn && obstacle.place <= cause.obstacle.place)) {
        cause.obstacle = {obstacle.place, obstacle.kind, obstacle.message, obstacle.help, {}};
        cause.function = holder;
      }
      cause.blocked.push_back(index);
    }
  return causes;
}

std::string singleQuoted(const std::string& text) {
  std::string quoted = "'";
  for (const char c : text) quoted.append(c == '\'' ? 2 : 1, c);
  return quoted + "'";
}

/// An entry counts the function's loops, so without their list only the annotation is safe.
Remedy remedyForLoop(const SourcePlace& place, const Function* holder) {
  if (holder == nullptr || std::ranges::count(holder->loops, place, &Loop::place) != 1)
    return {"", "tickbound_loop_bound(LIMIT);"};
  const auto number = std::ranges::find(holder->loops, place, &Loop::place) - holder->loops.begin() + 1;
  return {"loops", fmt::format("{{function: {}, loop: {}, max: LIMIT}}", holder->name, number)};
}

std::optional<Remedy> remedyForRecursion(const RootCause& cause, const Function* holder,
                                         const std::string& metric) {
  if (metric == "stack") return Remedy{"recursion", "{function: " + cause.function + ", depth: DEPTH}"};
  if (holder == nullptr || std::ranges::count(holder->unknowns, "activations", &Unknown::kind) != 1)
    return std::nullopt;
  const Unknown& count = *std::ranges::find(holder->unknowns, "activations", &Unknown::kind);
  return Remedy{"unknowns",
                fmt::format("{{name: {}, metric: {}, max: LIMIT}}", count.source, singleQuoted(metric))};
}

/// `holder` is the cause's function, if the report has it.
std::optional<Remedy> remedyFor(const RootCause& cause, const Function* holder, const std::string& metric) {
  if (const std::optional<std::string> pointer = pointerOf(cause.obstacle))
    return Remedy{"indirect-calls",
                  fmt::format("{{{}call: {}, targets: [TARGET]}}",
                              isMember(*pointer) ? "" : "function: " + cause.function + ", ",
                              singleQuoted(*pointer))};
  const std::string& kind = cause.obstacle.kind;
  // Under `stack`, a function may list the recursion of a callee without the calls that lead there.
  if (kind == "recursion" && (holder == nullptr || holder->place == cause.obstacle.place))
    return remedyForRecursion(cause, holder, metric);
  if (cause.obstacle.place.column == 0 || (kind != "loop" && kind != "unknown-limit" && kind != "wrap"))
    return std::nullopt;
  return remedyForLoop(cause.obstacle.place, holder);
}

} // namespace

std::vector<RootCause> rankedCauses(const Report& report) {
  const ObstacleLists lists(report);
  const Successors heirs = heirsIn(lists);
  std::vector<RootCause> causes = listedCauses(lists);
  std::vector<std::size_t> causeCounts(heirs.size());
  for (RootCause& cause : causes) {
    const std::vector<bool> isReached = reachedFrom(heirs, {cause.blocked.begin(), cause.blocked.end()});
    cause.blocked.clear();
    for (std::size_t index = 0; index < report.functions.size(); ++index)
      if (isReached[index] && !report.functions[index].worstCase().headline) {
        cause.blocked.push_back(index);
        ++causeCounts[index];
      }
  }
  std::erase_if(causes, [](const RootCause& cause) { return cause.blocked.empty(); });
  const FunctionIndex functions(report);
  for (RootCause& cause : causes) {
    for (const std::size_t index : cause.blocked) cause.soleCount += causeCounts[index] == 1 ? 1 : 0;
    cause.remedy =
        remedyFor(cause, functions.calledFrom(cause.obstacle.place, cause.function), report.metric);
  }
  std::ranges::stable_sort(causes, std::greater(), [](const RootCause& cause) {
    return std::pair(cause.blocked.size(), cause.soleCount);
  });
  return causes;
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
