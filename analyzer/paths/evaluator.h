#pragma once

#include "analyzer/paths/expression.h"

#include <stdexcept>
#include <unordered_map>

namespace tickbound::paths {

/// Evaluates expressions in an algebra, each shared part once. The algebra has a `Value` type and one
/// function for each operator; `star` is also told which expression it evaluates. An algebra may lack `star`,
/// or `variable` with the operators that only recursion needs, if its expressions do.
template <class Algebra>
class Evaluator {
public:
  using Value = typename Algebra::Value;

  Evaluator(const PathExpressions& expressions, Algebra& algebra)
      : expressions_(expressions), algebra_(algebra) {}

  const Value& operator()(PathExpression expression) {
    auto found = values_.find(expression);
    if (found == values_.end()) found = values_.emplace(expression, compute(expression)).first;
    return found->second;
  }

  /// To be called when the values of the variables have changed.
  void forgetVariables() {
    std::erase_if(values_, [this](const auto& entry) { return expressions_.hasVariable(entry.first); });
  }

private:
  Value compute(PathExpression expression) {
    using enum PathExpressions::Operator;
    const PathExpressions::Node node = expressions_.at(expression);
    if (node.kind == Zero) return algebra_.zero();
    if (node.kind == One) return algebra_.one();
    if (node.kind == Leaf) return algebra_.leaf(node.label);
    // In this order, whatever the compiler: the solver's answers depend on what it was asked before.
    const Value& left = (*this)(node.left);
    const Value& right = (*this)(node.right);
    if (node.kind == Sequence) return algebra_.sequence(left, right);
    if (node.kind == Choice) return algebra_.choice(left, right, node.label);
    if constexpr (requires { &Algebra::star; })
      if (node.kind == Star) return algebra_.star(left, node.label, expression);
    if constexpr (requires { &Algebra::variable; }) {
      if (node.kind == Variable) return algebra_.variable(node.label);
      if (node.kind == Project) return algebra_.project(left);
      return node.kind == Surround ? algebra_.surround(left, right) : algebra_.detensor(left, right);
    }
    throw std::logic_error("the algebra lacks an operator");
  }

  const PathExpressions& expressions_;
  Algebra& algebra_;
  std::unordered_map<PathExpression, Value> values_;
};

} // namespace tickbound::paths
