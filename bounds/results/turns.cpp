#include "bounds/results/turns.h"

#include "analyzer/ir/flow_graph.h"
#include "bounds/results/describe.h"
#include "bounds/turn_costs.h"

#include <algorithm>

namespace tickbound::results {
namespace {

/// A number that the term is nowhere below, if its form shows one that is not negative.
std::optional<Rational> leastOf(const Term& term) {
  return term.isNonNegative() && term.withoutConstant().isNonNegative() ? std::optional(term.constant())
                                                                        : std::nullopt;
}

Rational leastOf(const bounds::Bound& lower) { return leastOf(lower.formula.value_or(0)).value_or(0).ceil(); }

bool releases(const Edge& edge) {
  const auto* tick = std::get_if<action::Tick>(&edge.action);
  const auto* unknown = std::get_if<action::UnknownCost>(&edge.action);
  return (tick != nullptr && !leastOf(tick->amount)) || (unknown != nullptr && unknown->mayRelease);
}

/// Returns false if the function already uses one of the ids for another input.
bool addInputs(Function& function, const std::vector<Input>& inputs) {
  for (const Input& input : inputs) {
    const auto known = std::ranges::find(function.inputs, input.id, &Input::id);
    if (known == function.inputs.end())
      function.inputs.push_back(input);
    else if (known->source != input.source || known->file != input.file || known->position != input.position)
      return false;
  }
  return true;
}

} // namespace

TurnCosts::TurnCosts(const Program& program, const std::map<ProcedureId, bounds::FunctionBounds>& found,
                     bounds::OpenBounds& open, bounds::StatedValues& values)
    : program_(program), open_(open), values_(values), leastCosts_(program.procedures.size()),
      leastExecutions_(program.procedures.size()) {
  Successors callers(program.procedures.size());
  std::vector<ProcedureId> releasing;
  for (ProcedureId id = 0; const auto& callees : callGraphOf(program)) {
    for (const ProcedureId callee : callees) callers[callee].push_back(id);
    if (std::ranges::any_of(program.procedures[id].edges, releases)) releasing.push_back(id);
    ++id;
  }
  mayRelease_ = reachedFrom(callers, releasing);
  for (const auto& [id, bounds] : found) {
    leastCosts_[id] = leastOf(bounds.final.lower);
    const std::vector<ir::Loop>& loops = program.procedures[id].loops;
    auto next = bounds.loops.begin();
    for (LoopId loop = 0; loop < loops.size() && next != bounds.loops.end(); ++loop)
      if (loops[loop].isInSource)
        if (const Rational least = leastOf((next++)->executions.lower); least > 0)
          leastExecutions_[id][loop] = least;
  }
}

std::optional<Rational> TurnCosts::cheapestTurnOf(ProcedureId id, LoopId loop) const {
  if (mayRelease_[id]) return std::nullopt;
  const Procedure& procedure = program_.procedures[id];
  std::vector<Rational> costs(procedure.edges.size());
  for (std::size_t index = 0; index < costs.size(); ++index) {
    const Action& action = procedure.edges[index].action;
    if (const auto* tick = std::get_if<action::Tick>(&action)) costs[index] = tick->amount.constant();
    if (const auto* call = std::get_if<action::Call>(&action)) costs[index] = leastCosts_[call->callee];
  }
  return bounds::cheapestTurn(procedure, loop, costs, leastExecutions_[id]);
}

void TurnCosts::addTo(Function& function, ProcedureId id) {
  if (function.loops.empty()) return;
  std::map<LoopId, bounds::OpenBound> dearest = open_.turnsOf(id);
  const std::vector<ir::Loop>& loops = program_.procedures[id].loops;
  for (LoopId loop = 0; loop < loops.size(); ++loop) {
    // The loops of one macro share a place, and keep their order.
    const auto described = std::ranges::find_if(
        function.loops, [&](const Loop& one) { return one.place == loops[loop].place && !one.perTurn; });
    if (!loops[loop].isInSource || described == function.loops.end()) continue;
    bounds::FunctionBounds cost;
    std::optional<bounds::OpenBound> open;
    if (const std::optional<Rational> least = cheapestTurnOf(id, loop)) cost.peak.lower.formula = *least;
    if (const auto most = dearest.find(loop); most != dearest.end()) {
      values_.substitute(most->second, static_cast<Symbol>(program_.variables.size()), function.name,
                         function.assumptions);
      if (most->second.unknowns.empty())
        cost.peak.upper.formula = most->second.formula;
      else
        open = most->second;
    }
    const Function turn = describe(program_, id, cost, open);
    described->perTurn = addInputs(function, turn.inputs) ? TurnCost{turn.peak, turn.unknowns} : TurnCost();
  }
}

} // namespace tickbound::results
