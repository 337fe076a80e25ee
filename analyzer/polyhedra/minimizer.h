#pragma once

#include "analyzer/polyhedra/polyhedron.h"

namespace tickbound::polyhedra {

/// Answers how low affine terms go on a cube. Unrelated groups of dimensions are held apart, since the
/// vertices of their product would multiply.
class Minimizer {
public:
  explicit Minimizer(const Cube& cube);

  [[nodiscard]] bool isEmpty() const { return isEmpty_; }
  /// A number that the term never goes below: the exact least, unless the geometry gave up.
  [[nodiscard]] std::optional<Rational> least(const Term& term) const;

private:
  struct Group {
    FlatSet<Monomial> dimensions;
    Cube constraints;
    /// Empty if they were too dear to find.
    std::vector<Generator> generators;

    [[nodiscard]] std::optional<Rational> least(const Term& term) const;
  };

  std::vector<Group> groups_;
  bool isEmpty_ = false;
};

/// As `minimized`, but without the vertices of the product of unrelated groups.
Cube minimizedInGroups(const Cube& cube);

/// The cube without redundant constraints, as far as that is cheap to find.
Cube withoutRedundancy(const Cube& cube);

/// Gives the term the same values as the cube. It may leave out what has no link to the term, since each
/// unrelated range doubles the vertices. May throw TooExpensive.
Cube partAbout(const Term& term, const Cube& cube);

} // namespace tickbound::polyhedra
