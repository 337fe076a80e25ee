#include "analyzer/paths/path_graph.h"

namespace tickbound::paths {

PathGraph::PathGraph(PathExpressions& expressions, std::size_t nodeCount, std::optional<Label> firstLabel)
    : expressions_(expressions), firstLabel_(firstLabel), entering_(nodeCount), successors_(nodeCount),
      cycles_(nodeCount, PathExpressions::one), isEliminated_(nodeCount) {}

void PathGraph::addEdge(Node from, Node to, PathExpression weight) {
  if (weight == PathExpressions::zero) return;
  const auto [entry, isNew] = entering_[to].emplace(from, weight);
  if (isNew)
    successors_[from].push_back(to);
  else
    entry->second = expressions_.choice(entry->second, weight, labelOf(to));
}

void PathGraph::eliminate(Node node) {
  isEliminated_[node] = true;
  if (const auto cycle = entering_[node].extract(node))
    cycles_[node] = expressions_.star(cycle.mapped(), labelOf(node));
  for (auto& [from, weight] : entering_[node]) weight = expressions_.sequence(weight, cycles_[node]);
  for (const Node to : successors_[node]) {
    if (isEliminated_[to]) continue;
    const PathExpression onward = entering_[to].extract(node).mapped();
    for (const auto& [from, weight] : entering_[node])
      addEdge(from, to, expressions_.sequence(weight, onward));
  }
}

PathExpression PathGraph::pathsTo(Node node, Node source) {
  if (node == source) return PathExpressions::one;
  if (const auto known = fromSource_.find(node); known != fromSource_.end()) return known->second;
  PathExpression paths = PathExpressions::zero;
  for (const auto& [from, weight] : entering_[node])
    paths = expressions_.choice(paths, expressions_.sequence(pathsTo(from, source), weight), labelOf(node));
  return fromSource_[node] = paths;
}

} // namespace tickbound::paths
