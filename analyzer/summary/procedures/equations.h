#pragma once

#include "analyzer/paths/path_graph.h"
#include "analyzer/summary/procedures/summary_algebra.h"

#include <deque>

namespace tickbound {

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
  Equations(const std::deque<Flow>& flows, const std::vector<ProcedureId>& members, bool solvesRecursion);

  Expressions& expressions() { return expressions_; }
  [[nodiscard]] const std::vector<Site>& sites() const { return sites_; }
  [[nodiscard]] Step step(Label leaf) const { return steps_[leaf]; }

  Expression returning(std::size_t member);
  /// Prefixes that end within the member or in a callee that is no member.
  Expression unfinished(std::size_t member);
  /// To the calls of another member, with the arguments set.
  Expression descent(std::size_t member, std::size_t callee);
  Expression pathsTo(std::size_t member, NodeId node);
  /// The paths that end with the edge; for a call, with setting its arguments.
  Expression pathsThrough(std::size_t member, std::size_t edge);
  [[nodiscard]] Expression cyclesAt(std::size_t member, NodeId head) const {
    return graphs_[member].cyclesAt(head);
  }

private:
  Expression leaf(Step::Kind kind, std::size_t member, std::size_t where = 0);
  void addGraph(std::size_t member);
  void addCall(PathGraph& graph, std::size_t member, std::size_t edge);
  [[nodiscard]] NodeId stopOf(std::size_t member) const { return flows_[member].procedure.nodeCount; }

  const std::deque<Flow>& flows_;
  std::vector<ProcedureId> variables_;
  Expressions expressions_;
  std::vector<Site> sites_;
  std::vector<Step> steps_;
  std::map<std::tuple<Step::Kind, std::size_t, std::size_t>, Label> labels_;
  std::deque<PathGraph> graphs_;
};

} // namespace tickbound
