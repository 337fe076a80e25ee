#include "driver/replaced_bodies.h"

#include "analyzer/frontend/settings/configuration.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/transform/mod_ref.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::driver {
namespace {

/// Throws std::invalid_argument.
Term termFor(const std::string& formula, const Program& program, const Procedure& procedure) {
  std::vector<std::string> names;
  for (const VariableId id : procedure.parameters) {
    const Variable& parameter = program.variables[id];
    names.push_back(std::ranges::count(procedure.parameterNames, parameter.source) > 0 ? parameter.source
                                                                                       : "");
  }
  return frontend::parseCostFormula(formula, names).substitute([&](Symbol index) {
    return Term::of(procedure.parameters[index]);
  });
}

void replaceBody(Program& program, Procedure& procedure, const StatedCost& cost, const SymbolSet& modified) {
  const Term least = termFor(cost.least, program, procedure);
  // Where the limits cross, the lower one stands.
  const Term most = least + Term::positivePart(termFor(cost.most, program, procedure) - least);
  const Term amount = Term::of(program.addVariable({}));
  transform::abstractBody(procedure, modified,
                          cost.metric == "stack" ? Action(action::Tick{-amount}) : Action());
  procedure.loops.clear();
  const NodeId chosen = procedure.addNode();
  const NodeId charged = procedure.edges.back().from = procedure.addNode();
  procedure.edges.push_back(
      {Procedure::entry, chosen,
       action::Havoc{*amount.symbols().begin(), atLeast(amount, least) && atMost(amount, most),
                     "the cost of `" + procedure.name + "`"}});
  procedure.edges.push_back({chosen, charged, action::Tick{amount}});
  procedure.assumptions.push_back(stated(procedure.place, "configured-cost",
                                         fmt::format("`{}` costs from {} to {} under the metric {}",
                                                     procedure.name, cost.least, cost.most, cost.metric),
                                         cost.place));
}

} // namespace

void replaceBodies(Program& program, const std::vector<StatedCost>& costs, const Metric& metric,
                   std::vector<Remark>& errors) {
  if (std::ranges::none_of(costs, &StatedCost::replacesBody)) return;
  const std::vector<SymbolSet> modified = transform::modifiedGlobals(program);
  const Successors calls = callGraphOf(program);
  std::vector<ProcedureId> callees;
  for (ProcedureId id = 0; id < program.procedures.size(); ++id) {
    Procedure& procedure = program.procedures[id];
    const auto cost = std::ranges::find_if(costs, [&](const StatedCost& one) {
      return one.metric == metric.toString() && matchesGlob(one.function, procedure.name);
    });
    if (cost == costs.end() || !cost->replacesBody) continue;
    try {
      replaceBody(program, procedure, *cost, modified[id]);
      callees.insert(callees.end(), calls[id].begin(), calls[id].end());
    } catch (const std::invalid_argument& fault) {
      const Remark error{cost->place,
                         "configuration",
                         fmt::format("in the cost of `{}`: {}", procedure.name, fault.what()),
                         {},
                         {}};
      if (std::ranges::count(errors, error) == 0) errors.push_back(error);
    }
  }
  // The figures in context no longer see these calls.
  const std::vector<bool> isHidden = reachedFrom(calls, callees);
  std::set<FunctionIdentity> hidden;
  for (ProcedureId id = 0; id < isHidden.size(); ++id)
    if (isHidden[id]) hidden.insert(identityOf(program.procedures[id]));
  for (Procedure& procedure : program.procedures)
    if (hidden.contains(identityOf(procedure))) procedure.callers = Callers::Environment;
}

} // namespace tickbound::driver
