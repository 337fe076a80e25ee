#include "analyzer/summary/iteration/state_machines.h"

#include "analyzer/paths/evaluator.h"
#include "analyzer/paths/path_graph.h"
#include "analyzer/summary/iteration/phases.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <numeric>

namespace tickbound::summary {
namespace {

struct StateVariable {
  Symbol symbol;
  std::set<Rational> values;
};

/// The variable that the loop both sets and tests for the most constants.
std::optional<StateVariable> stateVariableOf(const LoopBody& body, const Abstraction& abstraction) {
  std::map<Symbol, std::set<Rational>> tested;
  for (const Term& term : equatedTerms(body.conditions()))
    if (term.summands().size() == 1 && body.changes(term) && !body.readsData(term) &&
        !abstraction.closedForms.of(term))
      tested[term.summands().front().monomial.symbol()].insert(-term.constant() /
                                                               term.summands().front().coefficient);
  const auto most = std::ranges::max_element(tested, {}, [](const auto& one) { return one.second.size(); });
  if (most == tested.end() || most->second.size() < 2 || most->second.size() > limits::star::mostStates)
    return std::nullopt;
  return StateVariable{most->first, most->second};
}

struct ClosureAlgebra {
  using Value = Closure;

  static Value zero() { return {Transition::none()}; }
  static Value one() { return {}; }
  [[nodiscard]] Value leaf(paths::Label label) const { return {leaves[label]}; }
  static Value sequence(const Value& first, const Value& second) { return inSequence(first, second); }
  static Value choice(const Value& left, const Value& right, paths::Label /*site*/) {
    return {either(left.turns, right.turns), left.ends && right.ends, left.hasCostGap || right.hasCostGap};
  }
  [[nodiscard]] Value star(const Value& body, paths::Label /*site*/, paths::PathExpression /*star*/) const {
    const Closure outer = close(body.turns);
    return {outer.turns, outer.ends && body.ends, outer.hasCostGap || body.hasCostGap};
  }

  std::vector<Transition> leaves;
  const std::function<Closure(const Transition&)>& close;
};

} // namespace

std::optional<Closure> closeByStates(LoopBody& body, const Abstraction& abstraction,
                                     const std::function<Closure(const Transition&)>& close) {
  const std::optional<StateVariable> variable = stateVariableOf(body, abstraction);
  if (!variable) return std::nullopt;
  const Transition& turn = body.turn();
  std::vector<Formula> states;
  std::vector<Transition> turnsFrom;
  for (const Rational& value : variable->values) {
    states.push_back(equal(Term::of(variable->symbol), value));
    turnsFrom.push_back(turn.substitute([&](Symbol symbol) {
      return symbol == variable->symbol ? std::optional(Term(value)) : std::nullopt;
    }));
  }
  states.push_back(!Formula::any(states));
  turnsFrom.push_back(turn.restricted(states.back()));

  const auto source = static_cast<NodeId>(states.size());
  const NodeId sink = source + 1;
  paths::PathExpressions expressions;
  paths::PathGraph graph(expressions, sink + 1, std::nullopt);
  ClosureAlgebra algebra{{}, close};
  const auto addEdge = [&](NodeId from, NodeId to, Transition step) {
    graph.addEdge(from, to, expressions.leaf(static_cast<paths::Label>(algebra.leaves.size())));
    algebra.leaves.push_back(std::move(step));
  };
  std::vector<int> degrees(states.size());
  for (NodeId from = 0; from < source; ++from) {
    addEdge(source, from, Transition::assume(states[from]));
    graph.addEdge(from, sink, paths::PathExpressions::one);
    for (NodeId to = 0; to < source; ++to) {
      if (body.query().excludes(states[from] && turn.after(states[to]))) continue;
      addEdge(from, to, simplified(turnsFrom[from].restricted(turnsFrom[from].after(states[to]))));
      ++degrees[from];
      ++degrees[to];
    }
  }
  // Each edge is copied into many paths, and where every state may follow every other, nothing is gained.
  if (algebra.leaves.size() > states.size() + (2 * variable->values.size())) return std::nullopt;

  // The hub goes last, so that the other states need no star.
  std::vector<NodeId> order(states.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](NodeId state) { return degrees[state]; });
  for (const NodeId state : order) graph.eliminate(state);
  return paths::Evaluator(expressions, algebra)(graph.pathsTo(sink, source));
}

} // namespace tickbound::summary
