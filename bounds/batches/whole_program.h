#pragma once

#include "analyzer/program/graph.h"
#include "analyzer/program/inlining.h"
#include "bounds/batches/schedule.h"

namespace tickbound {

/// What the batches have found so far for their callers.
struct Handover {
  /// Encoded findings.
  std::map<ProcedureId, std::string> digests;
  /// Why a procedure has none.
  std::map<ProcedureId, Remark> failures;
};

/// An encoded excerpt. Its variables, procedures and lines have numbers of their own, so that an edit
/// elsewhere leaves its bytes as they are.
struct Cutting {
  std::string bytes;
  /// By the excerpt's numbers, those of the whole program.
  std::vector<std::uint32_t> variables, procedures, lines;

  /// Gives an encoded finding the numbers of the whole program.
  [[nodiscard]] std::string restored(std::string_view finding) const;
};

/// An instrumented program, ready to be cut into excerpts. Procedures and variables keep their ids.
class WholeProgram {
public:
  explicit WholeProgram(Program program);
  WholeProgram(const WholeProgram&) = delete;
  WholeProgram& operator=(const WholeProgram&) = delete;

  [[nodiscard]] const Program& original() const { return original_; }
  [[nodiscard]] const Program& sliced() const { return sliced_; }
  [[nodiscard]] Cutting cut(const Batch& batch, const Handover& handover, bool boundsLoops) const;
  /// Those of the procedure and of all that it calls.
  [[nodiscard]] std::vector<Remark> assumptionsOf(ProcedureId procedure) const;

private:
  [[nodiscard]] std::map<ProcedureId, bool> bodiesNeededBy(const Batch& batch,
                                                           const Handover& handover) const;

  Program original_;
  Program sliced_;
  Successors originalCalls_;
  Inliner inliner_;
};

} // namespace tickbound
