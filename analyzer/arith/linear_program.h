#pragma once

#include "analyzer/arith/polyhedron.h"

namespace tickbound {

/// An exact linear program over the rational unknowns 0..size-1, written as symbols. Rows may be added
/// between solutions.
class LinearProgram {
public:
  explicit LinearProgram(std::size_t size);
  LinearProgram(const LinearProgram&) = delete;
  LinearProgram& operator=(const LinearProgram&) = delete;
  ~LinearProgram();

  void requireNonNegative(const Term& row);
  [[nodiscard]] bool isFeasible() const;
  /// Nothing if the program is infeasible or unbounded.
  std::optional<std::vector<Rational>> minimize(const Term& objective);

private:
  struct State;
  std::unique_ptr<State> state_;
};

} // namespace tickbound
