#pragma once

#include "analyzer/ir/flow_graph.h"
#include "analyzer/transform/inlining.h"
#include "driver/batches/schedule.h"

namespace tickbound::driver {

/// What the batches have found so far for each other.
struct SummaryStore {
  struct Entry {
    explicit Entry(summary::CalleeSummary found);

    summary::CalleeSummary summary;
    /// Those that it mentions. Each of its callers needs them, to number its own.
    std::vector<VariableId> variables;
  };

  std::map<ProcedureId, Entry> calleeSummaries;
  /// Why a procedure has none.
  std::map<ProcedureId, Remark> failures;
  /// By the first member of each component.
  std::map<ProcedureId, bounds::ContextFindings> inContext;
};

/// An encoded `BatchInput`. Its variables, procedures and lines have numbers of their own, so that an edit
/// elsewhere leaves its bytes as they are.
struct EncodedBatch {
  std::string bytes;
  /// By the batch's numbers, those of the whole program.
  std::vector<std::uint32_t> variables, procedures, lines;

  /// Gives an encoded finding the numbers of the whole program.
  [[nodiscard]] std::string restored(std::string_view finding) const;
};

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
  [[nodiscard]] EncodedBatch encode(const Batch& batch, const SummaryStore& store,
                                    const BatchOptions& options) const;
  /// Those of the procedure and of all that it calls.
  [[nodiscard]] std::vector<Remark> assumptionsOf(ProcedureId procedure) const;
  /// Those that runs from the entry may reach through a call that the breaking of a cycle has hidden.
  [[nodiscard]] std::set<FunctionIdentity> behindBrokenCycles() const;

private:
  [[nodiscard]] bounds::ContextQuestion questionOf(const Batch& batch, const SummaryStore& store) const;
  [[nodiscard]] std::map<ProcedureId, bool> bodiesNeededBy(const Batch& batch,
                                                           const SummaryStore& store) const;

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
