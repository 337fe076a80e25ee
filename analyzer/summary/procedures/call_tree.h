#pragma once

#include "analyzer/summary/procedures/evaluation.h"

namespace tickbound::summary {

/// What a summary does to the state, or only what it writes if that is much to say.
Transition effectWithoutCost(const Transition& summary);

/// A recursion seen as a tree. Its nodes are the activations of the *hubs*, some members through which every
/// cycle of calls passes; a node takes in the other members that it calls.
class CallTree {
public:
  /// Counts the children of a node.
  static constexpr Symbol children = symbols::gauge(0);

  /// One node of any hub, in which the children cost nothing.
  struct Node {
    Transition returning;
    /// With those that return, and those that end as a child starts.
    Transition prefixes;
    /// To the start of a child.
    Transition toChild;
  };

  /// `returning` solves the evaluation's equations. Using the tree changes the evaluation's variables.
  CallTree(Evaluation& evaluate, std::vector<Transition> returning);

  [[nodiscard]] const std::vector<std::size_t>& hubs() const { return hubs_; }
  /// Callees first.
  [[nodiscard]] const std::vector<std::size_t>& others() const { return others_; }

  /// Gauge i + 1 adds up the values of `gauged[i]` at the starts of the children.
  Node node(const std::vector<Term>& gauged);

private:
  Evaluation& evaluate_;
  std::vector<Transition> returning_;
  std::vector<std::size_t> hubs_, others_;
};

} // namespace tickbound::summary
