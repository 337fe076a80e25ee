#include "analyzer/lowering/live_ranges.h"

#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/support/disjoint_sets.h"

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

struct Access {
  bool reads = false;
  bool writes = false;
};
/// Those of one variable, by edge.
using Accesses = std::map<std::size_t, Access>;

/// A web is a connected part of the graph in which the variable is live, and keeps its value.
DisjointSets websOf(const Procedure& procedure, const EdgeLists& entering, VariableId variable,
                    const Accesses& accesses) {
  std::vector<NodeId> pending;
  std::vector<bool> isWriting(procedure.edges.size());
  for (const auto& [edge, access] : accesses) {
    if (access.reads) pending.push_back(procedure.edges[edge].from);
    isWriting[edge] = access.writes;
  }
  if (std::ranges::count(procedure.results, variable) > 0) pending.push_back(Procedure::exit);
  DisjointSets webs(procedure.nodeCount);
  for (std::vector<bool> isLive(procedure.nodeCount); !pending.empty();) {
    const NodeId node = pending.back();
    pending.pop_back();
    if (isLive[node]) continue;
    isLive[node] = true;
    for (const std::size_t edge : entering[node])
      if (!isWriting[edge]) webs.unite(node, pending.emplace_back(procedure.edges[edge].from));
  }
  return webs;
}

void split(Program& program, Procedure& procedure, VariableId variable, const Accesses& accesses,
           DisjointSets webs) {
  std::map<std::size_t, VariableId> variables{{webs.rootOf(Procedure::entry), variable}};
  const auto variableAt = [&](NodeId node) {
    const auto [known, isNew] = variables.try_emplace(webs.rootOf(node));
    if (isNew) {
      Variable copy = program.variables[variable];
      copy.source.clear();
      known->second = program.addVariable(std::move(copy));
    }
    return known->second;
  };
  for (const auto& [index, access] : accesses) {
    Edge& edge = procedure.edges[index];
    const VariableId before = access.reads ? variableAt(edge.from) : variable;
    const VariableId after = access.writes ? variableAt(edge.to) : variable;
    if (before != variable || after != variable) rename(edge.action, variable, before, after);
  }
  for (VariableId& result : procedure.results)
    if (result == variable) result = variableAt(Procedure::exit);
}

} // namespace

void splitLiveRanges(Program& program, Procedure& procedure, const SymbolSet& locals) {
  if (locals.empty()) return;
  std::map<VariableId, Accesses> accesses;
  const EdgeLists entering = edgesEntering(procedure);
  for (std::size_t index = 0; index < procedure.edges.size(); ++index) {
    const Edge& edge = procedure.edges[index];
    for (const VariableId variable : readBy(edge.action))
      if (locals.contains(variable)) accesses[variable][index].reads = true;
    for (const VariableId variable : writtenBy(edge.action))
      if (locals.contains(variable)) accesses[variable][index].writes = true;
  }
  for (const VariableId variable : locals)
    split(program, procedure, variable, accesses[variable],
          websOf(procedure, entering, variable, accesses[variable]));
}

} // namespace tickbound::lowering
