#include "analyzer/lowering/live_ranges.h"

#include "analyzer/ir/liveness.h"

namespace tickbound::lowering {
namespace {

void rename(Action& action, VariableId variable, VariableId before, VariableId after) {
  const auto to = [variable](VariableId image) {
    return [=](Symbol symbol) { return symbol == variable ? std::optional(Term::of(image)) : std::nullopt; };
  };
  const auto write = [&](VariableId& target) { target = target == variable ? after : target; };
  std::visit(
      Overloaded{[&](action::Assume& assume) { assume.condition = assume.condition.substitute(to(before)); },
                 [&](action::Tick& tick) { tick.amount = tick.amount.substitute(to(before)); },
                 [&](action::Assign& assign) {
                   assign.value = assign.value.substitute(to(before));
                   write(assign.target);
                 },
                 [&](action::Havoc& havoc) {
                   havoc.suchThat = havoc.suchThat.substitute(to(havoc.target == variable ? after : before));
                   write(havoc.target);
                 },
                 [&](action::Call& call) {
                   for (Term& argument : call.arguments) argument = argument.substitute(to(before));
                   for (std::optional<VariableId>& result : call.results)
                     if (result) write(*result);
                 },
                 [](auto&) {}},
      action);
}

void split(Program& program, Procedure& procedure, VariableId variable, const std::vector<SymbolSet>& live) {
  Successors neighbours(procedure.nodeCount);
  for (const Edge& edge : procedure.edges)
    if (live[edge.to].contains(variable) && !writes(edge.action, variable)) {
      neighbours[edge.from].push_back(edge.to);
      neighbours[edge.to].push_back(edge.from);
    }
  const std::vector<std::vector<NodeId>> webs = componentsOf(neighbours);
  std::vector<std::size_t> webOf(procedure.nodeCount);
  for (std::size_t index = 0; index < webs.size(); ++index)
    for (const NodeId node : webs[index]) webOf[node] = index;
  std::map<std::size_t, VariableId> variables{{webOf[Procedure::entry], variable}};
  const auto variableAt = [&](NodeId node) {
    const auto [known, isNew] = variables.try_emplace(webOf[node]);
    if (isNew) {
      Variable copy = program.variables[variable];
      copy.source.clear();
      known->second = program.addVariable(std::move(copy));
    }
    return known->second;
  };
  for (Edge& edge : procedure.edges) {
    const bool isRead = live[edge.from].contains(variable) && readBy(edge.action).contains(variable);
    const VariableId before = isRead ? variableAt(edge.from) : variable;
    const VariableId after = writes(edge.action, variable) ? variableAt(edge.to) : variable;
    if (before != variable || after != variable) rename(edge.action, variable, before, after);
  }
  for (VariableId& result : procedure.results)
    if (result == variable) result = variableAt(Procedure::exit);
}

} // namespace

void splitLiveRanges(Program& program, Procedure& procedure, const SymbolSet& locals) {
  if (locals.empty()) return;
  const std::vector<SymbolSet> live = liveLocals(program, procedure);
  for (const VariableId variable : locals) split(program, procedure, variable, live);
}

} // namespace tickbound::lowering
