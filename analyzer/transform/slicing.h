#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::transform {

/// Turns into `Skip` the assignments and conditions that cannot affect a cost, a loop or the end of a run,
/// and drops unused results. This only adds runs. Nodes, edges and parameters keep their numbers; a
/// parameter that does not matter gets a constant argument. Loops must have their counters.
void slice(Program& program);

struct Slices {
  Program program;
  /// For each variant, the slice of the same procedure for its own cost.
  std::map<ProcedureId, ProcedureId> ownSlices;
};

/// Slices each procedure for its own cost alone, so that no caller bears on it. A call that needs more of its
/// outputs goes to a variant that keeps them (Aung, Horwitz, Joiner and Reps, "Specialization slicing"),
/// unless the slice is large: then those outputs become unknown.
/// Adds the variants to `program` too, so that the ids agree. The assumptions are only there.
Slices specialisedSlices(Program& program);

} // namespace tickbound::transform
