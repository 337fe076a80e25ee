#pragma once

#include "analyzer/paths/evaluator.h"
#include "analyzer/paths/path_graph.h"
#include "analyzer/summary/procedures/annotated_graph.h"
#include "analyzer/summary/procedures/summary.h"

namespace tickbound::summary {

/// The loop-free stretches of a flow graph, which start at its entry or at a head. They ignore the cost.
class Segments {
public:
  /// An edge's risks are read when a stretch through it is first asked for.
  Segments(const AnnotatedGraph& flow, const SummaryLookup& summaryOf);

  /// The stretches that end at the node, each with its start.
  std::vector<std::pair<NodeId, const Transition*>> into(NodeId node);

private:
  struct Algebra {
    using Value = Transition;
    static Value zero() { return Transition::none(); }
    static Value one() { return {}; }
    [[nodiscard]] Value leaf(paths::Label edge) const;
    static Value sequence(const Value& first, const Value& second) { return first.then(second); }
    [[nodiscard]] Value choice(const Value& left, const Value& right, paths::Label node) const;

    const AnnotatedGraph& flow;
    const SummaryLookup& summaryOf;
  };

  paths::PathExpressions expressions_;
  paths::PathGraph graph_;
  Algebra algebra_;
  paths::Evaluator<Algebra> evaluate_;
  Transition identity_;
};

} // namespace tickbound::summary
