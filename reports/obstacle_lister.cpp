#include "reports/obstacle_lister.h"

#include "reports/overview.h"

#include <fmt/format.h>

namespace tickbound::reports {

ObstacleLister::ObstacleLister(const results::Report& report, bool showsAll)
    : lists_(report), showsAll_(showsAll), repeats_(showsAll || !isProject(report)) {
  for (const results::Function& function : report.functions)
    for (const Remark& obstacle : function.obstacles)
      if (obstacle.calls.empty()) told_.emplace(obstacle.place, obstacle.message);
}

std::string ObstacleLister::of(const results::Function& function, Terminal& terminal) {
  std::string text;
  std::set<std::string> callees;
  for (const Remark& obstacle : function.obstacles) {
    if (obstacle.calls.empty() || (obstacle.kind != results::calleeKind &&
                                   (repeats_ || told_.emplace(obstacle.place, obstacle.message).second)))
      text += terminal.diagnostic(obstacle, "obstacle", Ink::Yellow, "  ");
    else
      callees.insert(obstacle.calls.front().first);
  }
  if (callees.empty()) return text;
  std::string rest = text.empty() ? "obstacles" : "further obstacles";
  std::string hint;
  if (repeats_) {
    const auto [further, isPartial] = lists_.beyond(function);
    if (showsAll_)
      for (const Remark& obstacle : further)
        text += terminal.diagnostic(obstacle, "obstacle", Ink::Yellow, "  ");
    const bool hidesSome = !showsAll_ && !further.empty();
    if (!hidesSome && !isPartial) return text;
    if (hidesSome) {
      rest = (isPartial ? "at least " : "") + counted(further.size(), "further obstacle");
      hint = terminal.paint(Ink::Faint, "  (--obstacles)");
    }
  }
  return text +
         fmt::format("  {:<11} {}{}\n", "blocked by",
                     terminal.paint(Ink::Yellow, fmt::format("{} in {}", rest, fmt::join(callees, ", "))),
                     hint);
}

} // namespace tickbound::reports
