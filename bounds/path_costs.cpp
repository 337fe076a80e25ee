#include "bounds/path_costs.h"

#include "analyzer/envelope/fit.h"

#include <algorithm>
#include <numeric>

namespace tickbound::bounds {
namespace {

using EdgeIds = std::vector<std::size_t>;

class PathSearch {
public:
  PathSearch(const Procedure& procedure, const std::vector<Term>& costs,
             const std::function<Term(LoopId)>& executionsOf)
      : edges_(procedure.edges), costs_(costs), executionsOf_(executionsOf) {}

  /// For each of `starts`, the dearest path from there along the given edges.
  [[nodiscard]] std::optional<std::vector<Term>> from(const std::vector<NodeId>& starts,
                                                      const EdgeIds& edges) const {
    std::map<NodeId, NodeId> numbers;
    const auto numberOf = [&](NodeId node) { return numbers.emplace(node, numbers.size()).first->second; };
    std::vector<NodeId> roots;
    std::ranges::transform(starts, std::back_inserter(roots), numberOf);
    for (const std::size_t edge : edges) {
      numberOf(edges_[edge].from);
      numberOf(edges_[edge].to);
    }
    Successors successors(numbers.size());
    std::vector<EdgeIds> leaving(numbers.size());
    for (const std::size_t edge : edges) {
      successors[numberOf(edges_[edge].from)].push_back(numberOf(edges_[edge].to));
      leaving[numberOf(edges_[edge].from)].push_back(edge);
    }

    const std::vector<std::vector<NodeId>> components = componentsOf(successors, roots);
    std::vector<std::size_t> componentOf(numbers.size());
    for (std::size_t index = 0; index < components.size(); ++index)
      for (const NodeId node : components[index]) componentOf[node] = index;
    std::vector<Term> onward(components.size());
    for (std::size_t index = 0; index < components.size(); ++index) {
      EdgeIds inside;
      for (const NodeId node : components[index])
        for (const std::size_t edge : leaving[node]) {
          if (const std::size_t next = componentOf[numberOf(edges_[edge].to)]; next == index)
            inside.push_back(edge);
          else
            onward[index] = envelope::aboveBoth(onward[index], costs_[edge] + onward[next]);
        }
      const std::optional<Term> stay = stayIn(inside, entriesTo(inside, starts, edges));
      if (!stay) return std::nullopt;
      onward[index] += *stay;
    }
    std::vector<Term> dearest;
    std::ranges::transform(roots, std::back_inserter(dearest),
                           [&](NodeId root) { return onward[componentOf[root]]; });
    return dearest;
  }

private:
  [[nodiscard]] std::vector<NodeId> entriesTo(const EdgeIds& cycle, const std::vector<NodeId>& starts,
                                              const EdgeIds& edges) const {
    if (cycle.empty()) return {};
    std::set<NodeId> nodes;
    for (const std::size_t edge : cycle) nodes.insert(edges_[edge].from);
    std::vector<NodeId> entries;
    std::ranges::copy_if(starts, std::back_inserter(entries),
                         [&](NodeId node) { return nodes.contains(node); });
    for (const std::size_t edge : edges)
      if (!nodes.contains(edges_[edge].from) && nodes.contains(edges_[edge].to))
        entries.push_back(edges_[edge].to);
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
    if (std::ranges::all_of(cycle, [&](std::size_t edge) { return costs_[edge].isZero(); })) return Term();
    const std::optional<LoopId> loop = outermostLoopOf(cycle);
    if (!loop) return std::nullopt;
    const std::size_t entryCount = starts.size();
    EdgeIds rest;
    for (const std::size_t edge : cycle) {
      if (const auto* start = std::get_if<action::StartBody>(&edges_[edge].action);
          start != nullptr && start->loop == loop)
        starts.push_back(edges_[edge].to);
      else
        rest.push_back(edge);
    }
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
  const std::vector<Term>& costs_;
  const std::function<Term(LoopId)>& executionsOf_;
};

} // namespace

Term nonNegativeAbove(const Term& term) {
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
  EdgeIds all(procedure.edges.size());
  std::iota(all.begin(), all.end(), 0);
  const auto dearest = PathSearch(procedure, edgeCosts, executionsOf).from({Procedure::entry}, all);
  return dearest ? std::optional(dearest->front()) : std::nullopt;
}

} // namespace tickbound::bounds
