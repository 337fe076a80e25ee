#pragma once

#include "analyzer/summary/procedures/summary.h"

namespace tickbound::summary {

/// What stands against a worst case in a component or in all that it calls.
struct Tractability {
  /// Code of unknown cost, or a cycle of recursion too large to solve.
  bool meetsUnknownCode = false;
  /// A summary that allows any cost, whatever the inputs.
  bool meetsAnyCost = false;
  /// Whether its facts say only what it may write. That happens only above code of unknown cost.
  bool isGivenUp = false;
  /// By `sizeOf`, with each callee counted at each call.
  std::size_t size = 0;

  [[nodiscard]] bool isHopeless() const { return meetsUnknownCode && meetsAnyCost; }
};

/// All that the analysis of its callers needs of a procedure.
struct CalleeSummary {
  Summary summary;
  /// A sharper one, with a precondition.
  std::optional<Summary> ordinary;
  Tractability tractability;
  /// The inputs that a worst case would name. If none is in sight, there are obstacles instead.
  std::optional<SymbolSet> inputsOfWorstCase;
  std::vector<Remark> obstacles;
  /// False if Z3 was asked to confirm a refutation that it rests on, and gave up.
  bool isCertified = true;
};

} // namespace tickbound::summary
