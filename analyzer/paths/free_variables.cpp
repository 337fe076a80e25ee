#include "analyzer/paths/free_variables.h"

#include <algorithm>
#include <map>

namespace tickbound::paths {
namespace {

using Operator = PathExpressions::Operator;

/// One way to reach the variable: `before`, then the variable surrounded by `inner`, then `after`. The
/// outer two are coupled only at the enclosing projection, where their locals end.
struct Occurrence {
  PathExpression inner, before, after;
};

/// An expression as `rest + variable surrounded by ...`, the variable not being free in `rest`.
struct Factored {
  PathExpression rest;
  std::vector<Occurrence> occurrences;
};

/// Proposition 4.12. Of two calls in a row, the later is the occurrence and the earlier stays a constant.
class Factoring {
public:
  Factoring(PathExpressions& expressions, Label variable) : expressions_(expressions), variable_(variable) {}

  const Factored& of(PathExpression expression) {
    auto found = known_.find(expression);
    if (found == known_.end()) found = known_.emplace(expression, factor(expression)).first;
    return found->second;
  }

  PathExpression surrounding(const std::vector<Occurrence>& occurrences) {
    PathExpression sum = PathExpressions::zero;
    for (const auto& [inner, before, after] : occurrences)
      sum = expressions_.choice(sum, expressions_.sequence(expressions_.surround(before, after), inner));
    return sum;
  }

private:
  static Occurrence bare(PathExpression inner) { return {inner, PathExpressions::one, PathExpressions::one}; }

  Factored factor(PathExpression expression) {
    const PathExpressions::Node node = expressions_.at(expression);
    if (!expressions_.hasVariable(expression) || node.kind == Operator::Star) return {expression, {}};
    if (node.kind == Operator::Variable)
      return node.label == variable_ ? Factored{PathExpressions::zero, {bare(PathExpressions::one)}}
                                     : Factored{expression, {}};
    Factored result = of(node.left);
    if (node.kind == Operator::Project || node.kind == Operator::Detensor) {
      const PathExpression outer = node.kind == Operator::Detensor ? node.right : PathExpressions::one;
      if (!result.occurrences.empty())
        result.occurrences = {bare(expressions_.sequence(outer, surrounding(result.occurrences)))};
      result.rest = expressions_.rebuilt(node, result.rest, node.right);
      return result;
    }
    const Factored& right = of(node.right);
    result.rest = expressions_.rebuilt(node, result.rest, right.rest);
    if (node.kind == Operator::Sequence) {
      for (Occurrence& occurrence : result.occurrences)
        occurrence.after = expressions_.sequence(occurrence.after, right.rest);
      std::erase_if(result.occurrences,
                    [](const Occurrence& one) { return one.after == PathExpressions::zero; });
    }
    for (Occurrence occurrence : right.occurrences) {
      if (node.kind == Operator::Sequence)
        occurrence.before = expressions_.sequence(node.left, occurrence.before);
      merge(result.occurrences, occurrence, node.label);
    }
    return result;
  }

  void merge(std::vector<Occurrence>& into, const Occurrence& added, Label place) {
    const auto twin = std::ranges::find_if(into, [&](const Occurrence& other) {
      return other.inner == added.inner && other.before == added.before;
    });
    if (twin == into.end())
      into.push_back(added);
    else
      twin->after = expressions_.choice(twin->after, added.after, place);
  }

  PathExpressions& expressions_;
  Label variable_;
  std::map<PathExpression, Factored> known_;
};

class Replacement {
public:
  Replacement(PathExpressions& expressions, Label variable, PathExpression value)
      : expressions_(expressions), known_{{expressions.variable(variable), value}} {}

  /// Replaces the free occurrences.
  PathExpression in(PathExpression expression) {
    if (const auto found = known_.find(expression); found != known_.end()) return found->second;
    const PathExpressions::Node node = expressions_.at(expression);
    if (!expressions_.hasVariable(expression) || node.kind == Operator::Star) return expression;
    const PathExpression left = in(node.left);
    return known_[expression] = expressions_.rebuilt(node, left, in(node.right));
  }

private:
  PathExpressions& expressions_;
  std::map<PathExpression, PathExpression> known_;
};

} // namespace

std::vector<PathExpression> eliminateFreeVariables(PathExpressions& expressions,
                                                   std::vector<PathExpression> rightSides) {
  for (Label variable = 0; variable < rightSides.size(); ++variable) {
    Factoring factoring(expressions, variable);
    const Factored& factored = factoring.of(rightSides[variable]);
    const PathExpression solved =
        expressions.detensor(factored.rest, expressions.star(factoring.surrounding(factored.occurrences)));
    Replacement replacement(expressions, variable, solved);
    for (Label other = 0; other < rightSides.size(); ++other)
      rightSides[other] = other == variable ? solved : replacement.in(rightSides[other]);
  }
  return rightSides;
}

} // namespace tickbound::paths
