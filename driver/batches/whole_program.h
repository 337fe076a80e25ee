#pragma once

#include "analyzer/ir/flow_graph.h"
#include "analyzer/transform/inlining.h"
#include "driver/batches/schedule.h"

namespace tickbound::driver {

/// An instrumented program, ready to be cut into batches. Procedures and variables keep their ids.
class WholeProgram {
public:
  explicit WholeProgram(Program program, std::optional<ProcedureId> entry = {});
  WholeProgram(const WholeProgram&) = delete;
  WholeProgram& operator=(const WholeProgram&) = delete;

  [[nodiscard]] const Program& original() const { return original_; }
  [[nodiscard]] const Program& sliced() const { return sliced_; }
  [[nodiscard]] const transform::Slices& slices() const { return slices_; }
  [[nodiscard]] const std::map<ProcedureId, ProcedureId>& hubs() const { return hubs_; }
  [[nodiscard]] std::optional<ProcedureId> entry() const { return entry_; }
  [[nodiscard]] const Successors& originalCalls() const { return originalCalls_; }
  [[nodiscard]] const Successors& slicedCalls() const { return slicedCalls_; }
  /// Over the sliced program.
  [[nodiscard]] const transform::Inliner& inliner() const { return inliner_; }
  /// With an entry.
  [[nodiscard]] const bounds::ContextGlobals& contextGlobalsOf(ProcedureId id) const {
    return contextGlobals_[id];
  }
  /// Those of the procedure and of all that it calls.
  [[nodiscard]] std::vector<Remark> assumptionsOf(ProcedureId procedure) const;
  /// Those that runs from the entry may reach through a call that the breaking of a cycle has hidden.
  [[nodiscard]] std::set<FunctionIdentity> behindBrokenCycles() const;

private:
  std::optional<ProcedureId> entry_;
  Program original_;
  /// Of the outlines at which cycles are broken.
  std::map<ProcedureId, ProcedureId> hubs_;
  transform::Slices slices_;
  const Program& sliced_ = slices_.program;
  Successors originalCalls_, slicedCalls_;
  transform::Inliner inliner_;
  std::vector<bounds::ContextGlobals> contextGlobals_;
};

} // namespace tickbound::driver
