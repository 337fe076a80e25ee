#include "analyzer/transform/repeated_calls.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::transform {
namespace {

/// Whether the arguments decide the results, given that for the procedures that it calls.
bool isDetermined(const Program& program, const Procedure& procedure, const std::vector<bool>& determined) {
  const auto leaving = edgesLeaving(procedure);
  for (const Edge& edge : procedure.edges) {
    const auto* call = std::get_if<action::Call>(&edge.action);
    const bool isFreeChoice =
        leaving[edge.from].size() > 1 && !std::holds_alternative<action::Assume>(edge.action);
    if (isFreeChoice || std::holds_alternative<action::Havoc>(edge.action) ||
        (call != nullptr && !determined[call->callee]) ||
        std::ranges::any_of(readBy(edge.action),
                            [&](VariableId read) { return program.variables[read].isGlobal; }))
      return false;
  }
  return std::ranges::includes(SymbolSet(procedure.parameters.begin(), procedure.parameters.end()),
                               localsLiveAt(program, procedure, {Procedure::entry}));
}

/// Puts the terms over the state before the action, if that can be done.
bool moveBack(const Program& program, std::vector<Term>& terms, const Action& action) {
  for (Term& term : terms) {
    const std::optional<Term> before = valueBefore(program, term, action);
    if (!before) return false;
    term = *before;
  }
  return true;
}

/// The local that holds the first result of the same call at the node, if there is one.
std::optional<VariableId> earlierResult(const Program& program, const Procedure& procedure,
                                        const EdgeLists& entering, NodeId node, action::Call sought) {
  SymbolSet overwritten;
  // The nearest call of the same procedure. Its arguments may be copies too, and then agree further back.
  std::optional<VariableId> result;
  std::vector<Term> earlier;
  for (int steps = 0; steps < limits::reading::mostStepsBack && entering[node].size() == 1; ++steps) {
    const Edge& before = procedure.edges[entering[node].front()];
    if (!moveBack(program, sought.arguments, before.action) || !moveBack(program, earlier, before.action))
      break;
    const auto* call = std::get_if<action::Call>(&before.action);
    if (!result && call != nullptr && call->callee == sought.callee) {
      result = call->results.front();
      if (!result || overwritten.contains(*result) || program.variables[*result].isGlobal) break;
      earlier = call->arguments;
    }
    if (result && earlier == sought.arguments) return result;
    for (const VariableId variable : writtenBy(before.action)) overwritten.insert(variable);
    node = before.from;
  }
  return std::nullopt;
}

void shareResults(const Program& program, Procedure& procedure, const std::vector<bool>& determined) {
  EdgeLists entering;
  std::map<std::size_t, action::Assign> copies;
  for (std::size_t index = 0; index < procedure.edges.size(); ++index) {
    const auto* call = std::get_if<action::Call>(&procedure.edges[index].action);
    if (call == nullptr || !determined[call->callee] || call->results.size() != 1) continue;
    const std::optional<VariableId> target = call->results.front();
    if (entering.empty()) entering = edgesEntering(procedure);
    if (const auto source = earlierResult(program, procedure, entering, procedure.edges[index].from, *call);
        source && target)
      copies.emplace(index, action::Assign{*target, Term::of(*source)});
  }
  for (const auto& [index, copy] : copies) {
    Edge& edge = procedure.edges[index];
    std::get<action::Call>(edge.action).results.front().reset();
    const NodeId middle = procedure.addNode();
    procedure.edges.push_back({middle, std::exchange(edge.to, middle), copy, edge.line});
  }
}

} // namespace

void shareResultsOfRepeatedCalls(Program& program) {
  std::vector<bool> determined(program.procedures.size());
  for (const std::vector<ProcedureId>& members : componentsOf(callGraphOf(program)))
    for (const ProcedureId member : members)
      determined[member] = isDetermined(program, program.procedures[member], determined);
  for (Procedure& procedure : program.procedures) shareResults(program, procedure, determined);
}

} // namespace tickbound::transform
