#pragma once

#include "analyzer/envelope/envelope.h"
#include "analyzer/summary/procedures/summary.h"
#include "bounds/bound.h"

namespace tickbound {

/// Turns the transitions that start at one procedure's entry into bounds over its inputs.
class Extractor {
public:
  Extractor(Solver& solver, const Program& program, const Procedure& procedure)
      : solver_(solver), program_(program), procedure_(procedure) {}

  /// Fills `final`, `peak` and `neverReturns`.
  FunctionBounds costBounds(const Summary& summary);
  /// The worst case alone, with no cases.
  std::optional<Term> worstCase(const Summary& summary);
  BoundPair loopBounds(const LoopPaths& paths, VariableId counter);
  /// The upper bound alone, with no cases.
  std::optional<Term> mostExecutions(const LoopPaths& paths, VariableId counter);

private:
  enum class Cases : std::uint8_t { Wanted, Omitted };

  Bound upper(const Transition& paths, const Term& target, KnownSign sign, Cases cases = Cases::Wanted);
  Bound lower(const Transition& paths, const Term& target, bool isNonNegative);
  [[nodiscard]] bool isInput(Symbol symbol) const;

  Solver& solver_;
  const Program& program_;
  const Procedure& procedure_;
};

/// The runs at whose ends the high-water mark may be set.
Transition peakCandidates(const Summary& summary);

/// The most that the target, which must not be negative, can be after the paths, whatever the inputs.
std::optional<Rational> largestValue(Solver& solver, const Transition& paths, const Term& target);

} // namespace tickbound
