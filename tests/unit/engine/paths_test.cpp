#include "analyzer/ir/flow_graph.h"
#include "analyzer/paths/evaluator.h"
#include "analyzer/paths/free_variables.h"
#include "analyzer/paths/path_graph.h"

#include <algorithm>
#include <random>

#include <gtest/gtest.h>

namespace tickbound {
namespace {

constexpr std::size_t longestWord = 6;

/// Languages cut off at a length, which makes the star exact. A tensored word has a hole, written '_'.
struct Languages {
  using Value = std::set<std::string>;

  static Value zero() { return {}; }
  static Value one() { return {""}; }
  static Value leaf(paths::Label label) { return {std::string(1, static_cast<char>('a' + label))}; }
  [[nodiscard]] Value variable(paths::Label label) const { return variables[label]; }
  static Value project(const Value& body) { return body; }

  static Value sequence(const Value& first, const Value& second) {
    Value words;
    for (const std::string& outer : first)
      for (const std::string& inner : second) {
        const std::size_t hole = outer.find('_');
        std::string word = hole == std::string::npos || inner.empty()
                               ? outer + inner
                               : std::string(outer).replace(hole, 1, inner);
        if (word.size() - static_cast<std::size_t>(std::ranges::count(word, '_')) <= longestWord)
          words.insert(std::move(word));
      }
    return words;
  }

  static Value choice(Value left, const Value& right, paths::Label /*place*/) {
    left.insert(right.begin(), right.end());
    return left;
  }

  static Value star(const Value& body, paths::Label /*head*/, paths::PathExpression /*expression*/) {
    Value words = one();
    for (std::size_t count = 0; count < longestWord; ++count)
      words = choice(words, sequence(words, body), paths::noLabel);
    return words;
  }

  static Value surround(const Value& before, const Value& after) {
    Value words;
    for (const std::string& start : before)
      for (const std::string& end : after) words.insert(start + "_" + end);
    return words;
  }

  static Value detensor(const Value& inner, const Value& surrounding) {
    Value words;
    for (std::string word : sequence(surrounding, inner)) {
      std::erase(word, '_');
      words.insert(std::move(word));
    }
    return words;
  }

  std::vector<Value> variables;
};

/// By Kleene iteration.
std::vector<Languages::Value> leastSolution(const paths::PathExpressions& expressions,
                                            const std::vector<paths::PathExpression>& rightSides) {
  Languages languages{std::vector<Languages::Value>(rightSides.size())};
  for (;;) {
    paths::Evaluator evaluate(expressions, languages);
    std::vector<Languages::Value> next;
    for (const paths::PathExpression side : rightSides) next.push_back(evaluate(side));
    if (next == languages.variables) return next;
    languages.variables = next;
  }
}

TEST(Paths, ExpressionsSpellThePathsOfAnyGraph) {
  for (unsigned seed = 0; seed < 150; ++seed) {
    std::mt19937 random(seed);
    constexpr NodeId nodeCount = 6;
    std::vector<std::pair<NodeId, NodeId>> edges{{0, 1}};
    while (edges.size() < 10) edges.emplace_back(random() % nodeCount, 1 + (random() % (nodeCount - 1)));
    Successors successors(nodeCount);
    for (const auto& [from, to] : edges) successors[from].push_back(to);
    const LoopNest nest(successors);
    paths::PathExpressions expressions;
    paths::PathGraph graph(expressions, nodeCount, 0);
    for (paths::Label edge = 0; edge < edges.size(); ++edge)
      if (nest.isReachable(edges[edge].first))
        graph.addEdge(edges[edge].first, edges[edge].second, expressions.leaf(edge));
    for (const NodeId node : nest.headsLast())
      if (node != 0) graph.eliminate(node);

    std::vector<Languages::Value> walks(nodeCount);
    walks[0] = Languages::one();
    for (std::size_t length = 0; length < longestWord; ++length)
      for (paths::Label edge = 0; edge < edges.size(); ++edge)
        walks[edges[edge].second].merge(Languages::sequence(walks[edges[edge].first], Languages::leaf(edge)));
    Languages languages;
    paths::Evaluator evaluate(expressions, languages);
    for (NodeId node = 0; node < nodeCount; ++node)
      EXPECT_EQ(evaluate(graph.pathsTo(node, 0)), walks[node]) << "seed " << seed;
  }
}

paths::PathExpression randomExpression(paths::PathExpressions& expressions, std::mt19937& random, int depth) {
  const auto kind = random() % (depth == 0 ? 2 : 9);
  if (kind == 0) return expressions.leaf(random() % 2);
  if (kind == 1) return expressions.variable(random() % 2);
  const paths::PathExpression left = randomExpression(expressions, random, depth - 1);
  if (kind == 2) return expressions.star(left);
  const paths::PathExpression right = randomExpression(expressions, random, depth - 1);
  return kind < 6 ? expressions.sequence(left, right) : expressions.choice(left, right);
}

bool hasFreeVariable(const paths::PathExpressions& expressions, paths::PathExpression expression) {
  const paths::PathExpressions::Node node = expressions.at(expression);
  return expressions.hasVariable(expression) && node.kind != paths::PathExpressions::Operator::Star &&
         (node.kind == paths::PathExpressions::Operator::Variable ||
          hasFreeVariable(expressions, node.left) || hasFreeVariable(expressions, node.right));
}

TEST(Paths, EliminatingFreeVariablesKeepsTheLeastSolution) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    std::mt19937 random(seed);
    paths::PathExpressions expressions;
    std::vector<paths::PathExpression> rightSides;
    for (paths::Label variable = 0; variable < 2; ++variable)
      rightSides.push_back(expressions.project(
          expressions.choice(expressions.leaf(variable), randomExpression(expressions, random, 3))));
    const std::vector<paths::PathExpression> guarded = paths::eliminateFreeVariables(expressions, rightSides);
    EXPECT_EQ(leastSolution(expressions, guarded), leastSolution(expressions, rightSides)) << "seed " << seed;
    for (const paths::PathExpression side : guarded) EXPECT_FALSE(hasFreeVariable(expressions, side));
  }
}

TEST(Paths, LinearRecursionLeavesNoVariable) {
  paths::PathExpressions expressions;
  const paths::PathExpression nested = expressions.sequence(
      expressions.sequence(expressions.leaf(0), expressions.variable(0)), expressions.leaf(1));
  const std::vector<paths::PathExpression> solved = paths::eliminateFreeVariables(
      expressions, {expressions.project(expressions.choice(expressions.leaf(2), nested))});
  EXPECT_FALSE(expressions.hasVariable(solved.front()));
  EXPECT_EQ(leastSolution(expressions, solved).front(), (Languages::Value{"c", "acb", "aacbb"}));
}

} // namespace
} // namespace tickbound
