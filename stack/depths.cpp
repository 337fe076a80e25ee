#include "stack/depths.h"

#include "analyzer/envelope/fit.h"

#include <algorithm>

namespace tickbound::stack {
namespace {

void raise(Term& most, const Term& value) { most = envelope::aboveBoth(most, value); }

} // namespace

Depths::Depths(const FrameGraph& graph, const std::vector<RecursionDepth>& limits, Frames frames,
               GapBytes gapBytes, Activations activations, CalleeBytes calleeBytes)
    : graph_(graph), limits_(limits), frames_(frames), gapBytes_(std::move(gapBytes)),
      activations_(std::move(activations)), calleeBytes_(std::move(calleeBytes)), depths_(graph.nodes.size()),
      limitsUsed_(graph.nodes.size()), grows_(graph.nodes.size()), cycles_(graph.nodes.size()) {
  for (Component& members : componentsOf(graph.successors())) {
    std::ranges::sort(members);
    std::map<NodeId, Term> named;
    do solve(members, named);
    while (calleeBytes_ && hasTooManyUnknowns(members.front()) && nameCallee(members, named));
  }
}

bool Depths::hasTooManyUnknowns(NodeId id) const {
  return depths_[id].symbols().size() > bounds::mostUnknowns;
}

bool Depths::nameCallee(const Component& members, std::map<NodeId, Term>& named) const {
  std::optional<NodeId> dearest;
  std::size_t most = 1;
  for (const NodeId id : members)
    for (const auto [depth, callee] : graph_.nodes[id].calls)
      // A node that only chooses would name its own function.
      if (const std::size_t count = depths_[callee].symbols().size();
          count > most && !graph_.nodes[id].name.empty() && !named.contains(callee) &&
          !std::ranges::binary_search(members, callee)) {
        most = count;
        dearest = callee;
      }
  if (!dearest) return false;
  const FrameNode* node = &graph_.nodes[*dearest];
  if (node->name.empty()) node = &graph_.nodes[node->calls.front().callee];
  named[*dearest] = calleeBytes_(
      bounds::namedUnknown("callee", "cost", node->isPart ? node->name : node->function(), node->place));
  return true;
}

Term Depths::heldBy(NodeId id, std::int64_t bytes) const {
  const std::optional<Gap>& gap = graph_.nodes[id].gap;
  return (gap ? gapBytes_(*gap) : Term()) + Rational(frames_ == Frames::Counted ? bytes : 0);
}

void Depths::solve(const Component& members, const std::map<NodeId, Term>& named) {
  // By member, the most from there on in a run that enters no other.
  std::map<NodeId, Term> exits;
  Term exit;
  bool takesStack = false;
  bool grows = false;
  for (const NodeId id : members) {
    const FrameNode& node = graph_.nodes[id];
    Term& own = exits[id] = heldBy(id, node.bytes);
    grows |= node.gap && node.gap->kind == Gap::Kind::DynamicFrame;
    for (const auto [depth, callee] : node.calls) {
      grows = grows || grows_[callee];
      if (std::ranges::binary_search(members, callee))
        takesStack |= !heldBy(id, depth).isZero();
      else
        raise(own, heldBy(id, depth) + (named.contains(callee) ? named.at(callee) : depths_[callee]));
    }
    raise(exit, own);
  }
  for (const NodeId id : members) {
    depths_[id] = exit;
    grows_[id] = grows;
  }
  if (takesStack && !solveByLimits(members, exits)) solveByActivations(members, exit);
}

/// If each cycle passes a function whose depth is stated, those cut a chain into that many acyclic stretches.
bool Depths::solveByLimits(const Component& members, const std::map<NodeId, Term>& exits) {
  std::map<NodeId, const RecursionDepth*> limited;
  std::map<std::pair<std::string, SourcePlace>, Rational> counts;
  for (const NodeId id : members) {
    const FrameNode& node = graph_.nodes[id];
    const auto limit = std::ranges::find_if(limits_, [&](const RecursionDepth& one) {
      return !node.name.empty() && matchesGlob(one.function, node.function());
    });
    if (limit == limits_.end()) continue;
    limited[id] = &*limit;
    counts[{node.isPart ? node.name : node.function(), node.place}] = limit->most;
  }
  if (limited.empty()) return false;
  const auto indexOf = [&](NodeId id) {
    return static_cast<NodeId>(std::ranges::lower_bound(members, id) - members.begin());
  };
  Successors within(members.size());
  for (const NodeId id : members)
    for (const auto [depth, callee] : graph_.nodes[id].calls)
      if (exits.contains(callee) && !limited.contains(callee)) within[indexOf(id)].push_back(indexOf(callee));

  // By member: the most until the next limited one, and the most in a run that comes to none.
  std::map<NodeId, Term> toLimited;
  std::map<NodeId, Term> toEnd = exits;
  for (const Component& one : componentsOf(within)) {
    if (one.size() > 1 || std::ranges::count(within[one[0]], one[0]) > 0) return false;
    const NodeId id = members[one[0]];
    for (const auto [depth, callee] : graph_.nodes[id].calls) {
      if (!exits.contains(callee)) continue;
      raise(toLimited[id], heldBy(id, depth) + (limited.contains(callee) ? Term() : toLimited[callee]));
      if (!limited.contains(callee)) raise(toEnd[id], heldBy(id, depth) + toEnd[callee]);
    }
  }
  Term stretch;
  Term last;
  for (const auto& [id, limit] : limited) {
    limitsUsed_[id] = limit;
    raise(stretch, toLimited[id]);
    raise(last, toEnd[id]);
  }
  Rational stretches = -1;
  for (const auto& [function, count] : counts) stretches += count;
  for (const NodeId id : members) {
    depths_[id] = (stretch * stretches) + last;
    if (!limited.contains(id)) depths_[id] = envelope::aboveBoth(toEnd[id], toLimited[id] + depths_[id]);
  }
  return true;
}

void Depths::solveByActivations(const Component& members, const Term& exit) {
  Term whole;
  std::map<std::string, Term> parts;
  std::optional<std::pair<std::string, SourcePlace>> first;
  for (const NodeId id : members) {
    const FrameNode& node = graph_.nodes[id];
    for (const auto [depth, callee] : node.calls)
      if (std::ranges::binary_search(members, callee))
        // A library that calls back is no activation of the source's, any more than a part is.
        raise(node.isPart || (node.gap && node.gap->kind == Gap::Kind::MissingFrame) ? parts[node.name]
                                                                                     : whole,
              heldBy(id, depth));
    if (const std::pair name(node.function(), node.place); !node.name.empty())
      first = std::min(first.value_or(name), name);
  }
  // The last activation is counted in both terms.
  const Rational shared = parts.empty() ? std::min(whole.constant(), exit.constant()) : Rational();
  for (const auto& [name, bytes] : parts) whole += bytes;
  const auto [name, place] = first.value_or(std::pair<std::string, SourcePlace>());
  const bounds::Unknown unknown = bounds::namedUnknown("activations", "activations", name, place);
  const Term depth = (activations_(unknown) * whole) + exit - shared;
  for (const NodeId id : members) {
    depths_[id] = depth;
    grows_[id] = true;
    cycles_[id] = unknown;
  }
}

} // namespace tickbound::stack
