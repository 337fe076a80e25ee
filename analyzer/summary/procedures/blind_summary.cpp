#include "analyzer/summary/procedures/blind_summary.h"
#include "analyzer/summary/procedures/effects.h"
#include "analyzer/transform/mod_ref.h"

#include <algorithm>

namespace tickbound::summary {

bool allowsAnyCost(const Transition& transition) {
  const Term charge = transition.costChange();
  SymbolSet free;
  for (const auto& [monomial, coefficient] : charge.summands())
    if (monomial.isSymbol() && symbols::isHidden(monomial.symbol()) && coefficient > 0)
      free.insert(monomial.symbol());
  transition.guard().forEachAtom([&](const Constraint& atom) {
    for (const auto& [monomial, coefficient] : atom.term().summands())
      if (atom.isEquation() || coefficient < 0 || !monomial.isSymbol())
        for (const Symbol symbol : Term(monomial).symbols()) free.erase(symbol);
  });
  return !free.empty();
}

Summary blindSummary(const Program& program, const ComponentRequest& request, bool mayRelease) {
  SymbolSet written;
  bool charges = false;
  for (const ProcedureId member : request.members) {
    const Procedure& procedure = program.procedures[member];
    for (std::size_t index = 0; index < procedure.results.size(); ++index)
      written.insert(symbols::result(index));
    written.merge(transform::globalsWrittenIn(program, procedure));
    for (const Edge& edge : procedure.edges) {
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

std::vector<ProcedureFacts> blindFacts(const Program& program, const ComponentRequest& request) {
  ProcedureFacts shared;
  bool mayRelease = false;
  for (const ProcedureId member : request.members)
    for (const Edge& edge : program.procedures[member].edges) {
      if (const auto* tick = std::get_if<action::Tick>(&edge.action))
        mayRelease |= !tick->amount.isNonNegative();
      if (const auto* unknown = std::get_if<action::UnknownCost>(&edge.action))
        mayRelease |= unknown->mayRelease;
      if (const auto* call = std::get_if<action::Call>(&edge.action))
        shared.recursionEnds &= std::ranges::count(request.members, call->callee) == 0;
    }
  shared.summary = blindSummary(program, request, mayRelease);
  std::vector<ProcedureFacts> facts;
  for (const ProcedureId member : request.members) {
    std::vector<LoopPaths>& loops = facts.emplace_back(shared).loops;
    for (const Loop& loop : program.procedures[member].loops) {
      const Transition anyCount = Transition::havoc({loop.counter}, atLeast(Term::of(loop.counter), 0));
      loops.push_back({.toBody = anyCount, .toExit = anyCount, .ends = false, .isFree = false});
    }
  }
  return facts;
}

bool allowsAnyCost(const Summary& summary) {
  // Unlike the runs that return, the unfinished ones often exist at only some inputs.
  return allowsAnyCost(summary.returning) ||
         (allowsAnyCost(summary.unfinished) &&
          std::ranges::all_of(summary.unfinished.guard().symbols(), symbols::isHidden));
}

} // namespace tickbound::summary
