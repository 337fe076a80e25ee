#include "measure/formats.h"

#include "reports/html.h"
#include "reports/json_value.h"
#include "reports/terminal.h"

#include <array>

#include <fmt/format.h>

namespace tickbound::measure {
namespace {

struct Totals {
  std::size_t called = 0, checked = 0, loops = 0, broken = 0;
  std::uint64_t calls = 0, checkedCalls = 0;

  explicit Totals(const std::vector<Evidence>& all) {
    for (const Evidence& evidence : all) {
      called += evidence.calls > 0 ? 1 : 0;
      checked += evidence.checkedCalls > 0 ? 1 : 0;
      loops += evidence.checkedLoops;
      broken += evidence.broken.size();
      calls += evidence.calls;
      checkedCalls += evidence.checkedCalls;
    }
  }
};

std::string atInputs(const results::Function& function, const Point& point) {
  std::vector<std::string> values;
  for (const results::Input& input : function.inputs)
    if (const auto found = point.find(input.id); found != point.end())
      values.push_back(input.source + " = " + found->second.toString());
  return values.empty() ? "" : fmt::format(" at {}", fmt::join(values, ", "));
}

Remark breach(const results::Function& function, const BrokenBound& broken) {
  const Observation& run = broken.example;
  const std::string what =
      broken.loop
          ? fmt::format("a loop of `{}` ran {} times", function.name, run.measured.toString())
          : fmt::format("`{}` {} {}", function.name,
                        broken.name.starts_with("final") ? "returned at a cost of" : "reached a cost of",
                        run.measured.toString());
  std::set<std::string> kinds;
  for (const Remark& assumption : function.assumptions) kinds.insert(assumption.kind);
  return {
      broken.loop.value_or(function.place),
      "broken-bound",
      fmt::format("{}{}, but its bound `{}` is {}{}", what, atInputs(function, run.inputs), broken.name,
                  run.bound.toString(),
                  broken.inputs > 1 ? fmt::format("; {} inputs break it", broken.inputs) : ""),
      (kinds.empty() ? "" : fmt::format("the bound assumes {}; ", fmt::join(kinds, ", "))) +
          "if the run keeps the assumptions, has no undefined behaviour and was built with the flags of the "
          "analysis, the bound is false: please report it",
      {}};
}

std::string shareOf(const Observation& run) {
  if (run.bound.sign() <= 0) return run.measured > run.bound ? "over" : "100%";
  const Rational percent = run.measured * 100 / run.bound;
  if (percent.sign() > 0 && percent < 1) return "<1%";
  return (percent > 100 ? percent.ceil() : percent.floor()).toString() + "%";
}

std::string dearestRun(const Evidence& evidence) {
  const results::Function& function = *evidence.function;
  if (const auto& run = evidence.dearest)
    return run->measured.toString() + " of " + run->bound.toString() + atInputs(function, run->inputs);
  if (!evidence.highestPeak) return "no call was recorded to its end";
  const results::Bound& worst = function.worstCase();
  return evidence.highestPeak->toString() + (hasConfiguredCosts(function) ? ", without the configured costs"
                                             : worst.formula              ? ", at inputs that were not read"
                                             : worst.cases.empty()        ? ", with no bound"
                                                                   : ", where no case is known to apply");
}

std::string tableOf(const std::vector<Evidence>& all, const reports::Terminal& terminal) {
  using Row = std::array<std::string, 5>;
  std::vector<Row> rows{{"function", "calls", "checked", "nearest", "dearest call"}};
  for (const Evidence& evidence : all)
    if (evidence.calls > 0)
      rows.push_back({evidence.function->name, std::to_string(evidence.calls),
                      std::to_string(evidence.checkedCalls),
                      evidence.nearest ? shareOf(*evidence.nearest) : "-", dearestRun(evidence)});
  std::array<std::size_t, 4> widths{};
  for (const Row& row : rows)
    for (std::size_t column = 0; column < widths.size(); ++column)
      widths[column] = std::max(widths[column], row[column].size());
  std::string text;
  for (const Row& row : rows)
    text += terminal.paint(text.empty() ? reports::Ink::Bold : reports::Ink::Plain,
                           fmt::format("{:<{}}  {:>{}}  {:>{}}  {:>{}}  {}", row[0], widths[0], row[1],
                                       widths[1], row[2], widths[2], row[3], widths[3], row[4])) +
            "\n";
  return text;
}

reports::Json jsonOf(const std::optional<Observation>& run) {
  if (!run) return nullptr;
  reports::Json inputs = reports::Json::object();
  for (const auto& [id, value] : run->inputs) inputs[id] = reports::jsonInteger(value);
  return {{"measured", reports::jsonInteger(run->measured)},
          {"bound", reports::jsonInteger(run->bound)},
          {"inputs", std::move(inputs)}};
}

reports::Json jsonOf(const Evidence& evidence) {
  reports::Json broken = reports::Json::array();
  for (const BrokenBound& bound : evidence.broken)
    broken.push_back(
        {{"name", bound.name},
         {"loop", bound.loop ? reports::Json{{"file", bound.loop->file}, {"line", bound.loop->line}}
                             : reports::Json()},
         {"example", jsonOf(bound.example)},
         {"distinct_inputs", bound.inputs}});
  const results::Function& function = *evidence.function;
  return {{"name", function.name},
          {"file", function.place.file},
          {"line", function.place.line},
          {"calls", evidence.calls},
          {"checked_calls", evidence.checkedCalls},
          {"checked_loops", evidence.checkedLoops},
          {"highest_peak", reports::jsonInteger(evidence.highestPeak)},
          {"dearest", jsonOf(evidence.dearest)},
          {"nearest", jsonOf(evidence.nearest)},
          {"broken", std::move(broken)}};
}

} // namespace

std::vector<Remark> breaches(const std::vector<Evidence>& evidence) {
  std::vector<Remark> remarks;
  for (const Evidence& item : evidence)
    for (const BrokenBound& broken : item.broken) remarks.push_back(breach(*item.function, broken));
  return remarks;
}

std::string toText(const std::vector<Evidence>& evidence, bool hasColour) {
  reports::Terminal terminal(hasColour);
  const Totals totals(evidence);
  std::string text = tableOf(evidence, terminal) + "\n";
  for (const Remark& remark : breaches(evidence))
    text += terminal.diagnostic(remark, "broken", reports::Ink::Red) + "\n";
  text += fmt::format("{} of {} ran. The worst case was checked for {} of them, in {} of {}; so {} {}.\n",
                      totals.called, reports::counted(evidence.size(), "function"), totals.checked,
                      totals.checkedCalls, reports::counted(totals.calls, "call"),
                      totals.loops == 1 ? "was" : "were", reports::counted(totals.loops, "loop"));
  return text +
         (totals.broken == 0
              ? terminal.paint(reports::Ink::Green, "No bound is broken.")
              : terminal.paint(reports::Ink::Red, reports::counted(totals.broken, "bound") + " broken.")) +
         "\n";
}

std::string toJson(const std::vector<Evidence>& evidence, const std::string& metric) {
  const Totals totals(evidence);
  reports::Json json = reports::jsonEnvelope(metric);
  json["totals"] = {{"functions", evidence.size()},         {"called_functions", totals.called},
                    {"checked_functions", totals.checked},  {"calls", totals.calls},
                    {"checked_calls", totals.checkedCalls}, {"checked_loops", totals.loops},
                    {"broken_bounds", totals.broken}};
  json["measurements"] = reports::Json::array();
  for (const Evidence& item : evidence) json["measurements"].push_back(jsonOf(item));
  return reports::serialized(json);
}

std::string toHtml(const std::vector<Evidence>& evidence, const results::Report& report) {
  constexpr std::size_t mostRuns = 200; // of a function; a plot shows no more dots apart
  std::vector<std::vector<reports::MeasuredRun>> runs;
  for (const Evidence& item : evidence) {
    std::vector<reports::MeasuredRun> all;
    for (const Observation& run : item.observations) all.push_back({run.inputs, run.measured});
    // An even sample by cost, which has the dearest.
    std::ranges::stable_sort(all, std::greater(), &reports::MeasuredRun::cost);
    runs.emplace_back();
    for (std::size_t index = 0, count = std::min(all.size(), mostRuns); index < count; ++index)
      runs.back().push_back(all[index * all.size() / count]);
  }
  return reports::toHtml(report, runs);
}

} // namespace tickbound::measure
