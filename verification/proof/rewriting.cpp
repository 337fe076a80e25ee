#include "verification/proof/rewriting.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/summary/procedures/effects.h"
#include "analyzer/transform/inlining.h"

#include <algorithm>

namespace tickbound::verification::proof {
namespace {

/// Of a procedure with all that it calls, by `sizeOf`.
constexpr std::size_t largestSummarized = 400;
/// In nodes.
constexpr std::size_t largestDoubled = 120;
constexpr WrapId firstWrap = 1U << 31U;

void blur(Procedure& procedure, SymbolSet written) {
  written.insert(procedure.results.begin(), procedure.results.end());
  procedure.edges.clear();
  procedure.nodeCount = 2;
  const NodeId first = transform::addHavocs(procedure, written, Procedure::exit);
  procedure.edges.push_back({Procedure::entry, first, action::Skip{}});
}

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

void doubleLoop(Procedure& procedure, NodeId head, const std::vector<NodeId>& members) {
  std::map<NodeId, NodeId> copies;
  for (const NodeId member : members) copies[member] = procedure.addNode();
  const std::size_t original = procedure.edges.size();
  for (std::size_t index = 0; index < original; ++index) {
    Edge copy = procedure.edges[index];
    if (!copies.contains(copy.from)) continue;
    copy.from = copies[copy.from];
    if (copy.to == head)
      procedure.edges[index].to = copies[head];
    else if (copies.contains(copy.to))
      copy.to = copies[copy.to];
    procedure.edges.push_back(std::move(copy));
  }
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

void blurLargeCallees(ProbedProgram& probed, ProcedureId root) {
  struct Reach {
    std::size_t size = 0;
    bool hasProbe = false;
    SymbolSet written;
  };
  Program& program = probed.program;
  std::vector<Reach> reaches(program.procedures.size());
  for (const auto& members : componentsOf(callGraphOf(program), {root})) {
    Reach reach{0, probed.probes.contains(members.front()), {}};
    std::set<ProcedureId> callees;
    for (const ProcedureId member : members) {
      reach.size += transform::sizeOf(program.procedures[member]);
      for (const Edge& edge : program.procedures[member].edges) {
        for (const VariableId variable : writtenBy(edge.action))
          if (program.variables[variable].isGlobal) reach.written.insert(variable);
        if (const auto* call = std::get_if<action::Call>(&edge.action)) callees.insert(call->callee);
      }
    }
    for (const ProcedureId callee : callees) {
      reach.size = std::min(reach.size + reaches[callee].size, largestSummarized + 1);
      reach.hasProbe = reach.hasProbe || reaches[callee].hasProbe;
      reach.written.insert(reaches[callee].written.begin(), reaches[callee].written.end());
    }
    for (const ProcedureId member : members) {
      if (!reach.hasProbe && reach.size > largestSummarized) blur(program.procedures[member], reach.written);
      reaches[member] = reach;
    }
  }
}

bool doubleDividingLoops(Program& program) {
  bool hasChanged = false;
  for (Procedure& procedure : program.procedures) {
    const LoopNest nest(successorsOf(procedure));
    for (const auto& [head, members] : nest.members()) {
      const auto dividesWithin = [&](const Edge& edge) {
        return divides(edge.action) && std::ranges::count(members, edge.from) > 0;
      };
      const bool isInnermost =
          std::ranges::count_if(members, [&](NodeId node) { return nest.isHead(node); }) == 1;
      if (!isInnermost || members.size() > largestDoubled ||
          std::ranges::none_of(procedure.edges, dividesWithin))
        continue;
      doubleLoop(procedure, head, members);
      hasChanged = true;
    }
  }
  return hasChanged;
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
