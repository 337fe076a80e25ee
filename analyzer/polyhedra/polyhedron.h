#pragma once

#include "analyzer/arith/constraint.h"

#include <stdexcept>

// Convex geometry over the rationals, each monomial being one dimension.
namespace tickbound::polyhedra {

/// Thrown when a computation outruns its deterministic work limit. Callers fall back on knowing less.
struct TooExpensive : std::runtime_error {
  TooExpensive() : std::runtime_error("work limit reached") {}
};

/// A vertex or a ray, as a coefficient for each dimension.
struct Generator {
  Term coordinates;
  bool isVertex;

  /// The value of an affine term at the vertex, or its slope along the ray.
  [[nodiscard]] Rational apply(const Term& term) const;
  friend std::strong_ordering operator<=>(const Generator&, const Generator&) = default;
};

/// Generators of the cube in the space of its own monomials and `symbols`. A line gives two rays, and an
/// empty cube nothing.
std::vector<Generator> generatorsOf(const Cube& cube, const SymbolSet& symbols = {});

/// The same set with no redundant constraint and with its implied equations made explicit.
Cube minimized(const Cube& cube);

/// The smallest closed polyhedron around the cubes added so far.
class Hull {
public:
  explicit Hull(std::vector<Monomial> dimensions);
  Hull(const Hull&) = delete;
  Hull& operator=(const Hull&) = delete;
  ~Hull();

  void add(const Cube& cube);
  [[nodiscard]] Cube constraints() const;

private:
  struct State;
  std::unique_ptr<State> state_;
};

} // namespace tickbound::polyhedra
