#include "analyzer/summary/procedures/invariants.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// The polyhedron at one head, with a coordinate for each of its variables.
class Head {
public:
  Head(std::vector<Symbol> variables, const Cube& conditions,
       const std::set<std::pair<Symbol, Symbol>>& related)
      : variables_(std::move(variables)), limits_(directions(conditions, related), true) {}

  [[nodiscard]] const Cube& invariant() const { return invariant_; }

  bool cover(Query& query, const Transition& stretch, bool comesRound) {
    std::vector<Term> state;
    std::vector<Term> values;
    for (const Symbol variable : variables_)
      values.push_back(stretch.after(state.emplace_back(Term::of(variable))));
    const bool grew =
        limits_.cover(query, values, [&](const Term& direction, const Rational& wanted, int moves) {
          return !comesRound && moves < limits::invariants::freeMoves ? std::optional(wanted)
                                                                      : thresholdBelow(direction, wanted);
        });
    if (grew) invariant_ = atCoordinates(limits_.facets(), state);
    return grew;
  }

private:
  [[nodiscard]] Term inCoordinates(const Term& term) const {
    return term.substitute([this](Symbol symbol) {
      return Term::of(coordinate(
          static_cast<std::size_t>(std::ranges::lower_bound(variables_, symbol) - variables_.begin())));
    });
  }

  std::vector<Term> directions(const Cube& conditions, const std::set<std::pair<Symbol, Symbol>>& related) {
    std::vector<Term> found = axes(variables_.size());
    for (const Constraint& condition : conditions) {
      if (!std::ranges::includes(variables_, condition.term().symbols())) continue;
      for (const int sign : {1, -1}) {
        const Term term = inCoordinates(condition.term()) * sign;
        found.push_back(term);
        for (const int offset : {-1, 0, 1})
          thresholds_[term.withoutConstant()].insert(offset - term.constant());
      }
    }
    for (const Symbol first : variables_)
      for (const Symbol second : variables_)
        if (first != second && (variables_.size() <= limits::invariants::mostForAllDifferences ||
                                related.contains({first, second})))
          found.push_back(inCoordinates(Term::of(first) - Term::of(second)));
    return found;
  }

  std::optional<Rational> thresholdBelow(const Term& direction, const Rational& wanted) {
    std::set<Rational>& thresholds = thresholds_[direction];
    thresholds.insert({1, 0, -1});
    const auto above = thresholds.upper_bound(wanted);
    return above == thresholds.begin() ? std::nullopt : std::optional(*std::prev(above));
  }

  std::vector<Symbol> variables_;
  std::map<Term, std::set<Rational>> thresholds_;
  TemplatePolyhedron limits_;
  Cube invariant_{Constraint::nonNegative(-1)};
};

std::set<std::pair<Symbol, Symbol>> relatedVariables(const Procedure& procedure) {
  std::set<std::pair<Symbol, Symbol>> related;
  for (const Edge& edge : procedure.edges) {
    SymbolSet together = readBy(edge.action);
    for (const VariableId written : writtenBy(edge.action)) together.insert(written);
    if (together.size() > limits::invariants::mostForAllDifferences) continue;
    for (const Symbol first : together)
      for (const Symbol second : together) related.emplace(first, second);
  }
  return related;
}

/// A capacity that doubles when the size reaches it stays below twice the size.
Cube withScaledCopies(Cube conditions, const Procedure& procedure) {
  const std::size_t original = conditions.size();
  for (const Edge& edge : procedure.edges) {
    const auto* assign = std::get_if<action::Assign>(&edge.action);
    if (assign == nullptr || !assign->value.isAffine() || assign->value.summands().size() != 1) continue;
    const auto& [scaled, factor] = assign->value.summands().front();
    for (std::size_t index = 0; index < original && factor > 1; ++index) {
      const Term term = conditions[index].term();
      if (const Rational weight = term.coefficient(scaled); !weight.isZero() && term.summands().size() == 2)
        conditions.push_back(
            Constraint::nonNegative((term - Term(scaled, weight)) * factor + Term(scaled, weight)));
    }
  }
  return conditions;
}

/// The live variables that the stretches after the head or around it use, the nearest first.
std::vector<Symbol> variablesAt(const AnnotatedGraph& flow, NodeId head,
                                const std::map<NodeId, SymbolSet>& usedFrom) {
  SymbolSet chosen;
  const auto take = [&](const SymbolSet& used) {
    for (const Symbol symbol : used)
      if (chosen.size() < limits::invariants::mostVariables && symbols::isVariable(symbol) &&
          flow.isLive(symbol, head) && flow.program.variables[symbol].ghost != Ghost::CursorByte &&
          std::ranges::count(flow.procedure.loops, symbol, &Loop::counter) == 0)
        chosen.insert(symbol);
  };
  for (const NodeId member : flow.nest.members().at(head))
    if (const auto found = usedFrom.find(member); found != usedFrom.end()) take(found->second);
  take(flow.live[head]);
  for (const auto& entry : usedFrom) take(entry.second);
  return {chosen.begin(), chosen.end()};
}

} // namespace

std::map<NodeId, Cube> findInvariants(Solver& solver, const AnnotatedGraph& flow, Segments& segments,
                                      const Formula& onEntry) {
  std::vector<NodeId> order = flow.nest.headsFirst();
  std::erase_if(order, [&](NodeId node) { return !flow.nest.isHead(node); });
  std::map<NodeId, SymbolSet> usedFrom;
  for (const NodeId head : order)
    for (const auto& [start, stretch] : segments.into(head))
      if (start != Procedure::entry) usedFrom[start].merge(stretch->stateSymbols());

  const Cube conditions = withScaledCopies(flow.conditionsAmong(flow.nest.headsFirst()), flow.procedure);
  const auto related = relatedVariables(flow.procedure);
  std::map<NodeId, Head> heads;
  for (const NodeId head : order)
    heads.try_emplace(head, variablesAt(flow, head, usedFrom), conditions, related);

  // By the places of their ends in the order, so that a loop settles before what follows it is looked at.
  struct Stretch {
    NodeId start, end;
    Transition transition;
    bool isStale;
  };
  std::vector<Stretch> stretches;
  for (const NodeId head : order)
    for (const auto& [start, stretch] : segments.into(head))
      stretches.push_back(
          {start, head,
           simplified(stretch->keepingWrites([&](Symbol symbol) { return flow.isLive(symbol, head); })),
           start == Procedure::entry});
  for (auto next = stretches.begin();
       (next = std::ranges::find(stretches, true, &Stretch::isStale)) != stretches.end();) {
    next->isStale = false;
    const Budget::Share share(solver.budget(), limits::invariants::allowance);
    Query query(solver, (next->start == Procedure::entry ? onEntry
                                                         : Formula::all(heads.at(next->start).invariant())) &&
                            next->transition.guard());
    const bool comesRound = std::ranges::count(flow.nest.members().at(next->end), next->start) > 0;
    if (!heads.at(next->end).cover(query, next->transition, comesRound)) continue;
    for (Stretch& onward : stretches) onward.isStale = onward.isStale || onward.start == next->end;
  }

  std::map<NodeId, Cube> invariants;
  for (const auto& [node, head] : heads) invariants.emplace(node, head.invariant());
  return invariants;
}

} // namespace tickbound::summary
