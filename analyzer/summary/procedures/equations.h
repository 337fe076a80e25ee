#pragma once

#include "analyzer/paths/path_graph.h"
#include "analyzer/summary/procedures/summary_algebra.h"

#include <deque>

namespace tickbound::summary {

/// What a leaf of a procedure's path expressions stands for.
struct Step {
  enum class Kind : std::uint8_t {
    TakeArguments,
    PassResults,
    Effect,
    PassArguments,
    CalleeReturns,
    CalleeUnfinished,
    TakeResults,
    /// Lets a prefix end at a head, unless its loop is proved to end.
    StayInLoop
  };
  Kind kind;
  std::size_t member;
  /// An edge; for `StayInLoop`, a head.
  std::size_t where;
};

/// The path expressions of the procedures of one cycle of recursion, or of a single procedure. A call to a
/// member is the variable with that member's number. All paths start before the arguments are taken.
class Equations {
public:
  /// Without `solvesRecursion`, calls to members are leaves like any other.
  Equations(const std::deque<AnnotatedGraph>& flows, const std::vector<ProcedureId>& members,
            bool solvesRecursion);

  paths::PathExpressions& expressions() { return expressions_; }
  [[nodiscard]] const std::vector<Site>& sites() const { return sites_; }
  [[nodiscard]] Step step(paths::Label leaf) const { return steps_[leaf]; }

  paths::PathExpression returning(std::size_t member);
  /// Prefixes that end within the member or in a callee that is no member.
  paths::PathExpression unfinished(std::size_t member);
  /// To the calls of another member, with the arguments set.
  paths::PathExpression descent(std::size_t member, std::size_t callee);
  paths::PathExpression pathsTo(std::size_t member, NodeId node);
  /// The paths that end with the edge; for a call, with setting its arguments.
  paths::PathExpression pathsThrough(std::size_t member, std::size_t edge);
  [[nodiscard]] paths::PathExpression cyclesAt(std::size_t member, NodeId head) const {
    return graphs_[member].cyclesAt(head);
  }

private:
  paths::PathExpression leaf(Step::Kind kind, std::size_t member, std::size_t where = 0);
  void addGraph(std::size_t member);
  void addCall(paths::PathGraph& graph, std::size_t member, std::size_t edge);
  [[nodiscard]] NodeId stopOf(std::size_t member) const { return flows_[member].procedure.nodeCount; }

  const std::deque<AnnotatedGraph>& flows_;
  std::vector<ProcedureId> variables_;
  paths::PathExpressions expressions_;
  std::vector<Site> sites_;
  std::vector<Step> steps_;
  std::map<std::tuple<Step::Kind, std::size_t, std::size_t>, paths::Label> labels_;
  std::deque<paths::PathGraph> graphs_;
};

} // namespace tickbound::summary
