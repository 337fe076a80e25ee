#pragma once

#include "analyzer/ir/program.h"
#include "analyzer/smt/solver.h"
#include "analyzer/summary/transitions/transition.h"

namespace tickbound::summary {

/// What the surroundings of a loop can tell about it. None of it is needed for soundness but the ranges.
struct LoopHints {
  /// Conditions in the loop's source, inner loops included, over the variables at its head.
  Cube conditions;
  /// The range of a state symbol's type, if it has one.
  std::function<std::optional<Range>(Symbol)> rangeOf;
  /// Whether a variable's last value may matter other than to the loop's own conditions. Unset, all may.
  SymbolFilter outlives;
  /// Whether a variable is the byte at a cursor, whose changes measure nothing. Unset, none is.
  SymbolFilter isCursorByte;
  /// Whether a loop that has its bounds is worth splitting to make them exact.
  bool wantsExactness = true;
  /// Whether to take its turns in pairs even if it has its bounds.
  bool wantsUnrolling = false;
};

/// One turn of a loop, held by the solver for the iteration domains to ask about.
class LoopBody {
public:
  LoopBody(Solver& solver, Transition turn, const LoopHints& hints);

  [[nodiscard]] const Transition& turn() const { return turn_; }
  [[nodiscard]] const LoopHints& hints() const { return hints_; }
  Query& query() { return query_; }
  /// The state symbols that it reads or writes, the cost aside.
  [[nodiscard]] const std::vector<Symbol>& variables() const { return variables_; }
  /// The guard's affine atoms over the state alone.
  [[nodiscard]] const Cube& conditions() const { return conditions_; }

  [[nodiscard]] bool writes(Symbol symbol) const { return turn_.updates().contains(symbol); }
  [[nodiscard]] bool changes(const Term& term) const {
    return term.mentions([this](Symbol symbol) { return writes(symbol); });
  }
  [[nodiscard]] bool readsData(const Term& term) const {
    return hints_.isCursorByte && term.mentions(hints_.isCursorByte);
  }
  /// An exponential law for a variable that does not would only burden what follows.
  [[nodiscard]] bool needsLastValue(Symbol symbol) const {
    return !hints_.outlives || hints_.outlives(symbol) || !turn_.costChange().isConstant();
  }
  /// The term over the state after some turns.
  [[nodiscard]] Term primed(const Term& term) const;

private:
  Transition turn_;
  const LoopHints& hints_;
  Query query_;
  std::vector<Symbol> variables_;
  Cube conditions_;
};

} // namespace tickbound::summary
