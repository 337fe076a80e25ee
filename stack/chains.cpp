#include "stack/chains.h"

#include <algorithm>
#include <deque>

namespace tickbound::stack {

Chains::Chains(const FrameGraph& graph, const Depths& depths)
    : graph_(graph), depths_(depths), next_(graph.nodes.size()), isRecursive_(graph.nodes.size()) {
  for (const std::vector<NodeId>& members : componentsOf(graph.successors())) link(members);
}

void Chains::link(const std::vector<NodeId>& members) {
  std::set<NodeId> unlinked(members.begin(), members.end());
  // The member from which the heaviest way leaves the component.
  NodeId last = *unlinked.begin();
  std::optional<FrameNode::Call> exit;
  std::tuple<bool, Rational, bool> heaviest;
  for (const NodeId id : unlinked) {
    const auto consider = [&](bool grows, const Term& bytes, std::optional<FrameNode::Call> call) {
      const std::tuple weight(grows, bytes.constant(), !bytes.isConstant());
      if (weight <= heaviest) return;
      heaviest = weight;
      last = id;
      exit = call;
    };
    consider(false, Rational(graph_.nodes[id].bytes), std::nullopt);
    for (const FrameNode::Call& call : graph_.nodes[id].calls)
      if (unlinked.contains(call.callee))
        isRecursive_[id] = true;
      else
        consider(depths_.grows(call.callee), depths_.of(call.callee) + Rational(call.depth), call);
  }
  next_[last] = exit;
  unlinked.erase(last);
  // The other members take their shortest way to that one.
  for (std::deque reached{last}; !reached.empty() && !unlinked.empty(); reached.pop_front())
    for (const NodeId id : members)
      for (const FrameNode::Call& call : graph_.nodes[id].calls)
        if (call.callee == reached.front() && unlinked.erase(id) > 0) {
          next_[id] = call;
          reached.push_back(id);
        }
}

/// Adds the steps last first.
bool Chains::addChainOf(NodeId id, std::int64_t bytes, std::set<Step>& tried, std::vector<Step>& into) const {
  constexpr std::size_t mostTried = 10'000; // this is a subset sum
  if (bytes < 0 || isRecursive_[id] || depths_.of(id).constant() < bytes || tried.size() > mostTried ||
      !tried.emplace(id, bytes).second)
    return false;
  const FrameNode& node = graph_.nodes[id];
  const auto call = std::ranges::find_if(node.calls, [&](const FrameNode::Call& one) {
    return addChainOf(one.callee, bytes - one.depth, tried, into);
  });
  if (call == node.calls.end() && node.bytes != bytes) return false;
  into.emplace_back(id, call != node.calls.end() ? call->depth : bytes);
  return true;
}

std::vector<results::Frame> Chains::from(NodeId root, const std::optional<Rational>& bound) const {
  std::vector<Step> steps;
  std::set<Step> tried;
  // The analysis of the source may have ruled out the heaviest chain.
  if (bound && *bound < depths_.of(root).constant() &&
      addChainOf(root, bound->toLong().value_or(-1), tried, steps))
    std::ranges::reverse(steps);
  else
    for (std::optional call(FrameNode::Call{0, root}); call; call = next_[call->callee]) {
      const std::optional<FrameNode::Call>& onward = next_[call->callee];
      steps.emplace_back(call->callee, onward ? onward->depth : graph_.nodes[call->callee].bytes);
    }
  std::vector<results::Frame> chain;
  for (const auto& [id, bytes] : steps)
    if (const FrameNode& node = graph_.nodes[id]; !node.name.empty())
      chain.push_back({node.name, node.place, bytes, isRecursive_[id]});
  return chain;
}

} // namespace tickbound::stack
