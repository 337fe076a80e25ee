#include "reports/obstacle_lister.h"

#include "bounds/results/root_causes.h"
#include "reports/overview.h"

#include <fmt/format.h>

namespace tickbound::reports {

ObstacleLister::ObstacleLister(const results::Report& report) : repeats_(!isProject(report)) {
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
  return text + fmt::format("  {:<11} {}\n", "blocked by",
                            terminal.paint(Ink::Yellow,
                                           fmt::format("{}obstacles in {}", text.empty() ? "" : "further ",
                                                       fmt::join(callees, ", "))));
}

} // namespace tickbound::reports
