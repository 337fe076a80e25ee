#pragma once

#include "analyzer/paths/expression.h"

#include <map>
#include <optional>

namespace tickbound::paths {

/// Finds path expressions by Tarjan's method: eliminate the nodes one by one, then substitute back.
/// Choices and stars are labelled with their node plus `firstLabel`.
class PathGraph {
public:
  using Node = std::uint32_t;

  PathGraph(PathExpressions& expressions, std::size_t nodeCount, std::optional<Label> firstLabel);

  void addEdge(Node from, Node to, PathExpression weight);
  /// Replaces the paths through the node by edges. Bodies should go before their heads, and otherwise nodes
  /// before their successors: then all paths from a head share their beginnings.
  void eliminate(Node node);

  /// The paths that end at the node, by where they start: at a node that outlived it. None passes through
  /// such a node.
  [[nodiscard]] const std::map<Node, PathExpression>& pathsInto(Node node) const { return entering_[node]; }
  /// The star over the cycles at an eliminated node.
  [[nodiscard]] PathExpression cyclesAt(Node node) const { return cycles_[node]; }
  /// All paths from `source`, which no edge may enter, once all other nodes with successors are eliminated.
  PathExpression pathsTo(Node node, Node source);

private:
  [[nodiscard]] Label labelOf(Node node) const { return firstLabel_ ? *firstLabel_ + node : noLabel; }

  PathExpressions& expressions_;
  std::optional<Label> firstLabel_;
  std::vector<std::map<Node, PathExpression>> entering_;
  std::vector<std::vector<Node>> successors_;
  std::vector<PathExpression> cycles_;
  std::vector<bool> isEliminated_;
  std::map<Node, PathExpression> fromSource_;
};

} // namespace tickbound::paths
