#pragma once

#include "analyzer/polyhedra/row.h"

namespace tickbound::polyhedra {

/// An exact linear program over rational unknowns. Rows may be added between solutions. Each call may throw
/// TooExpensive, after which the program is of no more use.
class LinearProgram {
public:
  /// Over the symbols 0..size-1.
  explicit LinearProgram(std::size_t size);
  explicit LinearProgram(Space space);

  void requireNonNegative(const Term& term);
  bool isFeasible();
  /// Nothing if the program is infeasible or unbounded.
  std::optional<std::vector<Rational>> minimize(const Term& objective);

private:
  /// The unknowns count from 1, and the slacks of the rows follow.
  using Variable = std::size_t;
  /// A basic variable in terms of those of the columns, which are 0. The row ends in its denominator.
  struct Equation {
    Variable basic;
    Row row;
  };

  Row overColumns(const Term& term);
  void pivot(Equation& leaving, std::size_t column);
  [[nodiscard]] std::size_t columnThatRaises(const Row& row) const;
  [[nodiscard]] std::size_t columnThatLowersObjective(bool avoidsCycles) const;
  Equation* firstToFall(std::size_t column);

  Space space_;
  RowArithmetic arithmetic_;
  /// By column. The first is the constant's.
  std::vector<Variable> columns_;
  /// By variable: whether it may be negative. Those that may not never depend on those that may.
  std::vector<bool> isFree_;
  std::vector<Equation> equations_;
  /// While it has no negative slope, the dual simplex keeps it so.
  Row objective_;
};

/// Whether the cube has a rational point. Unlike generators, this stays cheap in many dimensions.
bool hasPoint(const Cube& cube);

} // namespace tickbound::polyhedra
