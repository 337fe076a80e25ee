#include "verification/proof/rewriting.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/summary/procedures/effects.h"
#include "analyzer/support/limits.h"
#include "analyzer/transform/inlining.h"

#include <algorithm>

namespace tickbound::verification::proof {
namespace {

constexpr WrapId firstWrap = 1U << 31U;

bool divides(const Action& action) {
  bool found = false;
  const auto look = [&](const Term& term) {
    for (const Summand& summand : term.summands())
      found = found || summand.monomial.kind() == Monomial::Kind::Floor;
  };
  if (const auto* assign = std::get_if<action::Assign>(&action)) look(assign->value);
  if (const auto* assume = std::get_if<action::Assume>(&action))
    assume->condition.forEachAtom([&](const Constraint& atom) { look(atom.term()); });
  return found;
}

void forbidWrap(Procedure& procedure, std::size_t index, const Formula& fits, ProcedureId probe) {
  Edge assignment = procedure.edges[index];
  std::get<action::Assign>(assignment.action).wraps = false;
  const NodeId fork = procedure.addNode();
  procedure.edges[index] = {std::exchange(assignment.from, procedure.addNode()), fork, action::Skip{}};
  procedure.edges.push_back({fork, assignment.from, action::Assume{fits}});
  procedure.edges.push_back(std::move(assignment));
  NodeId position = fork;
  for (const Action& step :
       std::initializer_list<Action>{action::Assume{!fits}, action::Call{probe, {}, {}}, action::Halt{}}) {
    const NodeId next = procedure.addNode();
    procedure.edges.push_back({std::exchange(position, next), next, step});
  }
}

} // namespace

void abstractLargeCallees(ProbedProgram& probed, ProcedureId root) {
  struct Reach {
    std::size_t size = 0;
    bool hasProbe = false;
  };
  Program& program = probed.program;
  const Successors calls = callGraphOf(program);
  const std::vector<SymbolSet> modified = transform::modifiedGlobals(program);
  std::vector<Reach> reaches(program.procedures.size());
  for (const auto& members : componentsOf(calls, {root})) {
    Reach reach{0, probed.probes.contains(members.front())};
    std::set<ProcedureId> callees;
    for (const ProcedureId member : members) {
      reach.size += transform::sizeOf(program.procedures[member]);
      callees.insert(calls[member].begin(), calls[member].end());
    }
    for (const ProcedureId callee : callees) {
      reach.size = std::min(reach.size + reaches[callee].size, limits::proof::largestSummarized + 1);
      reach.hasProbe = reach.hasProbe || reaches[callee].hasProbe;
    }
    for (const ProcedureId member : members) {
      if (!reach.hasProbe && reach.size > limits::proof::largestSummarized)
        transform::abstractBody(program.procedures[member], modified[member]);
      reaches[member] = reach;
    }
  }
}

summary::LoopHeads dividingLoopsOf(const Program& program) {
  summary::LoopHeads heads;
  for (ProcedureId id = 0; id < program.procedures.size(); ++id) {
    const Procedure& procedure = program.procedures[id];
    const LoopNest nest(successorsOf(procedure));
    for (const auto& [head, members] : nest.members()) {
      const auto dividesWithin = [&](const Edge& edge) {
        return divides(edge.action) && std::ranges::count(members, edge.from) > 0;
      };
      const bool isInnermost =
          std::ranges::count_if(members, [&](NodeId node) { return nest.isHead(node); }) == 1;
      if (isInnermost && members.size() <= limits::proof::largestDoubled &&
          std::ranges::any_of(procedure.edges, dividesWithin))
        heads[id].insert(head);
    }
  }
  return heads;
}

std::set<WrapId> forbidWraps(ProbedProgram& probed, const std::set<WrapId>& allowed) {
  Program& program = probed.program;
  std::vector<std::pair<ProcedureId, std::size_t>> wraps;
  for (ProcedureId id = 0; id < program.procedures.size(); ++id)
    for (std::size_t index = 0; index < program.procedures[id].edges.size(); ++index) {
      Action& action = program.procedures[id].edges[index].action;
      // The summaries leave out the limits of wide types, which are just what keeps a value from wrapping.
      if (auto* havoc = std::get_if<action::Havoc>(&action))
        havoc->suchThat = havoc->suchThat &&
                          summary::withinRange(program.variables[havoc->target], Term::of(havoc->target));
      if (const auto* assign = std::get_if<action::Assign>(&action); assign != nullptr && assign->wraps)
        wraps.emplace_back(id, index);
    }
  std::set<WrapId> forbidden;
  WrapId wrap = firstWrap;
  for (const auto& [id, index] : wraps) {
    if (allowed.contains(++wrap)) continue;
    const auto& assign = std::get<action::Assign>(program.procedures[id].edges[index].action);
    const Formula fits = summary::withinRange(program.variables[assign.target], assign.value);
    const ProcedureId probe = probed.addProbe(wrap, false);
    forbidWrap(program.procedures[id], index, fits, probe);
    forbidden.insert(wrap);
  }
  return forbidden;
}

} // namespace tickbound::verification::proof
