#pragma once

#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/smt/hull.h"

#include <map>

namespace tickbound::inline smt {

/// A polyhedron over coordinates whose facets have given directions. It is coarser than a convex hull, but
/// its cost does not explode with the dimension.
class TemplatePolyhedron {
public:
  /// Gives a limit at or below `wanted` for a direction that has already moved `moves` times, or nothing to
  /// drop the direction.
  using Widening =
      std::function<std::optional<Rational>(const Term& direction, const Rational& wanted, int moves)>;

  /// Starts empty. With `learnsDirections`, the facets of the first part that it covers are directions too.
  TemplatePolyhedron(const std::vector<Term>& directions, bool learnsDirections);

  /// Grows until it covers the values of `terms` under the query's formula, and says whether it grew.
  bool cover(Query& query, const std::vector<Term>& terms, const Widening& widening = {});

  [[nodiscard]] bool isEmpty() const { return isEmpty_; }
  [[nodiscard]] Cube constraints() const;
  /// The same without the redundant ones.
  [[nodiscard]] const Cube& facets() const { return facets_; }
  /// For one of the directions, with any constant added.
  [[nodiscard]] std::optional<Rational> least(const Term& direction) const;

private:
  struct Limit {
    Rational least;
    int moves = 0;
  };

  void add(const Cube& cube, const Widening& widening);
  void addDirection(const Term& direction);

  std::map<Term, Limit> limits_;
  Cube facets_{Constraint::nonNegative(-1)};
  bool learnsDirections_;
  bool isEmpty_ = true;
};

/// Both signs of the first `count` coordinates.
std::vector<Term> axes(std::size_t count);

/// The limits of an integer-valued term. Either may be missing.
struct Interval {
  std::optional<Rational> low, high;
};

/// Limits for each of the terms under the query's formula, which should be satisfiable.
std::vector<Interval> intervalsOf(Query& query, const std::vector<Term>& terms);

/// A few intervals that cover the values of an integer-valued term, as a condition on `name`; true if it
/// takes more.
Formula valuesOf(Query& query, const Term& term, const Term& name);

} // namespace tickbound::inline smt
