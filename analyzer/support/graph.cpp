#include "analyzer/support/graph.h"

#include <algorithm>
#include <numeric>
#include <ranges>
#include <span>
#include <utility>

namespace tickbound::inline support {

namespace {

/// Tarjan's algorithm, with its own stack: a flow graph may be a very long path.
class ComponentFinder {
public:
  /// It searches only the nodes whose position is 0.
  ComponentFinder(const Successors& successors, std::vector<NodeId>& positions)
      : successors_(successors), positions_(positions) {}

  /// Hands over each component, with its nodes in the order of discovery. Their positions count that order.
  void search(NodeId root, const auto& take) {
    if (positions_[root] != 0) return;
    for (enter(root); !frames_.empty();) {
      Frame& frame = frames_.back();
      if (frame.next == successors_[frame.node].size())
        leave(take);
      else if (const NodeId next = successors_[frame.node][frame.next++]; positions_[next] == 0)
        enter(next);
      else
        frame.low = std::min(frame.low, positions_[next]);
    }
  }

private:
  struct Frame {
    NodeId node, low, next;
  };
  /// The position of a node whose component is complete. It lowers no other.
  static constexpr NodeId closed = UINT32_MAX;

  void enter(NodeId node) {
    positions_[node] = ++count_;
    open_.push_back(node);
    frames_.push_back({node, count_, 0});
  }

  void leave(const auto& take) {
    const Frame frame = frames_.back();
    frames_.pop_back();
    if (!frames_.empty()) frames_.back().low = std::min(frames_.back().low, frame.low);
    if (frame.low != positions_[frame.node]) return;
    const auto first = std::find(open_.rbegin(), open_.rend(), frame.node).base() - 1;
    const std::span<const NodeId> component(first, open_.end());
    take(component);
    for (const NodeId member : component) positions_[member] = closed;
    open_.erase(first, open_.end());
  }

  const Successors& successors_;
  std::vector<NodeId>& positions_;
  std::vector<NodeId> open_;
  std::vector<Frame> frames_;
  NodeId count_ = 0;
};

} // namespace

std::vector<std::vector<NodeId>> componentsOf(const Successors& successors,
                                              const std::vector<NodeId>& roots) {
  std::vector<std::vector<NodeId>> components;
  std::vector<NodeId> positions(successors.size());
  ComponentFinder finder(successors, positions);
  for (const NodeId root : roots)
    finder.search(
        root, [&](std::span<const NodeId> nodes) { components.emplace_back(nodes.begin(), nodes.end()); });
  return components;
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

LoopNest::LoopNest(const Successors& successors)
    : discovery_(successors.size()), positions_(successors.size()) {
  std::vector<NodeId> reachable;
  ComponentFinder(successors, positions_).search(0, [&](std::span<const NodeId> nodes) {
    for (const NodeId node : nodes) {
      discovery_[node] = positions_[node];
      reachable.push_back(node);
    }
  });
  order(successors, std::move(reachable));
}

void LoopNest::order(const Successors& successors, std::vector<NodeId> nodes) {
  const auto byDiscovery = [this](NodeId node) { return discovery_[node]; };
  std::ranges::sort(nodes, {}, byDiscovery);
  for (const NodeId node : nodes) positions_[node] = 0;
  // All components in a row, and where each begins.
  std::vector<NodeId> found;
  std::vector<std::size_t> starts;
  ComponentFinder finder(successors, positions_);
  for (const NodeId root : nodes)
    finder.search(root, [&](std::span<const NodeId> component) {
      starts.push_back(found.size());
      found.insert(found.end(), component.begin(), component.end());
    });

  for (std::size_t end = found.size(); const std::size_t start : starts | std::views::reverse) {
    const auto component = std::span(found).subspan(start, std::exchange(end, start) - start);
    std::ranges::sort(component, {}, byDiscovery);
    const NodeId head = component.front();
    headsFirst_.push_back(head);
    if (component.size() > 1 || std::ranges::count(successors[head], head) > 0) {
      members_[head].assign(component.begin(), component.end());
      order(successors, {component.begin() + 1, component.end()});
    }
    headsLast_.push_back(head);
  }
}

} // namespace tickbound::inline support
