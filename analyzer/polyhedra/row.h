#pragma once

#include "analyzer/polyhedra/polyhedron.h"

namespace tickbound::polyhedra {

/// Integers, of which only the ratios matter: an inequality, a ray or a line.
using Row = std::vector<Rational>;

/// Does arithmetic on rows, and throws TooExpensive once it has done so much.
class RowArithmetic {
public:
  explicit RowArithmetic(long allowance) : workLeft_(allowance) {}

  void charge(std::size_t steps) {
    workLeft_ -= static_cast<long>(steps);
    if (workLeft_ < 0) throw TooExpensive();
  }
  Rational dot(const Row& a, const Row& b);
  /// Sets `row` to `weight * row + otherWeight * other`, without a common factor.
  void combine(Row& row, Rational weight, const Row& other, Rational otherWeight);

private:
  long workLeft_;
};

void negate(Row& row);

/// Sorted monomials, as the columns of rows. Column 0 is for the constant.
class Space {
public:
  explicit Space(std::vector<Monomial> dimensions);
  static Space of(const Cube& cube, const SymbolSet& symbols = {});

  [[nodiscard]] std::size_t width() const { return dimensions_.size() + 1; }
  /// Of a positive multiple of the term.
  [[nodiscard]] Row rowOf(const Term& term) const;
  [[nodiscard]] Term termOf(const Row& row) const;

private:
  std::vector<Monomial> dimensions_;
};

} // namespace tickbound::polyhedra
