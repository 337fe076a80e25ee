#pragma once

#include <compare>
#include <cstdint>
#include <limits>
#include <vector>

#include <boost/unordered/unordered_flat_map.hpp>

namespace tickbound::paths {

using PathExpression = std::uint32_t;
/// The user's own number for an edge, a variable or a place in a flow graph.
using Label = std::uint32_t;
constexpr Label noLabel = std::numeric_limits<Label>::max();

/// Extended regular expressions over an algebra and its tensor product (ICRA, definition 4.10), with equal
/// parts shared. A tensored value stands for a way of surrounding a plain one. Tensored sequences are
/// written outermost first, so that both kinds use the same sequence, choice and star.
class PathExpressions {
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
    PathExpression left = 0;
    PathExpression right = 0;
    Label label = noLabel;
    friend std::strong_ordering operator<=>(const Node&, const Node&) = default;
  };

  static constexpr PathExpression zero = 0;
  static constexpr PathExpression one = 1;

  PathExpressions();

  PathExpression leaf(Label label) { return make({Operator::Leaf, zero, zero, label}); }
  PathExpression variable(Label label) { return make({Operator::Variable, zero, zero, label}); }
  PathExpression sequence(PathExpression first, PathExpression second);
  PathExpression choice(PathExpression left, PathExpression right, Label place = noLabel);
  PathExpression star(PathExpression body, Label head = noLabel);
  PathExpression project(PathExpression body);
  PathExpression surround(PathExpression before, PathExpression after);
  PathExpression detensor(PathExpression inner, PathExpression surrounding);
  /// The node with other operands.
  PathExpression rebuilt(Node node, PathExpression left, PathExpression right);

  [[nodiscard]] Node at(PathExpression expression) const { return nodes_[expression]; }
  [[nodiscard]] bool hasVariable(PathExpression expression) const { return hasVariable_[expression]; }

private:
  PathExpression make(const Node& node);

  std::vector<Node> nodes_;
  std::vector<bool> hasVariable_;
  boost::unordered_flat_map<std::tuple<Operator, PathExpression, PathExpression, Label>, PathExpression>
      known_;
};

} // namespace tickbound::paths
