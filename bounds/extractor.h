#pragma once

#include "analyzer/envelope/envelope.h"
#include "analyzer/summary/procedures/summary.h"
#include "bounds/bound.h"

namespace tickbound::bounds {

/// Turns the transitions that start at one procedure's entry into bounds over its inputs.
class Extractor {
public:
  Extractor(Solver& solver, const Program& program, const Procedure& procedure)
      : solver_(solver), program_(program), procedure_(procedure) {}

  /// Fills `final`, `peak` and `neverReturns`.
  FunctionBounds costBounds(const summary::Summary& summary);
  BoundPair loopBounds(const summary::LoopPaths& paths, VariableId counter);
  /// A summary's precondition over the inputs, as a report should state it.
  Formula conditionFor(const summary::Summary& summary);
  /// For explanations: the inputs that an upper bound would name, or nothing if none is in sight.
  std::optional<SymbolSet> inputsThatLimit(const summary::Transition& paths, Symbol measured);

private:
  /// With parameters in place of arguments, and no write but those that the target reads.
  [[nodiscard]] summary::Transition overInputs(const summary::Transition& paths, const Term& target) const;
  [[nodiscard]] std::optional<Term> parameterFor(Symbol argument) const;
  [[nodiscard]] Formula rangesOfInputs(const summary::Transition& paths) const;
  Bound upper(const summary::Transition& paths, const Term& target, envelope::KnownSign sign,
              const std::optional<Term>& guess = {});
  /// Leaves out the inputs that `isHidden` accepts.
  Bound upperWithout(const summary::Transition& focused, const Term& target, envelope::KnownSign sign,
                     const std::optional<Term>& guess, const SymbolFilter& isHidden);
  /// Puts a shorter formula in place of a headline that is too long to read, which becomes a case.
  void shorten(Bound& upper) const;
  Bound lower(const summary::Transition& paths, const Term& target, bool isNonNegative);
  [[nodiscard]] bool isUnsigned(Symbol input) const;
  [[nodiscard]] bool isInput(Symbol symbol) const;

  Solver& solver_;
  const Program& program_;
  const Procedure& procedure_;
};

/// The runs at whose ends the high-water mark may be set.
summary::Transition peakCandidates(const summary::Summary& summary);

/// The most that the target, which must not be negative, can be after the paths, whatever the inputs.
std::optional<Rational> largestValue(Solver& solver, const summary::Transition& paths, const Term& target);

} // namespace tickbound::bounds
