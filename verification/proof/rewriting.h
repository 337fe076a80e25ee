#pragma once

#include "analyzer/summary/procedures/component.h"
#include "verification/proof/probes.h"

// Other forms of a program, whose summaries prove what its own do not.
namespace tickbound::verification::proof {

/// Lets each large procedure that leads to no probe do anything to what it may write, which takes no work.
void abstractLargeCallees(ProbedProgram& probed, ProcedureId root);

/// The innermost loops that divide by a constant. Taking two of their turns as one steadies a parity.
summary::LoopHeads dividingLoopsOf(const Program& program);

/// Stands for one assignment that may wrap, among the checks.
using WrapId = lowering::CheckId;

/// Turns each wrap that is not `allowed` into the failure of a check of its own, and returns those checks.
/// If none can fail, no run has a first wrap, so the runs are those of the original.
std::set<WrapId> forbidWraps(ProbedProgram& probed, const std::set<WrapId>& allowed);

} // namespace tickbound::verification::proof
