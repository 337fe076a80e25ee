#include "verification/proof/call_paths.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/summary/procedures/condensation.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::verification::proof {

void summarizeFrom(Solver& solver, const Program& program, ProcedureId root, const ComponentVisitor& visit,
                   const summary::LoopHeads& unrolled) {
  std::map<ProcedureId, summary::Summary> summaries;
  const summary::SummaryLookup summaryOf = [&](ProcedureId id) -> const summary::Summary& {
    return summaries.at(id);
  };
  for (std::vector<ProcedureId>& members : componentsOf(callGraphOf(program), {root})) {
    std::ranges::sort(members);
    std::vector<summary::ProcedureFacts> facts =
        summary::analyzeComponent(solver, program, {members, summaryOf, {}, true, nullptr, unrolled});
    visit(members, facts);
    if (std::ranges::count(members, root) > 0) return;
    for (std::size_t index = 0; index < members.size(); ++index) {
      summary::Summary& summary = facts[index].summary;
      summary.unfinished = summary::Transition::none();
      const bool isLarge = summary.returning.guard().atomCount() > limits::proof::largestKept;
      summaries.emplace(members[index], isLarge ? summary::condensed(solver, program, members[index], summary)
                                                : std::move(summary));
    }
  }
}

} // namespace tickbound::verification::proof
