#include "analyzer/paths/expression.h"

namespace tickbound::paths {

PathExpressions::PathExpressions() : nodes_{{Operator::Zero}, {Operator::One}}, hasVariable_(2) {}

PathExpression PathExpressions::make(const Node& node) {
  const auto [entry, isNew] =
      known_.try_emplace({node.kind, node.left, node.right, node.label}, nodes_.size());
  if (isNew) {
    nodes_.push_back(node);
    hasVariable_.push_back(node.kind == Operator::Variable || hasVariable(node.left) ||
                           hasVariable(node.right));
  }
  return entry->second;
}

PathExpression PathExpressions::sequence(PathExpression first, PathExpression second) {
  if (first == zero || second == one) return first;
  if (second == zero || first == one) return second;
  return make({Operator::Sequence, first, second});
}

PathExpression PathExpressions::choice(PathExpression left, PathExpression right, Label place) {
  if (left == zero || left == right) return right;
  return right == zero ? left : make({Operator::Choice, left, right, place});
}

PathExpression PathExpressions::star(PathExpression body, Label head) {
  return body == zero ? one : make({Operator::Star, body, zero, head});
}

PathExpression PathExpressions::project(PathExpression body) {
  return body == zero || body == one ? body : make({Operator::Project, body});
}

PathExpression PathExpressions::surround(PathExpression before, PathExpression after) {
  if (before == zero || after == zero) return zero;
  return before == one && after == one ? one : make({Operator::Surround, before, after});
}

PathExpression PathExpressions::detensor(PathExpression inner, PathExpression surrounding) {
  if (inner == zero || surrounding == zero) return zero;
  return surrounding == one ? inner : make({Operator::Detensor, inner, surrounding});
}

PathExpression PathExpressions::rebuilt(Node node, PathExpression left, PathExpression right) {
  switch (node.kind) {
  case Operator::Zero: return zero;
  case Operator::One: return one;
  case Operator::Leaf:
  case Operator::Variable: break;
  case Operator::Sequence: return sequence(left, right);
  case Operator::Choice: return choice(left, right, node.label);
  case Operator::Star: return star(left, node.label);
  case Operator::Project: return project(left);
  case Operator::Surround: return surround(left, right);
  case Operator::Detensor: return detensor(left, right);
  }
  return make(node);
}

} // namespace tickbound::paths
