#pragma once

#include "analyzer/ir/code/code.h"
#include "analyzer/ir/flow_graph.h"

namespace tickbound::stack {

/// What the analysis of the stack needs to know of the source, beyond its flow graphs.
struct SourceFacts {
  struct Definition {
    /// Set if no other definition can take its place in the link.
    std::string strongSymbol;
    /// Of its calls through pointers; 0 if one has no line.
    std::set<unsigned> pointerLines;
    bool hasAssembly = false;

    [[nodiscard]] bool callsPointerOn(unsigned line) const {
      return pointerLines.contains(line) || pointerLines.contains(0);
    }
  };
  struct Declaration {
    std::string symbol;
    SourcePlace place;
  };
  struct Task {
    /// Of the call that creates it.
    SourcePlace place;
    std::optional<FunctionIdentity> creator;
    /// Empty if the call does not show them.
    std::vector<FunctionIdentity> entries;
    std::optional<Rational> stackBytes;
  };

  /// Names must be resolved.
  explicit SourceFacts(const code::Module& module);

  /// Null for an action that is no call of a function without a body, and for `tick` and its like.
  [[nodiscard]] const std::pair<const std::string, Declaration>* bodilessCalleeOf(const Action& action) const;

  std::map<FunctionIdentity, Definition> defined;
  std::map<std::string, Declaration> bodiless;
  std::vector<Task> tasks;
  std::vector<code::Unit> units;
};

} // namespace tickbound::stack
