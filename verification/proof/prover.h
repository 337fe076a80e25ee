#pragma once

#include "analyzer/logic/solver.h"
#include "verification/proof/probes.h"

namespace tickbound::proof {

/// Proves assertions for all runs of `root` from summaries. If it is no entry, globals start with any
/// values. Each method returns those of the assertions that it leaves open.
class Prover {
public:
  Prover(Solver& solver, const Program& program, ProcedureId root, bool isEntry, const Metric& metric)
      : solver_(solver), program_(program), root_(root), isEntry_(isEntry), metric_(metric) {}

  std::set<CheckId> prove(const std::set<CheckId>& assertions);
  /// Tries other forms of the program.
  std::set<CheckId> proveHarder(std::set<CheckId> assertions);

private:
  /// Sliced, with a caller of the root.
  struct Form {
    ProbedProgram probed;
    ProcedureId caller;
    std::size_t inlinedCalls = 0;
  };

  [[nodiscard]] Form formFor(const std::set<CheckId>& assertions, bool inlines) const;
  std::set<CheckId> attempt(const Form& form, std::set<CheckId> checks);
  std::set<CheckId> attemptWithoutWraps(const Form& form, std::set<CheckId> assertions);

  Solver& solver_;
  const Program& program_;
  ProcedureId root_;
  bool isEntry_;
  const Metric& metric_;
};

} // namespace tickbound::proof
