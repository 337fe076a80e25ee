#include "bounds/lone_loop.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/transform/slicing.h"
#include "bounds/extractor.h"
#include "bounds/loop_view.h"

#include <algorithm>
#include <array>

namespace tickbound::bounds {
namespace {

using enum ViewDetail::Tests;

/// The finest first.
constexpr std::array<ViewDetail, 6> details{
    {{All, true, true}, {All}, {First}, {Last}, {First, false}, {All, false}}};
/// By `sizeOf`. A larger view would only use up its allowance.
constexpr std::size_t largestView = 120;
/// With the other loops, a larger view uses up its allowance on those.
constexpr std::size_t largestWithOtherLoops = 70;
/// In the units of `Budget`. If two views have failed, a coarser one succeeds quickly or not at all.
constexpr long allowanceForFirstViews = 2500;
constexpr long allowanceForLaterViews = 700;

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
  const summary::Deadline deadline(solver_.budget(), timeout_);
  if (!flat_ || flat_->first != procedure) flat_.emplace(procedure, inliner_.withoutCalls(procedure));
  LoopViews views(program_, flat_->second, loop);
  LoneLoop found;
  // Views of one size are all but surely the same.
  std::set<std::size_t> sizes;
  for (const ViewDetail& detail : details) {
    std::optional<Procedure> view = views.next(detail);
    if (!view) continue;
    view_.procedures.clear();
    view_.procedures.push_back(std::move(*view));
    transform::slice(view_);
    const std::size_t size = transform::sizeOf(view_.procedures.front());
    if (size > (detail.keepsOtherLoops ? largestWithOtherLoops : largestView) || !sizes.insert(size).second)
      continue;
    const Budget::Share share(solver_.budget(),
                              sizes.size() <= 2 ? allowanceForFirstViews : allowanceForLaterViews);
    addFindingsOfView(found, sizes.size() == 1);
    if (found.upper.formula) break;
  }
  return found;
}

void LoneLoops::addFindingsOfView(LoneLoop& found, bool isFinest) {
  const Procedure& procedure = view_.procedures.front();
  const summary::ProcedureFacts facts =
      summary::analyzeComponent(solver_, view_, {{0}, {}, {}, false}).front();
  const Bound upper = Extractor(solver_, view_, procedure)
                          .loopBounds({.toBody = facts.loops.front().toBody}, procedure.loops.front().counter)
                          .upper;
  if (upper.formula || !isTelling(found.upper)) found.upper = upper;
  found.ends = found.ends || facts.loops.front().ends;
  if (!isFinest) return;
  for (const std::size_t edge : facts.wrappingEdges)
    found.wraps.emplace(procedure.edges[edge].line, writtenBy(procedure.edges[edge].action).front());
}

} // namespace tickbound::bounds
