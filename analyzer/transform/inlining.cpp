#include "analyzer/transform/inlining.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"

#include <algorithm>
#include <numeric>

namespace tickbound::transform {
namespace {

/// Enough for helpers that take a minimum, round up or unpack a field.
constexpr std::size_t largestCopied = 48;

template <class... Kinds>
bool isAnyOf(const Action& action) {
  return (std::holds_alternative<Kinds>(action) || ...);
}

} // namespace

std::size_t sizeOf(const Procedure& procedure) {
  return static_cast<std::size_t>(std::ranges::count_if(procedure.edges, [](const Edge& edge) {
    return isAnyOf<action::Assume, action::Assign, action::Havoc, action::Call>(edge.action);
  }));
}

NodeId addHavocs(Procedure& procedure, const SymbolSet& variables, NodeId to) {
  for (const VariableId variable : variables) {
    const NodeId from = procedure.addNode();
    procedure.edges.push_back({from, std::exchange(to, from), action::Havoc{variable, {}, {}}});
  }
  return to;
}

Inliner::Inliner(const Program& program)
    : program_(program), sizes_(program.procedures.size(), largestCopied + 1),
      written_(program.procedures.size()) {
  std::vector<ProcedureId> all(program.procedures.size());
  std::iota(all.begin(), all.end(), 0);
  for (const std::vector<ProcedureId>& members : componentsOf(callGraphOf(program), all)) {
    // A member that another calls still has its first size, so no recursion is small.
    std::size_t size = 0;
    SymbolSet written;
    for (const ProcedureId member : members) {
      size += sizeOf(program.procedures[member]);
      for (const Edge& edge : program.procedures[member].edges) {
        for (const VariableId variable : writtenBy(edge.action))
          if (program.variables[variable].isGlobal) written.insert(variable);
        if (const auto* call = std::get_if<action::Call>(&edge.action)) {
          size += sizes_[call->callee];
          written.insert(written_[call->callee].begin(), written_[call->callee].end());
        }
      }
    }
    for (const ProcedureId member : members) {
      sizes_[member] = std::min(size, largestCopied + 1);
      written_[member] = written;
    }
  }
}

bool Inliner::isSmall(ProcedureId procedure) const { return sizes_[procedure] <= largestCopied; }

Procedure Inliner::withoutCalls(ProcedureId procedure) const {
  Procedure result = program_.procedures[procedure];
  for (Edge& edge : std::exchange(result.edges, {})) addEdge(result, std::move(edge));
  return result;
}

void Inliner::addEdge(Procedure& into, Edge edge) const {
  if (const auto* call = std::get_if<action::Call>(&edge.action)) {
    SymbolSet written = written_[call->callee];
    for (const VariableId result : writtenBy(edge.action)) written.insert(result);
    if (isSmall(call->callee) && !written.empty()) {
      addCopy(into, edge);
      return;
    }
    edge.to = addHavocs(into, written, edge.to);
  }
  if (isAnyOf<action::Call, action::Tick, action::UnknownCost>(edge.action)) edge.action = action::Skip{};
  into.edges.push_back(std::move(edge));
}

// The copies of a procedure share its variables, since no two of them are active at once.
void Inliner::addCopy(Procedure& into, const Edge& call) const {
  const auto& [id, arguments, results] = std::get<action::Call>(call.action);
  const Procedure& callee = program_.procedures[id];
  const NodeId base = std::exchange(into.nodeCount, into.nodeCount + callee.nodeCount);
  NodeId position = call.from;
  const auto assign = [&](VariableId target, const Term& value) {
    const NodeId next = into.addNode();
    into.edges.push_back({std::exchange(position, next), next, action::Assign{target, value}, call.line});
  };

  SymbolSet unset = localsLiveAt(program_, callee, {Procedure::entry});
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    assign(callee.parameters[index], arguments[index]);
    unset.erase(callee.parameters[index]);
  }
  const NodeId start = addHavocs(into, unset, base + Procedure::entry);
  into.edges.push_back({position, start, action::Skip{}, call.line});
  for (const Edge& edge : callee.edges) {
    const bool isMarker = isAnyOf<action::EnterLoop, action::StartBody, action::Turn>(edge.action);
    addEdge(into, {base + edge.from, base + edge.to, isMarker ? Action() : edge.action, call.line});
  }
  position = base + Procedure::exit;
  for (std::size_t index = 0; index < results.size(); ++index)
    if (const auto& target = results[index]) assign(*target, Term::of(callee.results[index]));
  into.edges.push_back({position, call.to, action::Skip{}, call.line});
}

} // namespace tickbound::transform
