#include "reports/verdicts.h"

#include "reports/terminal.h"

#include <algorithm>

#include <fmt/format.h>

namespace tickbound::reports {
namespace {

constexpr std::size_t mostChoicesShown = 12;

std::string describe(const results::Choice& choice) {
  const std::string value = choice.value.toString();
  if (choice.kind == "call")
    return fmt::format("{}() = {} on line {}", choice.source, value, choice.place.line);
  if (choice.kind == "allocation")
    return fmt::format("{} {} on line {}", choice.source, choice.value.isZero() ? "succeeds" : "fails",
                       choice.place.line);
  if (choice.kind == "null") return choice.source + (choice.value.isZero() ? " != NULL" : " == NULL");
  if (choice.kind == "input") return fmt::format("{} = {}", choice.source, value);
  return fmt::format("{} {} = {} on line {}", choice.kind, choice.source, value, choice.place.line);
}

std::string describeFailure(const results::Assertion& assertion) {
  if (assertion.witness.choices.empty()) return fmt::format("the run of `{}` fails it", assertion.entry);
  return fmt::format("a run of `{}` fails it with {}", assertion.entry,
                     choicesText(assertion.witness.choices));
}

std::string assertionText(const results::Assertion& assertion, const TextOptions& options,
                          Terminal& terminal) {
  if (assertion.verdict != results::Verdict::Proved)
    return terminal.diagnostic({assertion.place, "", explanation(assertion), "", assertion.witness.calls},
                               results::toString(assertion.verdict),
                               assertion.verdict == results::Verdict::Violated ? Ink::Red : Ink::Yellow);
  std::string text =
      fmt::format("{}: {}: {}\n", terminal.paint(Ink::Bold, results::toString(assertion.place)),
                  terminal.paint(Ink::Green, "proved"), terminal.paint(Ink::Plain, explanation(assertion)));
  std::set<std::string> kinds;
  for (const Remark& assumption : assertion.assumptions) {
    if (options.showsAssumptions)
      text += terminal.diagnostic(assumption, "assumed", Ink::Cyan, "  ");
    else
      kinds.insert(assumption.kind);
  }
  if (kinds.empty()) return text;
  return text +
         terminal.paint(Ink::Faint, fmt::format("  assumes {}  (--assumptions)", fmt::join(kinds, ", "))) +
         "\n";
}

std::vector<std::string> hullLines(const results::Hull& hull, bool showsCases) {
  // The bounds name the same variable for its value on entry.
  const std::string name =
      hull.expression.starts_with("the ") ? hull.expression.substr(4) : hull.expression + "'";
  const auto& [upper, lower] = hull.bounds;
  if (!hull.isReached) return {hull.isOnReturn ? "no run returns" : "no run gets here"};
  std::vector<std::string> lines;
  if (upper.formula && upper.formula == lower.formula) return {name + " == " + upper.formula->text};
  if (upper.formula || lower.formula)
    lines.push_back((lower.formula ? lower.formula->text + " <= " : "") + name +
                    (upper.formula ? " <= " + upper.formula->text : ""));
  for (const auto& [bound, relation] : {std::pair{&lower, ">="}, {&upper, "<="}})
    if (showsCases || !bound->formula)
      for (const results::Case& item : bound->cases)
        lines.push_back(fmt::format("{} {} {} when {}", name, relation, item.value.text, item.when.text));
  if (lines.empty()) lines.push_back("no bound on " + name);
  return lines;
}

} // namespace

std::string choicesText(const std::vector<results::Choice>& choices) {
  std::vector<std::string> shown;
  for (std::size_t index = 0; index < std::min(choices.size(), mostChoicesShown); ++index)
    shown.push_back(describe(choices[index]));
  if (choices.size() > shown.size())
    shown.push_back(fmt::format("and {} more (see --format json)", choices.size() - shown.size()));
  return fmt::to_string(fmt::join(shown, ", "));
}

std::string explanation(const results::Assertion& assertion) {
  if (assertion.verdict == results::Verdict::Unknown) return assertion.reason;
  if (assertion.verdict == results::Verdict::Violated) return describeFailure(assertion);
  if (assertion.method == "unreachable")
    return fmt::format("`{}` never calls `{}`", assertion.entry, assertion.function);
  return fmt::format("for all runs of `{}`, by {}", assertion.entry, assertion.method);
}

std::string tally(const std::vector<results::Assertion>& assertions) {
  const auto count = [&](results::Verdict verdict) {
    return std::ranges::count(assertions, verdict, &results::Assertion::verdict);
  };
  return fmt::format("{}: {} proved, {} violated, {} unknown", counted(assertions.size(), "assertion"),
                     count(results::Verdict::Proved), count(results::Verdict::Violated),
                     count(results::Verdict::Unknown));
}

std::string verdictsToText(const results::Report& report, const TextOptions& options) {
  Terminal terminal(options.hasColour);
  std::string text;
  std::string lastHeading;
  for (const results::Hull& hull : report.hulls) {
    const std::string heading = fmt::format(
        "{}: {} `{}`\n", terminal.paint(Ink::Bold, results::toString(hull.place)),
        terminal.paint(Ink::Cyan, hull.isOnReturn ? "summary of" : "hull in"), printable(hull.function));
    const bool isNew = std::exchange(lastHeading, heading) != heading;
    if (isNew) text += heading;
    if (isNew || hull.isReached)
      for (const std::string& line : hullLines(hull, options.showsCases))
        text += "  " + printable(line) + "\n";
  }
  if (report.assertions)
    for (const results::Assertion& assertion : *report.assertions)
      text += assertionText(assertion, options, terminal);
  return text;
}

} // namespace tickbound::reports
