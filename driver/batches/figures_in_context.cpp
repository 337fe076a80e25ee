#include "driver/batches/figures_in_context.h"

namespace tickbound::driver {
namespace {

void raise(std::optional<Rational>& most, const std::optional<Rational>& other) {
  most = most && other ? std::max(most, other) : std::nullopt;
}

} // namespace

FiguresByFunction::FiguresByFunction(const Program& program, const SummaryStore& store) {
  for (const auto& [first, findings] : store.inContext) {
    isCertified_ &= findings.isCertified;
    for (const bounds::FiguresInContext& found : findings.figures) {
      bounds::FiguresInContext& most =
          figures_.try_emplace(identityOf(program.procedures[found.procedure]), found).first->second;
      raise(most.worstCase, found.worstCase);
      most.loops.resize(std::min(most.loops.size(), found.loops.size()));
      for (std::size_t loop = 0; loop < most.loops.size(); ++loop) raise(most.loops[loop], found.loops[loop]);
    }
  }
}

void FiguresByFunction::fill(const Procedure& procedure, bounds::FunctionBounds& bounds) const {
  if (bounds.isCertified && !isCertified_) bounds.isCertified = false;
  const auto found = figures_.find(identityOf(procedure));
  if (found != figures_.end()) bounds.inContext = found->second.worstCase;
  // The loops of the source come first.
  for (std::size_t loop = 0; loop < bounds.loops.size(); ++loop)
    if (found == figures_.end())
      bounds.loops[loop].inContext = 0;
    else if (loop < found->second.loops.size())
      bounds.loops[loop].inContext = found->second.loops[loop];
}

bounds::ContextFindings unknownFiguresOf(const Batch& batch) {
  bounds::ContextFindings findings;
  for (const ProcedureId member : batch.members) findings.figures.push_back({member, {}, {}});
  for (const ProcedureId callee : batch.callees) findings.calls.push_back({callee, {}});
  return findings;
}

} // namespace tickbound::driver
