#include "analyzer/paths/expression.h"

namespace tickbound {

Expressions::Expressions() : nodes_{{Operator::Zero}, {Operator::One}}, hasVariable_(2) {}

Expression Expressions::make(const Node& node) {
  const auto [entry, isNew] = known_.emplace(node, nodes_.size());
  if (isNew) {
    nodes_.push_back(node);
    hasVariable_.push_back(node.kind == Operator::Variable || hasVariable(node.left) ||
                           hasVariable(node.right));
  }
  return entry->second;
}

Expression Expressions::sequence(Expression first, Expression second) {
  if (first == zero || second == one) return first;
  if (second == zero || first == one) return second;
  return make({Operator::Sequence, first, second});
}

Expression Expressions::choice(Expression left, Expression right, Label place) {
  if (left == zero || left == right) return right;
  return right == zero ? left : make({Operator::Choice, left, right, place});
}

Expression Expressions::star(Expression body, Label head) {
  return body == zero ? one : make({Operator::Star, body, zero, head});
}

Expression Expressions::project(Expression body) {
  return body == zero || body == one ? body : make({Operator::Project, body});
}

Expression Expressions::surround(Expression before, Expression after) {
  if (before == zero || after == zero) return zero;
  return before == one && after == one ? one : make({Operator::Surround, before, after});
}

Expression Expressions::detensor(Expression inner, Expression surrounding) {
  if (inner == zero || surrounding == zero) return zero;
  return surrounding == one ? inner : make({Operator::Detensor, inner, surrounding});
}

Expression Expressions::rebuilt(Node node, Expression left, Expression right) {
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

} // namespace tickbound
