#include "analyzer/summary/procedures/recursion.h"
#include "analyzer/paths/free_variables.h"
#include "analyzer/paths/path_graph.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {

std::optional<std::vector<Transition>> solveRecursion(paths::PathExpressions& expressions,
                                                      SummaryAlgebra& algebra,
                                                      paths::Evaluator<SummaryAlgebra>& evaluate,
                                                      const std::vector<paths::PathExpression>& rightSides) {
  const std::vector<paths::PathExpression> guarded = paths::eliminateFreeVariables(expressions, rightSides);
  std::vector<Transition> values(guarded.size(), Transition::none());
  const auto runRound = [&] {
    for (std::size_t index = 0; index < guarded.size(); ++index) values[index] = evaluate(guarded[index]);
    algebra.setVariables(values);
    evaluate.forgetVariables();
  };
  const auto isTooLarge = [](const Transition& value) {
    return value.guard().atomCount() > limits::recursion::largestSolution;
  };
  algebra.setVariables(values);
  if (std::ranges::any_of(guarded,
                          [&](paths::PathExpression side) { return expressions.hasVariable(side); })) {
    algebra.setWidening(true);
    // The first round starts from no runs at all, so it proves nothing even if no star changes.
    runRound();
    bool isStable = false;
    for (int round = 0;
         !isStable && round < limits::recursion::mostRounds && std::ranges::none_of(values, isTooLarge);
         ++round) {
      algebra.takeChange();
      runRound();
      isStable = !algebra.takeChange();
    }
    algebra.setWidening(false);
    if (!isStable) return std::nullopt;
  }
  // From a solution, a round with the full star gives a solution again, and a sharper one.
  runRound();
  return values;
}

Descents closeDescents(Solver& solver, const Program& program,
                       const std::vector<std::vector<Transition>>& steps) {
  const auto count = static_cast<NodeId>(steps.size());
  paths::PathExpressions expressions;
  const std::vector<Site> noSites;
  SummaryAlgebra algebra(solver, program, expressions, noSites,
                         [&](paths::Label label) { return steps[label / count][label % count]; });
  paths::Evaluator evaluate(expressions, algebra);
  Descents descents;
  for (NodeId start = 0; start < count; ++start) {
    // Node `count` is the source. Each start eliminates in the same order, so that all share their stars.
    paths::PathGraph graph(expressions, count + 1, std::nullopt);
    graph.addEdge(count, start, paths::PathExpressions::one);
    for (NodeId from = 0; from < count; ++from)
      for (NodeId to = 0; to < count; ++to)
        if (!steps[from][to].isNone()) graph.addEdge(from, to, expressions.leaf((from * count) + to));
    for (NodeId node = 0; node < count; ++node) graph.eliminate(node);
    std::vector<Transition>& row = descents.between.emplace_back();
    for (NodeId node = 0; node < count; ++node) {
      row.push_back(simplified(evaluate(graph.pathsTo(node, count))));
      evaluate(graph.cyclesAt(node));
      descents.end = descents.end && algebra.factsOf(graph.cyclesAt(node)).isLeft;
    }
  }
  return descents;
}

} // namespace tickbound::summary
