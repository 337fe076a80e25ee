#include "analyzer/support/graph.h"

#include <algorithm>
#include <numeric>
#include <ranges>

namespace tickbound::inline support {

namespace {

/// Tarjan's algorithm, with its own stack: a flow graph may be a very long path. Each component lists its
/// nodes in the order of discovery.
class ComponentFinder {
public:
  explicit ComponentFinder(const Successors& successors)
      : successors_(successors), number_(successors.size()), low_(successors.size()),
        isOpen_(successors.size()) {}

  void search(NodeId root) {
    if (number_[root] != 0) return;
    for (enter(root); !frames_.empty();) {
      const NodeId node = frames_.back().first;
      if (frames_.back().second == successors_[node].size()) {
        leave(node);
        continue;
      }
      const NodeId next = successors_[node][frames_.back().second++];
      if (number_[next] == 0)
        enter(next);
      else if (isOpen_[next])
        low_[node] = std::min(low_[node], number_[next]);
    }
  }

  std::vector<std::vector<NodeId>>& components() { return components_; }
  [[nodiscard]] const std::vector<unsigned>& numbers() const { return number_; }

private:
  void enter(NodeId node) {
    number_[node] = low_[node] = ++count_;
    isOpen_[node] = true;
    open_.push_back(node);
    frames_.emplace_back(node, 0);
  }

  void leave(NodeId node) {
    frames_.pop_back();
    if (!frames_.empty()) low_[frames_.back().first] = std::min(low_[frames_.back().first], low_[node]);
    if (low_[node] != number_[node]) return;
    const auto first = std::find(open_.rbegin(), open_.rend(), node).base() - 1;
    for (const NodeId member : components_.emplace_back(first, open_.end())) isOpen_[member] = false;
    open_.erase(first, open_.end());
  }

  const Successors& successors_;
  std::vector<unsigned> number_, low_;
  std::vector<bool> isOpen_;
  std::vector<NodeId> open_;
  std::vector<std::pair<NodeId, std::size_t>> frames_;
  std::vector<std::vector<NodeId>> components_;
  unsigned count_ = 0;
};

} // namespace

std::vector<std::vector<NodeId>> componentsOf(const Successors& successors,
                                              const std::vector<NodeId>& roots) {
  ComponentFinder finder(successors);
  for (const NodeId root : roots) finder.search(root);
  return std::move(finder.components());
}

std::vector<std::vector<NodeId>> componentsOf(const Successors& successors) {
  std::vector<NodeId> all(successors.size());
  std::iota(all.begin(), all.end(), 0);
  return componentsOf(successors, all);
}

std::vector<NodeId> hubsOf(const Successors& successors, std::vector<NodeId> component,
                           const std::function<bool(const std::vector<NodeId>&)>& isTooLarge,
                           NodeId eligible) {
  std::vector<NodeId> hubs;
  for (std::vector<std::vector<NodeId>> open{std::move(component)}; !open.empty();) {
    std::vector<NodeId> nodes = std::move(open.back());
    open.pop_back();
    if (!isTooLarge(nodes)) continue;
    std::ranges::sort(nodes);
    Successors within(nodes.size());
    std::vector<std::size_t> ways(nodes.size());
    for (NodeId from = 0; from < nodes.size(); ++from)
      for (const NodeId to : successors[nodes[from]])
        if (const auto found = std::ranges::lower_bound(nodes, to); found != nodes.end() && *found == to)
          ++ways[within[from].emplace_back(found - nodes.begin())];
    for (NodeId node = 0; node < nodes.size(); ++node)
      ways[node] *= nodes[node] < eligible ? within[node].size() : 0;
    const auto hub = std::ranges::max_element(ways) - ways.begin();
    if (ways[hub] == 0) continue;
    hubs.push_back(nodes[hub]);
    within[hub].clear();
    for (std::vector<NodeId>& rest : componentsOf(within)) {
      if (rest.front() == hub) continue;
      for (NodeId& node : rest) node = nodes[node];
      open.push_back(std::move(rest));
    }
  }
  std::ranges::sort(hubs);
  return hubs;
}

std::vector<bool> reachedFrom(const Successors& successors, std::vector<NodeId> roots) {
  std::vector<bool> isReached(successors.size());
  while (!roots.empty()) {
    const NodeId node = roots.back();
    roots.pop_back();
    if (isReached[node]) continue;
    isReached[node] = true;
    roots.insert(roots.end(), successors[node].begin(), successors[node].end());
  }
  return isReached;
}

LoopNest::LoopNest(const Successors& successors) : positions_(successors.size()) {
  ComponentFinder finder(successors);
  finder.search(0);
  discovery_ = finder.numbers();
  std::vector<NodeId> reachable;
  for (NodeId node = 0; node < successors.size(); ++node)
    if (isReachable(node)) reachable.push_back(node);
  order(successors, std::move(reachable));
}

void LoopNest::order(const Successors& successors, std::vector<NodeId> nodes) {
  std::ranges::sort(nodes, {}, [this](NodeId node) { return discovery_[node]; });
  std::vector<NodeId> roots(nodes.size());
  for (NodeId position = 0; position < nodes.size(); ++position)
    roots[position] = positions_[nodes[position]] = position;
  Successors within(nodes.size());
  for (const NodeId from : roots)
    for (const NodeId to : successors[nodes[from]])
      if (positions_[to] < nodes.size() && nodes[positions_[to]] == to)
        within[from].push_back(positions_[to]);

  auto components = componentsOf(within, roots);
  for (std::vector<NodeId>& component : components | std::views::reverse) {
    std::ranges::sort(component);
    for (NodeId& member : component) member = nodes[member];
    const NodeId head = component.front();
    headsFirst_.push_back(head);
    if (component.size() > 1 || std::ranges::count(successors[head], head) > 0) {
      members_[head] = component;
      order(successors, {component.begin() + 1, component.end()});
    }
    headsLast_.push_back(head);
  }
}

} // namespace tickbound::inline support
