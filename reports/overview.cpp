#include "reports/overview.h"

#include "bounds/results/root_causes.h"
#include "reports/text.h"

#include <algorithm>
#include <span>

#include <fmt/core.h>

namespace tickbound::reports {
namespace {

constexpr std::size_t mostDearest = 10;
constexpr std::size_t mostCauses = 5;

std::string dearestText(const results::Report& report, const Terminal& terminal) {
  const std::vector<const results::Function*> all = results::dearestFunctions(report);
  if (all.empty()) return {};
  const auto shown = std::span(all).first(std::min(all.size(), mostDearest));
  std::size_t width = 0;
  for (const results::Function* function : shown) width = std::max(width, function->name.size());
  std::string text = "\n" + terminal.paint(Ink::Bold, "Dearest closed bounds") + "\n";
  for (const results::Function* function : shown)
    text +=
        fmt::format("  {}  {}  {}\n", terminal.paint(Ink::Plain, fmt::format("{:{}}", function->name, width)),
                    terminal.paint(Ink::Green, results::growthLabel(function->worstCase())),
                    terminal.paint(Ink::Faint, results::toString(function->place)));
  return text;
}

std::string causesText(const results::Report& report, Terminal& terminal) {
  const std::vector<results::RootCause> all = results::rankedCauses(report);
  if (all.empty()) return {};
  const auto shown = std::span(all).first(std::min(all.size(), mostCauses));
  std::string text = fmt::format(
      "\n{}\n", terminal.paint(Ink::Bold, fmt::format("Commonest causes of no closed bound ({} of {})",
                                                      shown.size(), all.size())));
  for (const results::RootCause& cause : shown) {
    const std::string label = "blocks " + counted(cause.blocked.size(), "function") +
                              (cause.soleCount > 0 ? fmt::format(", {} by itself", cause.soleCount) : "");
    text += terminal.diagnostic(cause.obstacle, label, Ink::Yellow, "  ");
    if (const auto& remedy = cause.remedy)
      text += fmt::format("    {}: {}\n", terminal.paint(Ink::Cyan, "paste"),
                          terminal.paint(Ink::Plain, remedy->toString()));
  }
  return text;
}

} // namespace

bool isProject(const results::Report& report) {
  constexpr std::size_t fewestFunctions = 20;
  return report.functions.size() >= fewestFunctions;
}

std::string overview(const results::Report& report, Terminal& terminal) {
  if (!isProject(report)) return {};
  return summary(report) + "\n" + dearestText(report, terminal) + causesText(report, terminal);
}

} // namespace tickbound::reports
