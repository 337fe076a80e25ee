#pragma once

#include "analyzer/smt/solver.h"
#include "analyzer/summary/procedures/summary.h"

namespace tickbound::summary {

/// Sorts the runs that return into a few outcomes: by the sign of the result, and by whether the cursor has
/// moved. A C function moves its cursor on success and not on failure, and a convex limit on both would say
/// little of either.
class Outcomes {
public:
  Outcomes(Solver& solver, const Program& program, const Procedure& procedure, const Transition& returning);

  /// Limits, in each outcome, on each new value, on its change, and on its distance from each input.
  [[nodiscard]] Transition limitsOnWrites(const Transition& unmetered) const;
  /// Adds to a transition that covers the same runs what each outcome may cost for its progress, as in
  /// `cost <= 3*(at' - at)`. That lets a caller amortise its calls.
  [[nodiscard]] Transition withCostOfProgress(const Transition& covering) const;

private:
  /// The new value of an output, less the old value of an input if there is one.
  struct Difference {
    Symbol output;
    std::optional<Symbol> input;

    [[nodiscard]] Term in(const Transition& transition) const;
  };
  struct Test {
    Difference subject;
    int sign;
  };
  struct Outcome {
    std::vector<Test> tests;
    Formula onInputs;
  };

  static Formula conditionOf(const Outcome& outcome, const Transition& transition);
  void split(Query& query, const Difference& subject);
  /// A scanner that stays put has either met its limit or a byte of some kind.
  void splitAtLimit(Query& query, Symbol cursor);
  /// As in `fill > 15 || fill' <= 15`, for the level of a buffer that stays in range once it starts there.
  [[nodiscard]] Formula rangesKept(const Transition& exact, const Transition& writes) const;
  [[nodiscard]] Formula firstBytesOf(Query& outcome) const;
  [[nodiscard]] Formula costOfProgress(const Formula& isOutcome, const Transition& covering) const;
  /// For a scanner that may read far ahead and come back, but only from a byte of some kind.
  [[nodiscard]] Formula costUnlessLookingAhead(const Formula& isOutcome, const Transition& covering) const;

  Solver& solver_;
  const Transition& returning_;
  /// What the types of the arguments say.
  Formula ranges_;
  /// The arguments that are bytes or say whether a pointer is null, and so limit no output.
  SymbolSet idleInputs_;
  /// Those that may measure progress, the likeliest first.
  std::vector<Difference> differences_;
  /// So many of them are the changes of cells.
  std::size_t cellCount_ = 0;
  /// The argument that is the byte at the cursor, and the result that is.
  std::optional<Symbol> firstByte_, lastByte_;
  /// Another such argument, which a comparison holds the first against.
  std::optional<Symbol> otherByte_;
  std::vector<Outcome> outcomes_{Outcome()};
};

} // namespace tickbound::summary
