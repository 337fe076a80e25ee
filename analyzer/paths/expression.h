#pragma once

#include <compare>
#include <cstdint>
#include <limits>
#include <map>
#include <vector>

namespace tickbound {

using Expression = std::uint32_t;
/// The user's own number for an edge, a variable or a place in a flow graph.
using Label = std::uint32_t;
constexpr Label noLabel = std::numeric_limits<Label>::max();

/// Extended regular expressions over an algebra and its tensor product (ICRA, definition 4.10), with equal
/// parts shared. A tensored value stands for a way of surrounding a plain one. Tensored sequences are
/// written outermost first, so that both kinds use the same sequence, choice and star.
class Expressions {
public:
  enum class Operator : std::uint8_t {
    Zero,
    One,
    Leaf,
    Variable, ///< the unknown summary of a procedure
    Sequence,
    Choice,   ///< labelled with the place where the ways meet
    Star,     ///< labelled with the head of the loop
    Project,  ///< hides local variables
    Surround, ///< tensored: `left` before and `right` after, the two sharing local variables of their own
    Detensor  ///< `left` surrounded as `right` says
  };

  struct Node {
    Operator kind;
    Expression left = 0;
    Expression right = 0;
    Label label = noLabel;
    friend std::strong_ordering operator<=>(const Node&, const Node&) = default;
  };

  static constexpr Expression zero = 0;
  static constexpr Expression one = 1;

  Expressions();

  Expression leaf(Label label) { return make({Operator::Leaf, zero, zero, label}); }
  Expression variable(Label label) { return make({Operator::Variable, zero, zero, label}); }
  Expression sequence(Expression first, Expression second);
  Expression choice(Expression left, Expression right, Label place = noLabel);
  Expression star(Expression body, Label head = noLabel);
  Expression project(Expression body);
  Expression surround(Expression before, Expression after);
  Expression detensor(Expression inner, Expression surrounding);
  /// The node with other operands.
  Expression rebuilt(Node node, Expression left, Expression right);

  [[nodiscard]] Node at(Expression expression) const { return nodes_[expression]; }
  [[nodiscard]] bool hasVariable(Expression expression) const { return hasVariable_[expression]; }

private:
  Expression make(const Node& node);

  std::vector<Node> nodes_;
  std::vector<bool> hasVariable_;
  std::map<Node, Expression> known_;
};

} // namespace tickbound
