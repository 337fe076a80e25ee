#include "bounds/lone_loop.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/support/limits.h"
#include "analyzer/transform/slicing.h"
#include "analyzer/transform/thinning.h"
#include "bounds/causes.h"
#include "bounds/extractor.h"
#include "bounds/loop_slice.h"
#include "bounds/ordinary_cases.h"

#include <algorithm>
#include <array>

namespace tickbound::bounds {
namespace {

using enum SliceDetail::Tests;

/// The finest first.
constexpr std::array<std::pair<const char*, SliceDetail>, 6> details{
    {{"with the other loops", {All, true, true}},
     {"all tests", {All}},
     {"the first test", {First}},
     {"the last test", {Last}},
     {"the first test, without the code before", {First, false}},
     {"all tests, without the code before", {All, false}}}};

} // namespace

bool isTelling(const Bound& bound) {
  return bound.formula || std::ranges::any_of(bound.cases, [](const Case& one) {
           return !std::ranges::all_of(one.alternatives, &Term::isZero);
         });
}

const LoneLoop& LoneLoops::of(ProcedureId procedure, LoopId loop) {
  auto found = known_.find({procedure, loop});
  if (found == known_.end())
    found = known_.emplace(std::pair{procedure, loop}, search(procedure, loop)).first;
  return found->second;
}

LoneLoop LoneLoops::search(ProcedureId procedure, LoopId loop) {
  // One call of unknown code, or one loop without a limit, keeps a whole procedure from having them.
  const bool lacksOrdinaryRuns = summaries_.ordinaryCostOf(procedure) == nullptr;
  const summary::Deadline deadline(solver_.budget(), timeout_);
  if (!flat_ || flat_->first != procedure)
    flat_.emplace(procedure, transform::compacted(inliner_.withoutCalls(procedure)));
  LoopSlices slices(program_, flat_->second, loop);
  LoneLoop found;
  // Slices of one size are all but surely the same.
  std::set<std::size_t> sizes;
  for (const auto& [name, detail] : details) {
    std::optional<Procedure> slice = slices.next(detail);
    if (!slice) continue;
    slice_.procedures.clear();
    slice_.procedures.push_back(std::move(*slice));
    transform::slice(slice_);
    const std::size_t size = transform::sizeOf(slice_.procedures.front());
    if (size > (detail.keepsOtherLoops ? limits::extraction::largestWithOtherLoops
                                       : limits::extraction::largestSlice) ||
        !sizes.insert(size).second)
      continue;
    std::optional<Budget::Share> share(std::in_place, solver_.budget(),
                                       sizes.size() <= 2 ? limits::extraction::firstSlices
                                                         : limits::extraction::laterSlices);
    const summary::ProcedureFacts facts = addFindingsOfSlice(found, sizes.size() == 1);
    share.reset();
    if (lacksOrdinaryRuns && sizes.size() == 1 && !hasTellingFormula(found.upper))
      addOrdinaryRunsOfSlice(found, facts);
    solver_.trace().strategy(found.upper.formula ? "loop slice" : "loop slice, with no formula", name);
    if (found.upper.formula || !found.ordinaryCases.empty()) break;
  }
  return found;
}

summary::ProcedureFacts LoneLoops::addFindingsOfSlice(LoneLoop& found, bool isFinest) {
  const Procedure& procedure = slice_.procedures.front();
  summary::ProcedureFacts facts = summary::analyzeComponent(solver_, slice_, {{0}, {}, {}, false}).front();
  const Bound upper = Extractor(solver_, slice_, procedure)
                          .loopBounds({.toBody = facts.loops.front().toBody}, procedure.loops.front().counter)
                          .upper;
  if (upper.formula || !isTelling(found.upper)) found.upper = upper;
  found.ends = found.ends || facts.loops.front().ends;
  if (!isFinest) return facts;
  for (const std::size_t edge : facts.wrappingEdges)
    found.wraps.emplace(procedure.edges[edge].line, writtenBy(procedure.edges[edge].action).front());
  return facts;
}

void LoneLoops::addOrdinaryRunsOfSlice(LoneLoop& found, const summary::ProcedureFacts& general) {
  const Budget::Share share(solver_.budget(), limits::extraction::ordinarySlice);
  summary::Expectations expectations{[](ProcedureId) { return nullptr; }, {}, {}};
  if (!general.loops.front().ends) expectations.openLoops.emplace(0, 0);
  if (general.wrappingEdges.empty() && !summary::expectsApproach(slice_, 0, expectations, {})) return;
  const std::vector<summary::OrdinaryFacts> runs =
      summary::analyzeOrdinaryRuns(solver_, slice_, {{0}, {}, {}, false}, expectations);
  if (runs.empty() || !runs.front().facts.loops.front().ends) return;
  const auto& [facts, secured, abandoned] = runs.front();
  const Procedure& procedure = slice_.procedures.front();
  Extractor extractor(solver_, slice_, procedure);
  const Bound upper =
      extractor.loopBounds({.toBody = facts.loops.front().toBody}, procedure.loops.front().counter).upper;
  const Formula when = extractor.conditionFor(facts.summary);
  if (when.isFalse() || !hasTellingFormula(upper)) return;
  if (when.isTrue()) {
    found.upper = upper;
    found.ends = true;
    return;
  }
  found.ordinaryCases = {{when, {upper.formula.value_or(0)}, true}};
  if (!secured.empty()) found.expectation = Causes(slice_, procedure, facts).ofExpectations(0, 0, secured);
}

} // namespace tickbound::bounds
