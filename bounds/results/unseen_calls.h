#pragma once

#include "bounds/results/report.h"

namespace tickbound::results {

/// The figures in context count the calls that the analysis resolves. Where a run from the entry may also
/// enter a function in another way, with any arguments, only its constant bounds remain.
class UnseenCalls {
public:
  UnseenCalls(const Program& program, ProcedureId entry);

  /// Notes that calls of the procedure are missing from the figures.
  void add(ProcedureId id) { isEntered_[id] = true; }
  void weaken(ProcedureId id, Function& function) const;

private:
  std::vector<bool> isEntered_;
};

} // namespace tickbound::results
