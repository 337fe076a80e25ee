#include "verification/search/c_test.h"

#include "analyzer/support/text.h"

#include <algorithm>

#include <fmt/format.h>

namespace tickbound::verification::search {
namespace {

constexpr std::string_view opening =
    R"(/* A run of {name} that costs {cost} under the metric {metric}, found by `tickbound explain`. */
#define main program_main
#include "{file}"
#undef main

/* The place may be const. */
#define SET(place, value) \
  __builtin_memcpy((void*)&(place), &(__typeof__(place)){{(__typeof__(place))(value)}}, sizeof(place))

)";

std::string literal(const Rational& value) {
  const Rational limit = Rational(2).pow(63);
  if (value == -limit) return "(" + (value + 1).toString() + " - 1)";
  return value.toString() + (value >= limit ? "u" : "");
}

/// The type without a `const`, spelt so that a name may follow it.
std::string assignableForm(const code::Type& type) {
  const bool isPlain = !type.isConst && type.name.find_first_of("([") == std::string::npos;
  return isPlain ? type.name : "__typeof__((" + type.name + ")0)";
}

/// Those that have the name of an integer parameter. A run chooses its parameters first.
std::vector<results::Choice> takeHiddenGlobals(const code::Function& function,
                                               std::vector<results::Choice>& choices) {
  std::vector<results::Choice> hidden;
  std::set<std::string> chosen;
  std::erase_if(choices, [&](const results::Choice& choice) {
    const bool isHidden =
        choice.kind == "input" &&
        std::ranges::count(function.parameters, choice.source, &code::Parameter::name) > 0 &&
        !chosen.insert(choice.source).second;
    if (isHidden) hidden.push_back(choice);
    return isHidden;
  });
  return hidden;
}

std::string assignments(const std::vector<results::Choice>& choices) {
  std::string text;
  for (const auto& [kind, source, place, value] : choices)
    if (kind == "input" || (kind == "null" && !value.isZero()))
      text += fmt::format("  SET({}, {});\n", source, kind == "input" ? literal(value) : "0");
  return text;
}

bool canBeSet(const Run& run) {
  std::set<std::string> sources;
  const auto isNamed = [&](const std::string& source) {
    return source.find(' ') == std::string::npos && sources.insert(source).second;
  };
  return std::ranges::all_of(run.pointees, isNamed, &Pointee::pointer) &&
         std::ranges::all_of(run.choices, [&](const results::Choice& choice) {
           return choice.kind == "input" ? isNamed(choice.source)
                                         : isAmongWords(choice.kind, "call null allocation");
         });
}

/// Bodies for the annotations, and for the calls that give the run's choices. Their names are given to the
/// assembler, so that they agree with any declaration.
std::string stubsFor(const code::Module& module, const Run& run) {
  std::map<std::string, std::vector<std::string>> results;
  std::set<std::string> annotations;
  for (const code::Function& function : module.functions) {
    if (function.candidates.empty() || module.functions[function.candidates.front()].isDefined) continue;
    if (function.name == "nondet" || function.name.starts_with("__VERIFIER_nondet_")) results[function.name];
    if (isAmongWords(function.name, "tick assume __VERIFIER_assume __VERIFIER_assert"))
      annotations.insert(function.name);
  }
  for (const results::Choice& choice : run.choices)
    if (choice.kind == "call") results[choice.source].push_back(literal(choice.value));
  std::string text;
  for (const std::string& name : annotations)
    text += fmt::format("void test_{0}(void) __asm__(\"{0}\");\nvoid test_{0}(void) {{}}\n\n", name);
  for (const auto& [name, values] : results)
    text += fmt::format("long long test_{0}(void) __asm__(\"{0}\");\nlong long test_{0}(void) {{\n"
                        "  static const long long results[] = {{{1}}};\n  static unsigned next;\n"
                        "  if (next == {2}) __builtin_trap();\n  return results[next++];\n}}\n\n",
                        name, values.empty() ? "0" : fmt::to_string(fmt::join(values, ", ")), values.size());
  return text;
}

} // namespace

std::optional<std::string> cTestOf(const code::Module& module, code::FunctionId function, Run run,
                                   const std::string& metric) {
  const code::Function& subject = module.functions[function];
  const std::vector<results::Choice> hidden = takeHiddenGlobals(subject, run.choices);
  if (!canBeSet(run) || std::ranges::any_of(subject.parameters, &code::Parameter::isPrivateCopy))
    return std::nullopt;
  std::string text =
      fmt::format(opening, fmt::arg("name", subject.name), fmt::arg("cost", run.peak.toString()),
                  fmt::arg("metric", metric), fmt::arg("file", subject.place.file)) +
      stubsFor(module, run);
  // A parameter may hide the function too.
  text += fmt::format("int main(void) {{\n  __auto_type test_subject = {};\n{}",
                      subject.name == "main" ? "program_main" : subject.name, assignments(hidden));
  std::vector<std::string> arguments;
  for (const code::Parameter& parameter : subject.parameters) {
    arguments.push_back(parameter.name.empty() ? "0" : parameter.name);
    if (!parameter.name.empty())
      text += fmt::format("  {} {} = 0;\n", assignableForm(module.types[parameter.type]), parameter.name);
  }
  for (const Pointee& pointee : run.pointees)
    text += fmt::format("  SET({}, __builtin_calloc({}, 1));\n", pointee.pointer,
                        std::max<code::Bytes>(pointee.size, 1));
  return text + assignments(run.choices) +
         fmt::format("  test_subject({});\n  return 0;\n}}\n", fmt::join(arguments, ", "));
}

} // namespace tickbound::verification::search
