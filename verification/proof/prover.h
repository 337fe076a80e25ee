#pragma once

#include "analyzer/summary/procedures/component.h"
#include "verification/proof/probes.h"

namespace tickbound::verification::proof {

/// Proves assertions for all runs of `root` from summaries. If it is no entry, globals start with any
/// values. Each method returns those of the assertions that it leaves open.
class Prover {
public:
  Prover(Solver& solver, const Program& program, ProcedureId root, bool isEntry, const Metric& metric)
      : solver_(solver), program_(program), root_(root), isEntry_(isEntry), metric_(metric) {}

  std::set<lowering::CheckId> prove(const std::set<lowering::CheckId>& assertions);
  /// Tries other forms of the program.
  std::set<lowering::CheckId> proveHarder(std::set<lowering::CheckId> assertions);

private:
  /// Sliced, with a caller of the root.
  struct Form {
    ProbedProgram probed;
    ProcedureId caller;
    std::size_t inlinedCalls = 0;
    summary::LoopHeads unrolled = {};
  };

  [[nodiscard]] Form formFor(const std::set<lowering::CheckId>& assertions, bool inlines) const;
  std::set<lowering::CheckId> attempt(const Form& form, std::set<lowering::CheckId> checks);
  std::set<lowering::CheckId> attemptSpecialised(Form form, const std::set<lowering::CheckId>& assertions);
  std::set<lowering::CheckId> attemptWithoutWraps(const Form& form, std::set<lowering::CheckId> assertions);

  Solver& solver_;
  const Program& program_;
  ProcedureId root_;
  bool isEntry_;
  const Metric& metric_;
};

} // namespace tickbound::verification::proof
