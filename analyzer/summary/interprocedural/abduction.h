#pragma once

#include "analyzer/smt/solver.h"
#include "analyzer/summary/procedures/summary.h"

namespace tickbound::summary {

/// Builds a precondition: a conjunction of inequalities on a procedure's inputs, under which its runs keep
/// their obligations. It must not get there by ruling out the runs that matter, as `size <= 0` would.
class Abduction {
public:
  Abduction(Solver& solver, const Program& program, const Procedure& procedure)
      : solver_(solver), program_(program), procedure_(procedure) {}

  enum class Result : std::uint8_t { Holds, Secured, Failed };
  /// Strengthens the precondition if that is needed, and possible.
  Result secure(const Obligation& obligation);
  /// Over the arguments and the globals.
  [[nodiscard]] Formula precondition() const;

private:
  /// Null for a symbol that is no argument or global.
  [[nodiscard]] const Variable* inputOf(Symbol symbol) const;
  [[nodiscard]] bool isUnnamed(Symbol symbol) const {
    return inputOf(symbol) == nullptr || inputOf(symbol)->source.empty();
  }
  [[nodiscard]] Formula rangesIn(const Formula& formula) const;
  /// The inputs that a report can name, and their products.
  [[nodiscard]] std::vector<Term> termsIn(const Formula& formula) const;
  /// Terms that are negative in the run of the model, because it breaks the obligation. The likeliest first.
  /// With `blamesPath`, also those that the run needs to get there.
  [[nodiscard]] std::vector<Term> suspects(const Formula& isReached, const Formula& isBroken,
                                           const Model& model, bool blamesPath) const;
  /// Whether a constraint only rules out runs that break the obligation, or else leaves ample room.
  bool isFair(Query& keeping, const Formula& given, const Term& nonNegative) const;
  /// The values of the byte at the cursor in the query's models; true if they are not few.
  Formula bytesIn(Query& query, const Formula& given) const;
  /// Lower for a likelier part of a precondition; nothing for one that nobody would write.
  [[nodiscard]] std::optional<int> rankOf(const Term& nonNegative) const;

  Solver& solver_;
  const Program& program_;
  const Procedure& procedure_;
  Cube constraints_;
  /// Constraints that are needed only if the byte at the cursor is of some kind.
  Formula clauses_;
};

} // namespace tickbound::summary
