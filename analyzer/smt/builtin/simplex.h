#pragma once

#include "analyzer/arith/term.h"
#include "analyzer/smt/builtin/literal.h"

#include <array>

namespace tickbound::inline smt::builtin {

/// Decides bounds on linear forms over the rationals, after Dutertre and de Moura, "A Fast Linear-Arithmetic
/// Solver for DPLL(T)" (CAV 2006). A form enters the tableau only when the point breaks one of its bounds,
/// and leaves when it has none, so a query pays for the few atoms that matter. Terms here are over the
/// variables' indices.
class Simplex {
public:
  struct Bound {
    Index variable;
    bool isUpper;
    Rational limit;
    Literal reason;
    /// The bound that this one tightened.
    Index previous;
  };
  enum class Outcome : std::uint8_t { Feasible, Conflict, GaveUp };

  Simplex();

  Index addUnknown();
  /// `form` is over unknowns.
  Index addForm(Term form);
  [[nodiscard]] Index size() const { return static_cast<Index>(variables_.size()); }
  [[nodiscard]] const std::vector<Index>& unknowns() const { return unknowns_; }
  [[nodiscard]] Term formOf(Index variable) const;

  /// Those in force, in the order in which they came.
  [[nodiscard]] const std::vector<Bound>& bounds() const { return bounds_; }
  [[nodiscard]] const Bound* boundOf(Index variable, bool isUpper) const {
    const Index index = variables_[variable].bounds[isUpper ? 1 : 0];
    return index == none ? nullptr : &bounds_[index];
  }
  /// False on a conflict with the opposite bound.
  bool tighten(Index variable, bool isUpper, Rational limit, Literal reason);
  void retractTo(std::size_t boundCount);

  /// Moves the point within all bounds, until `work()` reaches `workLimit`.
  Outcome repair(long workLimit);
  /// After a conflict: negations of reasons, of which one must hold.
  [[nodiscard]] const std::vector<Literal>& conflict() const { return conflict_; }
  [[nodiscard]] long work() const { return work_; }

  const Rational& valueOf(Index variable) {
    Variable& found = variables_[variable];
    if (!found.isInTableau && found.version != version_) refresh(found);
    return found.value;
  }
  /// Changes whenever the point does.
  [[nodiscard]] long version() const { return version_; }
  /// Moves the given unknowns, if that breaks no bound.
  bool tryMove(const std::vector<std::pair<Index, Rational>>& targets);
  /// Forgets the tableau, and goes back to the origin.
  void restart();

private:
  struct Variable {
    Rational value;
    /// Zero for an unknown.
    Term form;
    /// The lower, then the upper.
    std::array<Index, 2> bounds{none, none};
    Index row = none;
    bool isInTableau = true;
    /// For a basic one: whether it has met its bounds since they or its value last changed.
    bool isKnownWithin = false;
    /// Of the value, while it is not in the tableau.
    long version = -1;

    [[nodiscard]] bool isUnbounded() const { return bounds[0] == none && bounds[1] == none; }
  };
  struct Row {
    Index basic;
    /// Over variables that are not basic.
    Term sum;
    /// A bit for each of those, modulo 64.
    std::uint64_t filter;
  };

  void refresh(Variable& variable);
  [[nodiscard]] const Bound* brokenBoundOf(Index variable);
  void setSum(Row& row, Term sum);
  void shift(Index variable, const Rational& change);
  void admit(Index variable);
  void dropRow(Index row);
  bool admitBroken();
  const Bound* nextBroken(bool avoidsCycles);
  [[nodiscard]] Index enteringFor(const Bound& broken, bool avoidsCycles) const;
  void pivot(Index row, Index entering);
  void explain(const Bound& broken);

  std::vector<Variable> variables_;
  std::vector<Index> unknowns_;
  std::vector<Row> rows_;
  std::vector<Bound> bounds_;
  /// So many of the first bounds hold for all variables that are not basic, and so many for those outside the
  /// tableau.
  std::size_t metByColumns_ = 0;
  std::size_t metOutside_ = 0;
  std::vector<Literal> conflict_;
  long version_ = 0;
  long work_ = 0;
};

} // namespace tickbound::inline smt::builtin
