#include "reports/html.h"

#include "bounds/results/explanation.h"
#include "bounds/results/root_causes.h"
#include "reports/json_value.h"
#include "reports/sources.h"
#include "reports/verdicts.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <span>
#include <unordered_map>

#include <fmt/format.h>

namespace tickbound::reports {
namespace {

/// reports/html/page.html, with its style and scripts filled in by the build.
constexpr std::string_view page =
#include "page.inc"
    ;
constexpr std::string_view dataMarker = "REPORT_DATA";
constexpr std::size_t mostCauses = 50;

/// A JSON array that holds each distinct value once, since callers repeat their callees' remarks. A list is
/// written as 0 and the indexes of its items, and an object as the index of its list of keys and those of its
/// values: `["0 1z 2"]`, in base 36. The last entry is the whole.
class ValueTable {
public:
  ValueTable() { add(Json()); }

  std::size_t add(const Json& value) {
    if (value.is_primitive()) return indexOf(value.dump(-1, ' ', false, Json::error_handler_t::replace));
    std::vector<std::size_t> keys{0};
    std::vector<std::size_t> entry{0};
    for (auto item = value.begin(); item != value.end(); ++item) {
      // The page sets formulas from their `expr`.
      if (value.is_object() && value.contains("expr") && (item.key() == "text" || item.key() == "when_text"))
        continue;
      if (value.is_object()) keys.push_back(add(item.key()));
      entry.push_back(add(*item));
    }
    if (value.is_object()) entry.front() = indexOf(keys);
    return indexOf(entry);
  }

  [[nodiscard]] std::string text() const { return "[" + entries_ + "]"; }

private:
  std::size_t indexOf(const std::vector<std::size_t>& entry) {
    std::vector<std::string> numerals;
    for (const std::size_t index : entry) {
      std::array<char, 16> digits{};
      numerals.emplace_back(digits.data(), std::to_chars(digits.begin(), digits.end(), index, 36).ptr);
    }
    return indexOf(fmt::format("[\"{}\"]", fmt::join(numerals, " ")));
  }

  std::size_t indexOf(std::string entry) {
    const auto [known, isNew] = indexes_.try_emplace(std::move(entry), indexes_.size());
    if (isNew) entries_ += (entries_.empty() ? "" : ",") + known->first;
    return known->second;
  }

  std::unordered_map<std::string, std::size_t> indexes_;
  std::string entries_;
};

/// Whole files where functions are reported, and single lines elsewhere.
void addSources(Json& data, const results::Report& report) {
  std::set<std::string> files;
  std::set<SourcePlace> quoted;
  for (const results::Function& function : report.functions) {
    files.insert(function.place.file);
    for (const Remark& obstacle : function.obstacles) quoted.insert(obstacle.place);
    for (const results::Part& part : function.explanation.leading) quoted.insert(part.place);
  }
  for (const results::Callee& callee : report.callees)
    for (const Remark& obstacle : callee.obstacles) quoted.insert(obstacle.place);
  if (report.assertions)
    for (const results::Assertion& assertion : *report.assertions) quoted.insert(assertion.place);
  Sources sources;
  Json texts = Json::array();
  for (const std::string& file : files)
    if (const std::vector<std::string>& lines = sources.lines(file); !lines.empty())
      texts.push_back(Json::array({file, fmt::to_string(fmt::join(lines, "\n"))}));
  Json quotes = Json::array();
  for (const SourcePlace& place : quoted)
    if (const auto line = files.contains(place.file) ? std::nullopt : sources.line(place))
      quotes.push_back(Json::array({results::toString(place), *line}));
  data["sources"] = std::move(texts);
  data["quotes"] = std::move(quotes);
}

/// Numbers the classes of growth in their order. A function with no closed bound has none.
void addRanks(Json& functions, const results::Report& report) {
  std::map<GrowthRank, std::vector<std::size_t>> classes;
  for (std::size_t index = 0; index < report.functions.size(); ++index)
    if (const results::Bound& worst = report.functions[index].worstCase(); worst.headline)
      classes[worst.rank()].push_back(index);
  for (std::size_t rank = 0; const auto& members : classes) {
    for (const std::size_t index : members.second) functions[index]["rank"] = rank;
    ++rank;
  }
}

void addRuns(Json& functions, const std::vector<std::vector<MeasuredRun>>& runs) {
  for (std::size_t index = 0; index < runs.size(); ++index)
    for (const MeasuredRun& run : runs[index]) {
      Json at = Json::object();
      for (const auto& [id, value] : run.at) at[id] = value.toString();
      functions[index]["runs"].push_back({{"at", std::move(at)}, {"cost", run.cost.toString()}});
    }
}

void addOverview(Json& data, const results::Report& report) {
  const std::vector<results::RootCause> causes = results::rankedCauses(report);
  data["cause_count"] = causes.size();
  Json& shown = data["causes"] = Json::array();
  for (const results::RootCause& cause : std::span(causes).first(std::min(causes.size(), mostCauses)))
    shown.push_back({{"message", cause.obstacle.message},
                     {"help", cause.obstacle.help},
                     {"file", cause.obstacle.place.file},
                     {"line", cause.obstacle.place.line},
                     {"function", cause.function},
                     {"blocked", cause.blocked},
                     {"sole_count", cause.soleCount},
                     {"remedy", cause.remedy.value_or(results::Remedy()).toString()}});
  Json& dearest = data["dearest"] = Json::array();
  for (const results::Function* function : results::dearestFunctions(report))
    dearest.push_back(function - report.functions.data());
  for (std::size_t index = 0; report.assertions && index < report.assertions->size(); ++index)
    data["assertions"][index]["message"] = explanation(report.assertions->at(index));
}

} // namespace

std::string toHtml(const results::Report& report, const std::vector<std::vector<MeasuredRun>>& runs) {
  Json data = jsonReport(report);
  data["limits_parts"] = results::limitsParts(report.metric);
  addSources(data, report);
  addRanks(data["functions"], report);
  addOverview(data, report);
  addRuns(data["functions"], runs);
  ValueTable table;
  table.add(data);

  const std::size_t marker = page.find(dataMarker);
  std::string html(page.substr(0, marker));
  // Without a `<`, no text can end the script element that holds the data.
  for (const char c : table.text()) html += c == '<' ? std::string_view("\\u003c") : std::string_view(&c, 1);
  return html.append(page.substr(marker + dataMarker.size()));
}

} // namespace tickbound::reports
