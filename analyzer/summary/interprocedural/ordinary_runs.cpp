#include "analyzer/summary/interprocedural/ordinary_runs.h"

#include "analyzer/summary/interprocedural/abduction.h"
#include "analyzer/summary/procedures/blind_summary.h"

#include <algorithm>
#include <array>

namespace tickbound::summary {
namespace {

void restrict(ProcedureFacts& facts, const Formula& precondition) {
  Summary& summary = facts.summary;
  summary.precondition = precondition;
  const Formula known = tellingPart(precondition);
  for (Transition* paths : {&summary.returning, &summary.unmetered, &summary.withSlack, &summary.unfinished})
    *paths = paths->restricted(known);
  for (LoopPaths& loop : facts.loops)
    for (Transition* paths : {&loop.toBody, &loop.toExit}) *paths = paths->restricted(known);
}

bool mayNotEnd(const ProcedureFacts& facts) {
  return !facts.recursionEnds ||
         std::ranges::any_of(facts.loops, [](const LoopPaths& loop) { return !loop.ends && !loop.isFree; });
}

std::string describe(const Expectation& expectation) {
  constexpr std::array names{"no wrap above", "no wrap below", "an approach", "a precondition"};
  return names.at(static_cast<std::size_t>(expectation.kind)) +
         (" at edge " + std::to_string(expectation.edge));
}

} // namespace

std::vector<OrdinaryFacts> analyzeOrdinaryRuns(Solver& solver, const Program& program,
                                               ComponentRequest request, Expectations expectations) {
  const Budget::Share share(solver.budget(), limits::preconditions::allowance);
  request.expectations = &expectations;
  for (int round = 0; round < limits::preconditions::mostRounds && !solver.budget().isSpent(); ++round) {
    const std::size_t abandonedBefore = expectations.abandoned.size();
    std::vector<OrdinaryFacts> results;
    for (ProcedureFacts& facts : analyzeComponent(solver, program, request)) {
      if (allowsAnyCost(facts.summary)) return {};
      Abduction abduction(solver, program, program.procedures[request.members[results.size()]]);
      std::vector<Expectation> secured;
      for (const Obligation& obligation : std::exchange(facts.obligations, {})) {
        const Abduction::Result result = abduction.secure(obligation);
        if (result == Abduction::Result::Secured) secured.push_back(obligation.expectation);
        if (result != Abduction::Result::Failed) continue;
        solver.trace().strategy("abandoned", describe(obligation.expectation));
        expectations.abandoned.insert(obligation.expectation);
      }
      restrict(facts, abduction.precondition());
      results.push_back({std::move(facts), std::move(secured), expectations.abandoned});
    }
    if (expectations.abandoned.size() == abandonedBefore) return results;
    // With fewer expectations, such a loop or recursion would fare no better.
    if (std::ranges::any_of(results, [](const OrdinaryFacts& one) { return mayNotEnd(one.facts); })) break;
  }
  return {};
}

} // namespace tickbound::summary
