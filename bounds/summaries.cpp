#include "bounds/summaries.h"
#include "analyzer/summary/procedures/condensation.h"

#include <algorithm>

namespace tickbound {

Deadline::Deadline(Budget& budget, const std::optional<Seconds>& timeout) : budget_(budget) {
  // The clock counts nanoseconds in 64 bits.
  constexpr Seconds longest{1e9};
  if (timeout)
    budget.setDeadline(Budget::Clock::now() +
                       std::chrono::duration_cast<Budget::Clock::duration>(std::min(*timeout, longest)));
}

Summaries::Summaries(Solver& solver, const Program& program, std::optional<Seconds> timeout)
    : solver_(solver), program_(program), timeout_(timeout), callGraph_(callGraphOf(program)) {}

std::vector<ProcedureFacts> Summaries::analyze(ComponentRequest request) {
  for (const ProcedureId member : request.members)
    for (const ProcedureId callee : callGraph_[member]) {
      if (std::ranges::count(request.members, callee) > 0 || forCallers_.contains(callee)) continue;
      const Deadline deadline(solver_.budget(), timeout_);
      forCallers_.emplace(callee, condensed(solver_, facts_.at(callee).summary));
    }
  request.summaryOf = [this](ProcedureId callee) -> const Summary& { return forCallers_.at(callee); };
  const Deadline deadline(solver_.budget(), timeout_);
  std::vector<ProcedureFacts> facts = analyzeComponent(solver_, program_, request);
  if (solver_.budget().isOverdue()) timedOut_.insert(request.members.begin(), request.members.end());
  return facts;
}

void Summaries::analyzeUpTo(ProcedureId procedure) {
  if (facts_.contains(procedure)) return;
  for (std::vector<ProcedureId>& members : componentsOf(callGraph_, {procedure})) {
    if (facts_.contains(members.front())) continue;
    std::ranges::sort(members);
    std::vector<ProcedureFacts> facts = analyze({members, {}, {}, false});
    for (std::size_t index = 0; index < members.size(); ++index)
      facts_.emplace(members[index], std::move(facts[index]));
  }
}

const ProcedureFacts& Summaries::factsOf(ProcedureId procedure) {
  analyzeUpTo(procedure);
  return facts_.at(procedure);
}

std::vector<ProcedureFacts> Summaries::inContext(const std::vector<ProcedureId>& members,
                                                 std::map<ProcedureId, Formula> contexts) {
  analyzeUpTo(members.front());
  return analyze({members, {}, std::move(contexts), true});
}

} // namespace tickbound
