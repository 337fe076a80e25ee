#include "analyzer/ir/program.h"

#include <iomanip>
#include <sstream>

#include <fmt/format.h>

namespace tickbound::inline ir {

std::string toString(const Program& program, const Action& action) {
  const SymbolNames names = [&](Symbol symbol) { return program.variables[symbol].name; };
  const auto describeCall = [&](const action::Call& call) {
    std::vector<std::string> results;
    std::vector<std::string> arguments;
    results.reserve(call.results.size());
    arguments.reserve(call.arguments.size());
    for (const auto& result : call.results) results.push_back(result ? names(*result) : "_");
    for (const Term& argument : call.arguments) arguments.push_back(argument.toString(names));
    return fmt::format("({}) := {}({})", fmt::join(results, ", "), program.procedures[call.callee].name,
                       fmt::join(arguments, ", "));
  };
  return std::visit(Overloaded{
                        describeCall,
                        [](const action::Skip&) { return std::string("skip"); },
                        [&](const action::Assume& a) { return "assume " + a.condition.toString(names); },
                        [&](const action::Assign& a) {
                          return fmt::format("{} := {}{}", names(a.target), a.wraps ? "wrap " : "",
                                             a.value.toString(names));
                        },
                        [&](const action::Havoc& a) {
                          return fmt::format("havoc {} such that {}", names(a.target),
                                             a.suchThat.toString(names));
                        },
                        [](const action::Halt&) { return std::string("halt"); },
                        [](const action::UnknownCost& a) { return "unknown cost: " + a.obstacle->message; },
                        [&](const action::Tick& a) { return "tick " + a.amount.toString(names); },
                        [](const action::CallMade& a) { return "call made: " + a.callee; },
                        [](const action::EnterLoop& a) { return fmt::format("enter loop {}", a.loop); },
                        [](const action::StartBody& a) { return fmt::format("start body {}", a.loop); },
                        [](const action::Turn& a) { return fmt::format("turn {}", a.loop); },
                    },
                    action);
}

VariableId Program::addVariable(Variable variable) {
  variables.edit().push_back(std::move(variable));
  return static_cast<VariableId>(variables.size() - 1);
}

std::string toString(const Program& program, const Procedure& procedure) {
  std::string text = procedure.name + ":\n";
  for (const Edge& edge : procedure.edges)
    text += fmt::format("  {} -> {}: {}\n", edge.from, edge.to, toString(program, edge.action));
  return text;
}

std::string toDot(const Program& program, const Procedure& procedure) {
  std::ostringstream text;
  text << "digraph " << std::quoted(procedure.name) << " {\n  0 [label=entry];\n  1 [label=exit];\n";
  for (const Edge& edge : procedure.edges)
    text << "  " << edge.from << " -> " << edge.to
         << " [label=" << std::quoted(toString(program, edge.action)) << "];\n";
  return text.str() + "}";
}

} // namespace tickbound::inline ir
