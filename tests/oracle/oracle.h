#pragma once

#include "analyzer/smt/solver.h"

namespace tickbound {

/// Holds the solver's answers against Z3, and its models against their formulas.
class Oracle {
public:
  struct Tally {
    long proofs = 0, models = 0, unknowns = 0;
    /// The proofs that Z3 could not decide, and the unknowns that it could.
    long unconfirmed = 0, missed = 0;
    /// Each wrong answer, with its formula.
    std::vector<std::string> faults;
  };

  Oracle();
  Oracle(const Oracle&) = delete;
  Oracle& operator=(const Oracle&) = delete;
  ~Oracle();

  /// It must not outlive the oracle.
  Solver::Auditor auditor();
  [[nodiscard]] const Tally& tally() const { return tally_; }

private:
  class Reference;
  void judge(const std::vector<Formula>& conjuncts, const SatResult& answer);

  std::unique_ptr<Reference> reference_;
  Tally tally_;
};

} // namespace tickbound
