#include "analyzer/polyhedra/linear_program.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <numeric>

namespace tickbound::polyhedra {
namespace {

Space firstSymbols(std::size_t count) {
  std::vector<Monomial> symbols;
  symbols.reserve(count);
  for (Symbol symbol = 0; symbol < count; ++symbol) symbols.emplace_back(symbol);
  return Space(std::move(symbols));
}

} // namespace

LinearProgram::LinearProgram(std::size_t size) : LinearProgram(firstSymbols(size)) {}

LinearProgram::LinearProgram(Space space)
    : space_(std::move(space)), arithmetic_(limits::geometry::programSteps), columns_(space_.width()),
      isFree_(space_.width(), true), objective_(space_.width() + 1) {
  std::iota(columns_.begin(), columns_.end(), 0);
}

Row LinearProgram::overColumns(const Term& term) {
  const Row given = space_.rowOf(term);
  Row row(columns_.size() + 1);
  for (std::size_t column = 0; column < columns_.size(); ++column)
    if (columns_[column] < given.size()) row[column] = given[columns_[column]];
  row.back() = 1;
  for (Equation& equation : equations_) {
    if (equation.basic >= given.size() || given[equation.basic].isZero()) continue;
    const Rational denominator = std::exchange(equation.row.back(), 0);
    arithmetic_.combine(row, denominator, equation.row, given[equation.basic] * row.back());
    equation.row.back() = denominator;
  }
  return row;
}

void LinearProgram::pivot(Equation& leaving, std::size_t column) {
  Row& solved = leaving.row;
  Rational denominator = std::exchange(solved[column], -solved.back());
  solved.back() = 0;
  if (denominator.sign() > 0) negate(solved);
  denominator = denominator.abs();
  const auto substituteIn = [&](Row& row) {
    if (&row == &solved || row[column].isZero()) return;
    const Rational weight = std::exchange(row[column], 0);
    arithmetic_.combine(row, denominator, solved, weight);
  };
  for (Equation& other : equations_) substituteIn(other.row);
  substituteIn(objective_);
  solved.back() = denominator;
  std::swap(leaving.basic, columns_[column]);
}

void LinearProgram::requireNonNegative(const Term& term) {
  Row row = overColumns(term);
  std::size_t free = columns_.size() - 1;
  while (free > 0 && (row[free].isZero() || !isFree_[columns_[free]])) --free;
  if (free > 0 && row[free].sign() > 0 && std::ranges::count(row, 0) + 2 == std::ssize(row)) {
    isFree_[columns_[free]] = false;
    return;
  }
  equations_.push_back({isFree_.size(), std::move(row)});
  isFree_.push_back(false);
  if (free > 0) pivot(equations_.back(), free);
}

/// The one that raises the objective least, or 0.
std::size_t LinearProgram::columnThatRaises(const Row& row) const {
  std::size_t chosen = 0;
  for (std::size_t column = 1; column < columns_.size(); ++column) {
    if (row[column].sign() <= 0) continue;
    const auto order = objective_[column] * row[chosen] <=> objective_[chosen] * row[column];
    if (chosen == 0 || order < 0 || (order == 0 && columns_[column] < columns_[chosen])) chosen = column;
  }
  return chosen;
}

// The dual simplex.
bool LinearProgram::isFeasible() {
  arithmetic_ = RowArithmetic(limits::geometry::programSteps);
  if (columnThatLowersObjective(true) != 0) std::ranges::fill(objective_, 0);
  for (int pivots = 0;; ++pivots) {
    Equation* broken = nullptr;
    for (Equation& equation : equations_) {
      const Row& row = equation.row;
      if (isFree_[equation.basic] || row.front().sign() >= 0) continue;
      if (broken == nullptr || (pivots > limits::geometry::mostGreedyPivots
                                    ? equation.basic < broken->basic
                                    : row.front() * broken->row.back() < broken->row.front() * row.back()))
        broken = &equation;
    }
    if (broken == nullptr) return true;
    const std::size_t column = columnThatRaises(broken->row);
    if (column == 0) return false;
    pivot(*broken, column);
  }
}

/// Or 0. A free column comes first.
std::size_t LinearProgram::columnThatLowersObjective(bool avoidsCycles) const {
  std::size_t chosen = 0;
  for (std::size_t column = 1; column < columns_.size(); ++column) {
    if (isFree_[columns_[column]] && !objective_[column].isZero()) return column;
    if (objective_[column].sign() < 0 &&
        (chosen == 0 ||
         (avoidsCycles ? columns_[column] < columns_[chosen] : objective_[column] < objective_[chosen])))
      chosen = column;
  }
  return chosen;
}

/// The first to reach 0 as the column rises, if any does.
LinearProgram::Equation* LinearProgram::firstToFall(std::size_t column) {
  Equation* first = nullptr;
  for (Equation& equation : equations_) {
    const Row& row = equation.row;
    if (isFree_[equation.basic] || row[column].sign() >= 0) continue;
    if (first == nullptr) first = &equation;
    const auto order = first->row.front() * row[column] <=> row.front() * first->row[column];
    if (order < 0 || (order == 0 && equation.basic < first->basic)) first = &equation;
  }
  return first;
}

std::optional<std::vector<Rational>> LinearProgram::minimize(const Term& objective) {
  objective_ = overColumns(objective);
  if (!isFeasible()) return std::nullopt;
  objective_ = overColumns(objective);
  for (int pivots = 0;
       const std::size_t column = columnThatLowersObjective(pivots > limits::geometry::mostGreedyPivots);
       ++pivots) {
    Equation* leaving = firstToFall(column);
    if (leaving == nullptr) return std::nullopt;
    pivot(*leaving, column);
  }
  std::vector<Rational> values(columns_.size() - 1);
  for (const auto& [basic, row] : equations_)
    if (basic < columns_.size()) values[basic - 1] = row.front() / row.back();
  return values;
}

bool hasPoint(const Cube& cube) {
  LinearProgram program(Space::of(cube));
  for (const Term& term : nonNegativeTerms(cube)) program.requireNonNegative(term);
  return program.isFeasible();
}

} // namespace tickbound::polyhedra
