#include "reports/sarif.h"

#include "bounds/results/explanation.h"
#include "bounds/results/root_causes.h"
#include "reports/json_value.h"
#include "reports/sources.h"
#include "reports/verdicts.h"

#include <algorithm>
#include <cctype>
#include <filesystem>

#include <fmt/core.h>

namespace tickbound::reports {
namespace {

std::string uriOf(const std::string& file) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  // GitHub shows no result in a file that is named through a link.
  const fs::path whole = fs::weakly_canonical(fs::absolute(file, ignored), ignored);
  const fs::path relative = whole.lexically_relative(fs::current_path(ignored));
  const bool isInside = !relative.empty() && *relative.begin() != "..";
  std::string uri = isInside ? "" : "file://";
  for (const unsigned char c : (isInside ? relative : whole).string()) {
    if (std::isalnum(c) != 0 ||
        std::string_view("/._-~").find(static_cast<char>(c)) != std::string_view::npos)
      uri += static_cast<char>(c);
    else
      uri += fmt::format("%{:02X}", c);
  }
  return uri;
}

/// In a SARIF message, single braces mark placeholders.
Json message(std::string_view text) {
  std::string doubled;
  for (const char c : text) doubled.append(c == '{' || c == '}' ? 2 : 1, c);
  return {{"text", doubled}};
}

/// Of UTF-8 text, in the unit that SARIF's columns have by default.
std::size_t utf16Length(std::string_view text) {
  std::size_t length = 0;
  for (const unsigned char c : text) length += c >= 0xf0U ? 2 : (c & 0xc0U) != 0x80U ? 1 : 0;
  return length;
}

struct Rule {
  std::string id, level, title, description, help;
};

Rule obstacleRule(const std::string& kind) {
  return {"obstacle/" + kind, "warning", "No cost bound: " + kind,
          "tickbound could not prove a cost bound for all inputs because of this loop or call.",
          "The message names the cause. Change the code, annotate the loop, or state the missing fact in the "
          ".tickbound file."};
}

Rule budgetRule() {
  return {"budget", "error", "Over budget",
          "The function's worst-case cost could not be proved to stay within its budget.",
          "Make the function cheaper, or raise its budget in the .tickbound file."};
}

Rule assertionRule(results::Verdict verdict) {
  if (verdict == results::Verdict::Violated)
    return {"assertion/violated", "error", "Assertion fails",
            "tickbound found and replayed a run that fails this assertion.",
            "The message gives the inputs and the choices of that run."};
  return {"assertion/unknown", "warning", "Assertion not proved",
          "tickbound could neither prove this assertion nor find a run that fails it.",
          "State what the inputs meet with `tickbound_assume`, or check the assertion from another entry."};
}

class SarifWriter {
public:
  std::string write(const results::Report& report) {
    std::set<std::tuple<SourcePlace, std::string, std::string>> seen;
    // An obstacle is told once: for the function that holds it, if that was reported.
    for (const bool isOwn : {true, false})
      for (const results::Function& function : report.functions)
        for (const Remark& obstacle : function.obstacles)
          if (obstacle.calls.empty() == isOwn && obstacle.kind != results::calleeKind &&
              seen.emplace(obstacle.place, obstacle.kind, obstacle.message).second)
            addObstacle(function, obstacle);
    for (const results::Function& function : report.functions)
      for (const results::BudgetVerdict& verdict : function.budgets)
        if (!verdict.holds) addBudget(function, verdict);
    // Code scanning would open an alert for a proved one too.
    if (report.assertions)
      for (const results::Assertion& assertion : *report.assertions)
        if (assertion.verdict != results::Verdict::Proved) addAssertion(assertion);

    Json notifications = Json::array();
    for (const Remark& error : report.errors) {
      notifications.push_back({{"level", "error"}, {"message", message(error.message)}});
      if (!error.place.file.empty()) notifications.back()["locations"] = Json::array({location(error.place)});
    }
    // A file that could not be read has its notification, and does not void the results of the others.
    const bool hasFindings = !report.functions.empty() || (report.assertions && !report.assertions->empty());
    const Json invocation{{"executionSuccessful", report.errors.empty() || hasFindings},
                          {"toolExecutionNotifications", notifications}};
    const Json run{
        {"tool",
         {{"driver",
           {{"name", "tickbound"}, {"semanticVersion", results::toolVersion()}, {"rules", rules_}}}}},
        {"columnKind", "utf16CodeUnits"},
        {"invocations", Json::array({invocation})},
        {"results", results_}};
    return serialized({{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
                       {"version", "2.1.0"},
                       {"runs", Json::array({run})}});
  }

private:
  Json location(const SourcePlace& place, const std::string& note = "") {
    const unsigned line = std::max(place.line, 1U);
    const std::size_t column = utf16Length(sources_.textBefore(place)) + 1;
    const Json region{{"startLine", line},
                      {"startColumn", column},
                      {"endLine", line},
                      {"endColumn", std::max(column, utf16Length(sources_.line(place).value_or(""))) + 1}};
    Json result{
        {"physicalLocation", {{"artifactLocation", {{"uri", uriOf(place.file)}}}, {"region", region}}}};
    if (!note.empty()) result["message"] = message(note);
    return result;
  }

  Json& add(const Rule& rule, const SourcePlace& place, const std::string& text) {
    const auto [entry, isNew] = ruleIndexes_.try_emplace(rule.id, rules_.size());
    if (isNew)
      rules_.push_back({{"id", rule.id},
                        {"shortDescription", message(rule.title)},
                        {"fullDescription", message(rule.description)},
                        {"help", message(rule.help)},
                        {"defaultConfiguration", {{"level", rule.level}}}});
    results_.push_back({{"ruleId", rule.id},
                        {"ruleIndex", entry->second},
                        {"level", rule.level},
                        {"message", message(text)},
                        {"locations", Json::array({location(place)})}});
    return results_.back();
  }

  void addObstacle(const results::Function& function, const Remark& obstacle) {
    const std::string help = obstacle.help.empty() ? "" : " Help: " + obstacle.help + ".";
    Json& result =
        add(obstacleRule(obstacle.kind), obstacle.place.file.empty() ? function.place : obstacle.place,
            fmt::format("In `{}`: {}.{}", function.name, obstacle.message, help));
    addCalls(result, obstacle.calls);
  }

  void addBudget(const results::Function& function, const results::BudgetVerdict& verdict) {
    // A pull request shows an alert only on a line that it changed.
    const results::Part* blamed = results::lastOwnPart(function.explanation.leading);
    // The leading term says nothing of a budget under another metric.
    const bool isBlamed =
        blamed != nullptr && verdict.message.ends_with(results::blameText(function.explanation.leading));
    add(budgetRule(), isBlamed ? blamed->place : function.place, verdict.message)["relatedLocations"] =
        Json::array({location(verdict.place, "the budget")});
  }

  void addAssertion(const results::Assertion& assertion) {
    Json& result = add(assertionRule(assertion.verdict), assertion.place,
                       fmt::format("In `{}`, {}: {}.", assertion.function,
                                   results::toString(assertion.verdict), explanation(assertion)));
    addCalls(result, assertion.witness.calls);
  }

  void addCalls(Json& result, const std::vector<std::pair<std::string, SourcePlace>>& calls) {
    for (const auto& [callee, site] : calls) {
      Json call = location(site, "the call of `" + callee + "`");
      call["id"] = result["relatedLocations"].size();
      result["relatedLocations"].push_back(std::move(call));
    }
  }

  Sources sources_;
  Json rules_ = Json::array();
  Json results_ = Json::array();
  std::map<std::string, std::size_t> ruleIndexes_;
};

} // namespace

std::string toSarif(const results::Report& report) { return SarifWriter().write(report); }

} // namespace tickbound::reports
