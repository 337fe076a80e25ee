#include "reports/diff_formats.h"

#include "bounds/results/evaluate.h"
#include "bounds/results/explanation.h"
#include "reports/explanation.h"
#include "reports/json_value.h"
#include "reports/markdown.h"
#include "reports/terminal.h"
#include "reports/text.h"

#include <fmt/format.h>

namespace tickbound::reports {
namespace {

std::string tally(const checks::Diff& diff) {
  std::map<checks::Verdict, std::size_t> counts;
  for (const checks::Change& change : diff.changes) ++counts[change.verdict];
  std::vector<std::string> parts;
  for (const auto& [verdict, count] : counts) parts.push_back(fmt::format("{} {}", count, toString(verdict)));
  return fmt::format("{} in {}: {}", counted(diff.regressions(), "regression"),
                     counted(diff.changes.size(), "function"),
                     parts.empty() ? "nothing to compare" : fmt::to_string(fmt::join(parts, ", ")));
}

std::string withGrowth(const results::Bound& bound) {
  return results::worstCaseText(bound) + (bound.headline ? "  " + bound.headline->growth : "");
}

std::string exampleText(const checks::Example& example) {
  const auto figure = [](const std::optional<Rational>& value) {
    return value ? value->toString() : "no bound";
  };
  return fmt::format("from {} to {} at {}", figure(example.before), figure(example.after),
                     results::toString(example.point));
}

Ink inkOf(const checks::Change& change) {
  if (change.isRegression) return Ink::Red;
  return change.verdict == checks::Verdict::Cheaper || change.verdict == checks::Verdict::Gained
             ? Ink::Green
             : Ink::Yellow;
}

Json exampleJson(const checks::Example& example) {
  Json object{
      {"at", Json::object()}, {"old", jsonInteger(example.before)}, {"new", jsonInteger(example.after)}};
  for (const auto& [id, value] : example.point) object["at"][id] = jsonInteger(value);
  return object;
}

} // namespace

std::string toText(const checks::Diff& diff, bool hasColour) {
  Terminal terminal(hasColour);
  std::string text;
  for (const checks::Change& change : diff.changes) {
    if (change.verdict == checks::Verdict::Equal) continue;
    text += fmt::format("{}  {}  {}\n", terminal.paint(Ink::Bold, change.name),
                        terminal.paint(inkOf(change), toString(change.verdict) +
                                                          (change.isRegression ? ", a regression" : "")),
                        terminal.paint(Ink::Faint, results::toString(change.place)));
    if (change.before) text += "  was  " + terminal.paint(Ink::Plain, withGrowth(*change.before)) + "\n";
    if (change.after) text += "  now  " + terminal.paint(Ink::Plain, withGrowth(*change.after)) + "\n";
    if (change.example) text += "  " + terminal.paint(Ink::Plain, exampleText(*change.example)) + "\n";
    text += quotedParts(change.blame, "rises through", terminal) + "\n";
  }
  return text + terminal.paint(Ink::Bold, tally(diff)) + "\n";
}

std::string toJson(const checks::Diff& diff) {
  Json object = jsonEnvelope(diff.metric);
  object["regressions"] = diff.regressions();
  Json& changes = object["changes"] = Json::array();
  for (const checks::Change& change : diff.changes)
    changes.push_back({{"name", change.name},
                       {"file", change.place.file},
                       {"line", change.place.line},
                       {"verdict", toString(change.verdict)},
                       {"regression", change.isRegression},
                       {"old", change.before ? jsonBound(*change.before) : Json()},
                       {"new", change.after ? jsonBound(*change.after) : Json()},
                       {"example", change.example ? exampleJson(*change.example) : Json()},
                       {"blame", jsonParts(change.blame)}});
  return serialized(object);
}

std::string toMarkdown(const checks::Diff& diff) {
  const auto cell = [](const std::optional<results::Bound>& bound) {
    return bound ? markdown::worstCaseCell(*bound) : "";
  };
  std::vector<markdown::Row> rows;
  for (const checks::Change& change : diff.changes) {
    if (change.verdict == checks::Verdict::Equal) continue;
    const std::string verdict = toString(change.verdict);
    rows.push_back({markdown::code(change.name),
                    change.isRegression ? "**" + verdict + "** (regression)" : verdict, cell(change.before),
                    cell(change.after), change.example ? markdown::prose(exampleText(*change.example)) : "",
                    markdown::code(results::toString(change.place)),
                    markdown::prose(results::blameText(change.blame))});
  }
  markdown::Comment comment(
      fmt::format("### Worst cases in {}\n\n{}.\n", markdown::code(diff.metric), tally(diff)));
  comment.addTable({"Function", "Change", "Was", "Now", "For example", "Place", "Cause"}, rows, "change");
  return comment.text();
}

} // namespace tickbound::reports
