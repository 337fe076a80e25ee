#include "analyzer/summary/procedures/blind_summary.h"
#include "analyzer/program/liveness.h"
#include "analyzer/summary/procedures/effects.h"

#include <algorithm>

namespace tickbound {

Summary blindSummary(const Program& program, const ComponentRequest& request, bool mayRelease) {
  SymbolSet written;
  bool charges = false;
  for (const ProcedureId member : request.members) {
    const Procedure& procedure = program.procedures[member];
    for (std::size_t index = 0; index < procedure.results.size(); ++index)
      written.insert(symbols::result(index));
    for (const Edge& edge : procedure.edges) {
      for (const VariableId variable : writtenBy(edge.action))
        if (program.variables[variable].isGlobal) written.insert(variable);
      charges = charges || std::holds_alternative<action::Tick>(edge.action) ||
                std::holds_alternative<action::UnknownCost>(edge.action);
      const auto* call = std::get_if<action::Call>(&edge.action);
      if (call == nullptr || std::ranges::count(request.members, call->callee) > 0) continue;
      const Summary& callee = request.summaryOf(call->callee);
      for (const auto& update : callee.unmetered.updates()) written.insert(update.first);
      charges =
          charges || !callee.returning.costChange().isZero() || !callee.unfinished.costChange().isZero();
      mayRelease = mayRelease || callee.mayRelease;
    }
  }
  std::vector<Formula> ranges;
  for (const Symbol symbol : written)
    if (symbols::isVariable(symbol))
      ranges.push_back(withinTellingRange(program.variables[symbol], Term::of(symbol)));
  Summary summary;
  summary.mayRelease = mayRelease;
  summary.unmetered = Transition::havoc(written, Formula::all(ranges));
  summary.unfinished =
      charges ? effectOf(program, action::UnknownCost{{}, mayRelease}, {}, Meter::Cost) : Transition();
  summary.returning = summary.unfinished.then(summary.unmetered);
  summary.withSlack = withSlack(summary.returning);
  return summary;
}

} // namespace tickbound
