#include "analyzer/transform/inlining.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::transform {
namespace {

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

Inliner::Inliner(const Program& program)
    : program_(program), sizes_(program.procedures.size(), limits::reading::largestCopied + 1),
      written_(modifiedGlobals(program)) {
  for (const std::vector<ProcedureId>& members : componentsOf(callGraphOf(program))) {
    // A member that another calls still has its first size, so no recursion is small.
    std::size_t size = 0;
    for (const ProcedureId member : members) {
      size += sizeOf(program.procedures[member]);
      for (const Edge& edge : program.procedures[member].edges)
        if (const auto* call = std::get_if<action::Call>(&edge.action)) size += sizes_[call->callee];
    }
    for (const ProcedureId member : members)
      sizes_[member] = std::min(size, limits::reading::largestCopied + 1);
  }
}

bool Inliner::isSmall(ProcedureId procedure) const {
  return sizes_[procedure] <= limits::reading::largestCopied;
}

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
      inlineCall(program_, into, edge, [&](Edge copy) {
        if (isAnyOf<action::EnterLoop, action::StartBody, action::Turn>(copy.action)) copy.action = {};
        addEdge(into, std::move(copy));
      });
      return;
    }
    edge.to = addHavocs(into, written, edge.to);
  }
  if (isAnyOf<action::Call, action::Tick, action::UnknownCost>(edge.action)) edge.action = action::Skip{};
  into.edges.push_back(std::move(edge));
}

// The copies of a procedure share its variables, since no two of them are active at once.
void inlineCall(const Program& program, Procedure& into, const Edge& call,
                const std::function<void(Edge)>& addCopy) {
  const auto& [id, arguments, results] = std::get<action::Call>(call.action);
  const Procedure& callee = program.procedures[id];
  const NodeId base = std::exchange(into.nodeCount, into.nodeCount + callee.nodeCount);
  NodeId position = call.from;
  const auto assign = [&](VariableId target, const Term& value) {
    const NodeId next = into.addNode();
    into.edges.push_back({std::exchange(position, next), next, action::Assign{target, value}, call.line});
  };

  SymbolSet unset = localsLiveAt(program, callee, {Procedure::entry});
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    assign(callee.parameters[index], arguments[index]);
    unset.erase(callee.parameters[index]);
  }
  const NodeId start = addHavocs(into, unset, base + Procedure::entry);
  into.edges.push_back({position, start, action::Skip{}, call.line});
  for (const Edge& edge : callee.edges) addCopy({base + edge.from, base + edge.to, edge.action, call.line});
  position = base + Procedure::exit;
  for (std::size_t index = 0; index < results.size(); ++index)
    if (const auto& target = results[index]) assign(*target, Term::of(callee.results[index]));
  into.edges.push_back({position, call.to, action::Skip{}, call.line});
}

} // namespace tickbound::transform
