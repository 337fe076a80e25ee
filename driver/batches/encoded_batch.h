#pragma once

#include "driver/batches/encoding.h"
#include "driver/batches/whole_program.h"

namespace tickbound::driver {

/// A parcel that many batches may hold.
struct HashedParcel : Parcel {
  explicit HashedParcel(Parcel parcel);

  std::string hash;
};
using SharedParcel = std::shared_ptr<const HashedParcel>;

/// What the batches have found so far for each other.
struct SummaryStore {
  /// Each is a `Finding`.
  std::map<ProcedureId, SharedParcel> calleeSummaries;
  /// Why a procedure has none.
  std::map<ProcedureId, Remark> failures;
  /// By the first member of each component.
  std::map<ProcedureId, bounds::ContextFindings> inContext;
};

/// A `BatchInput` in parcels. Its variables, procedures and lines have numbers of their own, so that an edit
/// elsewhere leaves it as it is.
class EncodedBatch {
public:
  /// Tells it from every other batch.
  [[nodiscard]] std::string key() const;
  [[nodiscard]] BatchInput decoded() const;
  /// Gives the parcel of a finding the numbers of the whole program.
  [[nodiscard]] Parcel restored(Parcel finding) const;

private:
  friend class BatchEncoder;
  struct Part {
    SharedParcel parcel;
    /// To the batch's numbers.
    Legend legend = {};
  };

  /// Sets all legends.
  void number(std::vector<ProcedureId> procedures);

  /// By procedure, as are the next two. A part with no parcel stands for no summary.
  std::vector<Part> original_, sliced_, summaries_;
  Part task_;
  std::string variables_;
  /// To the numbers of the whole program.
  Legend legend_;
};

/// Cuts batches out of a program. It packs a callee once for all its callers.
class BatchEncoder {
public:
  BatchEncoder(const WholeProgram& program, const SummaryStore& store, const BatchOptions& options)
      : program_(program), store_(store), options_(options) {}

  EncodedBatch encode(const Batch& batch);

private:
  enum class Form : std::uint8_t { Compacted, Outline, OutlineForCauses };

  [[nodiscard]] bounds::ContextQuestion questionOf(const Batch& batch) const;
  [[nodiscard]] std::map<ProcedureId, bool> bodiesNeededBy(const Batch& batch) const;
  [[nodiscard]] Procedure inForm(ProcedureId callee, Form form) const;
  SharedParcel parcelOf(ProcedureId callee, Form form);

  const WholeProgram& program_;
  const SummaryStore& store_;
  BatchOptions options_;
  std::map<std::pair<ProcedureId, Form>, SharedParcel> callees_;
};

} // namespace tickbound::driver
