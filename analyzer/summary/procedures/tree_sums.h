#pragma once

#include "analyzer/arith/term.h"

#include <map>

// Sums over a tree of calls whose nodes have sizes. A node is large if its size is at least `least`; the
// others make no calls.
namespace tickbound::summary {

/// How many children of a node are smaller than it by each amount: {{1, 1}, {2, 1}} for Fibonacci.
using Drops = std::map<unsigned, Rational>;

/// The factor by which such a tree grows with the size of its root, rounded outward. It has several children.
Range growthOf(const Drops& drops);

/// What is proved of every large node.
struct TreeShape {
  /// Positive.
  Rational least = 1;
  /// A large child is smaller by at least this factor, if there is one.
  std::optional<Rational> factor;
  /// Every child is smaller by at least this, which is 1 or more.
  Rational drop = 1;
  /// The most children, if that is a constant; otherwise as at the root.
  Term children;
  /// The sizes of the large children add up to at most `share * size - loss`, with a share of at most 1.
  std::optional<Rational> share;
  Rational loss;
  /// If not empty: the most children, each with the least drop that it can have.
  Drops drops;
};

/// A bound on the sum of size^power over the large nodes, from the size of the root. It is never negative.
Term sumOverTree(const TreeShape& shape, const Term& size, unsigned power);

/// The nodes of a full tree with so many levels.
Term nodesOfFullTree(const Rational& children, const Term& levels);

} // namespace tickbound::summary
