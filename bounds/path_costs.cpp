#include "bounds/path_costs.h"

#include "analyzer/envelope/fit.h"
#include "analyzer/ir/flow_graph.h"

#include <algorithm>
#include <numeric>

namespace tickbound::bounds {
namespace {

using EdgeIds = std::vector<std::size_t>;

EdgeIds allEdgesOf(const Procedure& procedure) {
  EdgeIds all(procedure.edges.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

class PathSearch {
public:
  PathSearch(const Procedure& procedure, const std::vector<Term>& costs,
             const std::function<Term(LoopId)>& executionsOf)
      : edges_(procedure.edges), nodeCount_(procedure.nodeCount), costs_(costs), executionsOf_(executionsOf) {
  }

  /// For each of `starts`, the dearest path from there along the given edges.
  [[nodiscard]] std::optional<std::vector<Term>> from(const std::vector<NodeId>& starts,
                                                      const EdgeIds& edges) const {
    Successors successors;
    EdgeLists leaving;
    successors.reserve(starts.size() + edges.size());
    leaving.reserve(starts.size() + edges.size());
    std::vector<NodeId> numbers(nodeCount_, nodeCount_);
    const auto numberOf = [&](NodeId node) {
      if (numbers[node] == nodeCount_) {
        numbers[node] = static_cast<NodeId>(successors.size());
        successors.emplace_back();
        leaving.emplace_back();
      }
      return numbers[node];
    };
    std::vector<NodeId> roots;
    std::ranges::transform(starts, std::back_inserter(roots), numberOf);
    for (const std::size_t edge : edges) {
      const NodeId source = numberOf(edges_[edge].from);
      const NodeId target = numberOf(edges_[edge].to);
      successors[source].push_back(target);
      leaving[source].push_back(edge);
    }

    const std::vector<std::vector<NodeId>> components = componentsOf(successors, roots);
    std::vector<std::size_t> componentOf(successors.size());
    for (std::size_t index = 0; index < components.size(); ++index)
      for (const NodeId node : components[index]) componentOf[node] = index;
    std::vector<Term> onward(components.size());
    for (std::size_t index = 0; index < components.size(); ++index) {
      EdgeIds inside;
      Term& dearest = onward[index];
      for (const NodeId node : components[index])
        for (const std::size_t edge : leaving[node]) {
          if (const std::size_t next = componentOf[numbers[edges_[edge].to]]; next == index)
            inside.push_back(edge);
          else if (Term way = costs_[edge].isZero() ? onward[next] : costs_[edge] + onward[next];
                   dearest.isZero())
            dearest = std::move(way);
          else
            dearest = envelope::aboveBoth(dearest, way);
        }
      if (isFree(inside)) continue;
      const std::optional<Term> stay = stayIn(inside, entriesTo(inside, starts, edges));
      if (!stay) return std::nullopt;
      dearest += *stay;
    }
    std::vector<Term> dearest;
    std::ranges::transform(roots, std::back_inserter(dearest),
                           [&](NodeId root) { return onward[componentOf[root]]; });
    return dearest;
  }

  /// Adds the passages of `ways.count` paths along the given edges, each from one of `starts`.
  [[nodiscard]] bool count(const std::vector<NodeId>& starts, const EdgeIds& edges, const Passages& ways,
                           std::vector<Passages>& into) const {
    Successors successors(nodeCount_);
    for (const std::size_t edge : edges) successors[edges_[edge].from].push_back(edges_[edge].to);
    // 0 for a node that is not reached.
    std::vector<std::size_t> componentOf(nodeCount_);
    for (std::size_t number = 0; const std::vector<NodeId>& component : componentsOf(successors, starts)) {
      ++number;
      for (const NodeId node : component) componentOf[node] = number;
    }
    std::map<std::size_t, EdgeIds> cycles;
    for (const std::size_t edge : edges) {
      const std::size_t component = componentOf[edges_[edge].from];
      if (component != 0 && component == componentOf[edges_[edge].to])
        cycles[component].push_back(edge);
      else if (component != 0 && !costs_[edge].isZero())
        into[edge] = {into[edge].count + ways.count, ways.loops};
    }
    return std::ranges::all_of(cycles, [&](const auto& cycle) {
      return countIn(cycle.second, entriesTo(cycle.second, starts, edges), ways, into);
    });
  }

private:
  /// An SCC without the edges that start one loop's body, and the nodes that those lead to.
  struct Stretches {
    EdgeIds edges;
    std::vector<NodeId> starts;
  };

  [[nodiscard]] Stretches stretchesOf(const EdgeIds& cycle, LoopId loop) const {
    Stretches stretches;
    for (const std::size_t edge : cycle) {
      if (const auto* start = std::get_if<action::StartBody>(&edges_[edge].action);
          start != nullptr && start->loop == loop)
        stretches.starts.push_back(edges_[edge].to);
      else
        stretches.edges.push_back(edge);
    }
    return stretches;
  }

  [[nodiscard]] bool isFree(const EdgeIds& edges) const {
    return std::ranges::all_of(edges, [&](std::size_t edge) { return costs_[edge].isZero(); });
  }

  [[nodiscard]] bool countIn(const EdgeIds& cycle, const std::vector<NodeId>& entries, Passages ways,
                             std::vector<Passages>& into) const {
    if (isFree(cycle)) return true;
    const std::optional<LoopId> loop = outermostLoopOf(cycle);
    if (!loop) return false;
    const auto [rest, bodies] = stretchesOf(cycle, *loop);
    ways.loops.push_back(*loop);
    return count(entries, rest, ways, into) &&
           count(bodies, rest, {ways.count * executionsOf_(*loop), ways.loops}, into);
  }

  [[nodiscard]] std::vector<NodeId> entriesTo(const EdgeIds& cycle, const std::vector<NodeId>& starts,
                                              const EdgeIds& edges) const {
    std::vector<bool> isInside(nodeCount_);
    for (const std::size_t edge : cycle) isInside[edges_[edge].from] = true;
    std::vector<NodeId> entries;
    std::ranges::copy_if(starts, std::back_inserter(entries), [&](NodeId node) { return isInside[node]; });
    for (const std::size_t edge : edges)
      if (!isInside[edges_[edge].from] && isInside[edges_[edge].to]) entries.push_back(edges_[edge].to);
    return entries;
  }

  /// A loop whose count of bodies the cycle raises and never resets.
  [[nodiscard]] std::optional<LoopId> outermostLoopOf(const EdgeIds& cycle) const {
    std::set<LoopId> loops;
    for (const std::size_t edge : cycle)
      if (const auto* start = std::get_if<action::StartBody>(&edges_[edge].action)) loops.insert(start->loop);
    for (const std::size_t edge : cycle)
      if (const auto* enter = std::get_if<action::EnterLoop>(&edges_[edge].action)) loops.erase(enter->loop);
    return loops.empty() ? std::nullopt : std::optional(*loops.begin());
  }

  /// A stay in an SCC is the way to that loop's first body, and then one stretch for each execution.
  [[nodiscard]] std::optional<Term> stayIn(const EdgeIds& cycle, std::vector<NodeId> starts) const {
    const std::optional<LoopId> loop = outermostLoopOf(cycle);
    if (!loop) return std::nullopt;
    const std::size_t entryCount = starts.size();
    const auto [rest, bodies] = stretchesOf(cycle, *loop);
    starts.insert(starts.end(), bodies.begin(), bodies.end());
    const std::optional<std::vector<Term>> stretches = from(starts, rest);
    if (!stretches) return std::nullopt;
    Term first;
    Term turn;
    for (std::size_t index = 0; index < starts.size(); ++index) {
      Term& dearest = index < entryCount ? first : turn;
      dearest = envelope::aboveBoth(dearest, (*stretches)[index]);
    }
    return first + (executionsOf_(*loop) * turn);
  }

  const std::vector<Edge>& edges_;
  NodeId nodeCount_;
  const std::vector<Term>& costs_;
  const std::function<Term(LoopId)>& executionsOf_;
};

} // namespace

Term nonNegativeAbove(const Term& term) {
  if (term.isNonNegative()) return term;
  Term above = std::max(term.constant(), Rational());
  for (const auto& [monomial, coefficient] : term.summands()) {
    if (!monomial.isNonNegative())
      above += Term::positivePart(Term(monomial, coefficient.sign())) * coefficient.abs();
    else if (coefficient > 0)
      above += Term(monomial, coefficient);
  }
  return above;
}

std::optional<Term> dearestPath(const Procedure& procedure, const std::vector<Term>& edgeCosts,
                                const std::function<Term(LoopId)>& executionsOf) {
  const auto dearest =
      PathSearch(procedure, edgeCosts, executionsOf).from({Procedure::entry}, allEdgesOf(procedure));
  return dearest ? std::optional(dearest->front()) : std::nullopt;
}

std::optional<std::vector<Passages>> passagesOf(const Procedure& procedure,
                                                const std::vector<Term>& edgeCosts,
                                                const std::function<Term(LoopId)>& executionsOf) {
  std::vector<Passages> passages(procedure.edges.size());
  if (!PathSearch(procedure, edgeCosts, executionsOf)
           .count({Procedure::entry}, allEdgesOf(procedure), {1, {}}, passages))
    return std::nullopt;
  return passages;
}

} // namespace tickbound::bounds
