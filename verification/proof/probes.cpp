#include "verification/proof/probes.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/transform/counters.h"
#include "analyzer/transform/slicing.h"

#include <algorithm>

namespace tickbound::verification::proof {
namespace {

Program calledFrom(const Program& whole, ProcedureId root) {
  Program part{whole.variables, std::vector<Procedure>(whole.procedures.size())};
  for (const auto& members : componentsOf(callGraphOf(whole), {root}))
    for (const ProcedureId member : members) part.procedures[member] = whole.procedures[member];
  return part;
}

void forEachAction(Program& program, const std::function<void(Action&)>& visit) {
  for (Procedure& procedure : program.procedures)
    for (Edge& edge : procedure.edges) visit(edge.action);
}

/// Only the counters that annotations limit will outlast the slicing.
void forgetLoops(Program& program) {
  transform::addLoopCounters(program);
  for (Procedure& procedure : program.procedures) procedure.loops.clear();
  forEachAction(program, [](Action& action) {
    if (std::holds_alternative<action::Turn>(action)) action = action::Skip{};
  });
}

/// No guard may mention the cost itself, so a global follows it. The ticks stay, since the analysis of a
/// loop tries harder for them, and finds that the two change alike.
void followCost(Procedure& procedure, VariableId global) {
  const std::size_t original = procedure.edges.size();
  for (std::size_t index = 0; index < original; ++index) {
    Action update;
    if (const auto* tick = std::get_if<action::Tick>(&procedure.edges[index].action))
      update = action::Assign{global, Term::of(global) + tick->amount};
    else if (std::holds_alternative<action::UnknownCost>(procedure.edges[index].action))
      update = action::Havoc{global, {}, {}};
    else
      continue;
    const NodeId middle = procedure.addNode();
    const NodeId end = std::exchange(procedure.edges[index].to, middle);
    procedure.edges.push_back({middle, end, std::move(update)});
  }
}

void meter(ProbedProgram& probed, const Metric& metric) {
  Program& program = probed.program;
  forEachAction(program, [&](Action& action) {
    const auto* havoc = std::get_if<action::Havoc>(&action);
    if (havoc == nullptr || havoc->origin != lowering::runningCostOrigin) return;
    if (!probed.runningCost) {
      probed.runningCost = program.addVariable({});
      program.variables.edit().back().isGlobal = true;
    }
    action = action::Assign{havoc->target, Term::of(*probed.runningCost)};
  });
  if (probed.runningCost) {
    instrument(program, metric);
    for (Procedure& procedure : program.procedures) followCost(procedure, *probed.runningCost);
    return;
  }
  forEachAction(program, [](Action& action) {
    if (std::holds_alternative<action::Tick>(action) || std::holds_alternative<action::UnknownCost>(action))
      action = action::Skip{};
  });
}

} // namespace

ProcedureId ProbedProgram::addProbe(lowering::CheckId check, bool takesValue) {
  Procedure& probe = program.procedures.emplace_back();
  if (takesValue) probe.parameters = {program.addVariable({})};
  probe.edges = {{Procedure::entry, Procedure::exit, action::Skip{}}};
  return probes.emplace(program.procedures.size() - 1, check).first->first;
}

void ProbedProgram::slice(ProcedureId root) {
  program = calledFrom(program, root);
  // The slicer keeps what a cost depends on.
  for (const auto& [id, check] : probes) {
    Procedure& probe = program.procedures[id];
    const Term value = probe.parameters.empty() ? 1 : Term::of(probe.parameters[0]);
    probe.edges = {{Procedure::entry, Procedure::exit, action::Tick{value}}};
  }
  transform::slice(program);
  for (const auto& [id, check] : probes) program.procedures[id].edges.front().action = action::Skip{};
}

ProbedProgram withProbes(const Program& program, ProcedureId root,
                         const std::map<lowering::CheckId, lowering::Check::Kind>& checks,
                         const Metric& metric) {
  ProbedProgram probed{calledFrom(program, root), {}, {}};
  std::map<lowering::CheckId, ProcedureId> probeOf;
  for (const auto& [check, kind] : checks)
    probeOf[check] = probed.addProbe(check, kind == lowering::Check::Kind::Hull);
  forEachAction(probed.program, [&](Action& action) {
    const auto* tick = std::get_if<action::Tick>(&action);
    const std::optional<lowering::CheckId> check =
        tick != nullptr ? lowering::checkMarkedBy(tick->metric) : std::nullopt;
    if (!check || !checks.contains(*check)) return;
    action::Call call{probeOf.at(*check), {}, {}};
    if (checks.at(*check) == lowering::Check::Kind::Hull) call.arguments = {tick->amount};
    action = std::move(call);
  });
  meter(probed, metric);
  forgetLoops(probed.program);
  return probed;
}

ProcedureId addCaller(ProbedProgram& probed, ProcedureId root, bool initialisesGlobals) {
  Program& program = probed.program;
  Procedure caller;
  NodeId position = Procedure::entry;
  const auto emit = [&](Action action) {
    const NodeId next = caller.addNode();
    caller.edges.push_back({std::exchange(position, next), next, std::move(action)});
  };
  if (probed.runningCost) emit(action::Assign{*probed.runningCost, 0});
  for (VariableId id = 0; initialisesGlobals && id < program.variables.size(); ++id)
    if (const auto& initial = program.variables[id].initial) emit(action::Assign{id, *initial});
  action::Call call{
      root, {}, std::vector<std::optional<VariableId>>(program.procedures[root].results.size())};
  for (const VariableId parameter : program.procedures[root].parameters) {
    const VariableId input = program.addVariable(program.variables[parameter]);
    const bool countsArguments =
        program.procedures[root].name == "main" && program.variables[input].name == "argc";
    emit(action::Havoc{input, countsArguments ? atLeast(Term::of(input), 0) : Formula(), {}});
    call.arguments.push_back(Term::of(input));
  }
  caller.edges.push_back({position, Procedure::exit, std::move(call)});
  program.procedures.push_back(std::move(caller));
  return static_cast<ProcedureId>(program.procedures.size() - 1);
}

} // namespace tickbound::verification::proof
