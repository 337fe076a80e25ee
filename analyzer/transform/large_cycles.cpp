#include "analyzer/transform/large_cycles.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/support/limits.h"
#include "analyzer/transform/mod_ref.h"

#include <algorithm>

namespace tickbound::transform {
namespace {

using Component = std::vector<ProcedureId>;

/// What a procedure, or any that it calls, may do to the cost.
struct Charges {
  bool isAny = false;
  bool isUnknown = false;
  bool mayRelease = false;

  void include(const Charges& other) {
    isAny |= other.isAny;
    isUnknown |= other.isUnknown;
    mayRelease |= other.mayRelease;
  }
};

Charges chargesOf(const Procedure& procedure, const std::vector<Charges>& ofCallees) {
  Charges charges;
  for (const Edge& edge : procedure.edges) {
    if (const auto* tick = std::get_if<action::Tick>(&edge.action))
      charges.include({true, false, !tick->amount.isNonNegative()});
    if (const auto* unknown = std::get_if<action::UnknownCost>(&edge.action))
      charges.include({true, true, unknown->mayRelease});
    if (const auto* call = std::get_if<action::Call>(&edge.action)) charges.include(ofCallees[call->callee]);
  }
  return charges;
}

bool isSolvable(const Program& program, const Successors& calls, const Component& members) {
  return isSmallEnoughToSolve(program, members) && hubsOf(calls, members, [](const Component&) {
                                                     return true;
                                                   }).size() <= limits::recursion::mostHubsSolved;
}

Procedure outlineOfHub(const Procedure& hub, const SymbolSet& modified, const Charges& charges) {
  const Remark obstacle{hub.place,
                        "recursion",
                        "the recursion through `" + hub.name + "` takes in too much code to be solved",
                        {},
                        {}};
  return outlineOf(hub, modified,
                   charges.isAny ? Action(action::UnknownCost{obstacle, charges.mayRelease}) : Action());
}

} // namespace

bool isSmallEnoughToSolve(const Program& program, const std::vector<ProcedureId>& members) {
  std::size_t edges = 0;
  for (const ProcedureId member : members) edges += program.procedures[member].edges.size();
  return members.size() <= limits::recursion::mostMembersSolved &&
         edges <= limits::recursion::mostEdgesSolved;
}

std::map<ProcedureId, ProcedureId> breakLargeCycles(Program& program) {
  const Successors calls = callGraphOf(program);
  const auto isLarge = [](const Component& members) {
    return members.size() > limits::recursion::mostMembersKept;
  };
  const std::vector<Component> components = componentsOf(calls);
  if (std::ranges::none_of(components, isLarge)) return {};
  const std::vector<SymbolSet> modified = modifiedGlobals(program);
  std::vector<Charges> charges(calls.size());
  std::map<ProcedureId, ProcedureId> hubs;
  for (const Component& members : components) {
    Charges shared;
    for (const ProcedureId member : members) shared.include(chargesOf(program.procedures[member], charges));
    for (const ProcedureId member : members) charges[member] = shared;
    if (!isLarge(members) || (!shared.isUnknown && isSolvable(program, calls, members))) continue;

    std::map<ProcedureId, ProcedureId> outlines;
    for (const ProcedureId hub : hubsOf(calls, members, isLarge)) {
      hubs[outlines[hub] = static_cast<ProcedureId>(program.procedures.size())] = hub;
      program.procedures.push_back(outlineOfHub(program.procedures[hub], modified[hub], shared));
      // That the cycle costs nothing rests on them.
      if (!shared.isAny) program.procedures.back().assumptions = assumptionsFrom(program, calls, hub);
    }
    for (const ProcedureId member : members)
      for (Edge& edge : program.procedures[member].edges)
        if (auto* call = std::get_if<action::Call>(&edge.action);
            call != nullptr && outlines.contains(call->callee))
          call->callee = outlines.at(call->callee);
  }
  return hubs;
}

} // namespace tickbound::transform
