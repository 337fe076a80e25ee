#include "bounds/lone_loop.h"
#include "analyzer/program/liveness.h"
#include "analyzer/program/slicing.h"
#include "bounds/extractor.h"
#include "bounds/loop_view.h"

#include <algorithm>
#include <array>

namespace tickbound {
namespace {

using enum ViewDetail::Tests;

/// The finest first.
constexpr std::array<ViewDetail, 6> details{
    {{All, true, true}, {All}, {First}, {Last}, {First, false}, {All, false}}};
/// By `sizeOf`. A larger view would only use up its allowance.
constexpr std::size_t largestView = 120;
/// In the units of `Budget`.
constexpr long allowanceForView = 2500;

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
  const Deadline deadline(solver_.budget(), timeout_);
  const Procedure whole = inliner_.withoutCalls(procedure);
  LoneLoop found;
  // Views of one size are all but surely the same.
  std::set<std::size_t> sizes;
  for (const ViewDetail& detail : details) {
    view_.procedures = {viewOfLoop(program_, whole, loop, detail)};
    slice(view_);
    const std::size_t size = sizeOf(view_.procedures.front());
    if (size <= largestView && sizes.insert(size).second) addFindingsOfView(found, sizes.size() == 1);
    if (found.upper.formula) break;
  }
  return found;
}

void LoneLoops::addFindingsOfView(LoneLoop& found, bool isFinest) {
  const Procedure& procedure = view_.procedures.front();
  const Budget::Share share(solver_.budget(), allowanceForView);
  const ProcedureFacts facts = analyzeComponent(solver_, view_, {{0}, {}, {}, false}).front();
  const Bound upper = Extractor(solver_, view_, procedure)
                          .loopBounds({.toBody = facts.loops.front().toBody}, procedure.loops.front().counter)
                          .upper;
  if (upper.formula || !isTelling(found.upper)) found.upper = upper;
  found.ends = found.ends || facts.loops.front().ends;
  if (!isFinest) return;
  for (const std::size_t edge : facts.wrappingEdges)
    found.wraps.emplace(procedure.edges[edge].line, writtenBy(procedure.edges[edge].action).front());
}

} // namespace tickbound
