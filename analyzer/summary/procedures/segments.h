#pragma once

#include "analyzer/paths/evaluator.h"
#include "analyzer/paths/path_graph.h"
#include "analyzer/summary/procedures/flow.h"
#include "analyzer/summary/procedures/summary.h"

namespace tickbound {

/// The loop-free stretches of a flow graph, which start at its entry or at a head. They ignore the cost.
class Segments {
public:
  /// An edge's risks are read when a stretch through it is first asked for.
  Segments(const Flow& flow, const SummaryLookup& summaryOf);

  /// The stretches that end at the node, each with its start.
  std::vector<std::pair<NodeId, const Transition*>> into(NodeId node);

private:
  struct Algebra {
    using Value = Transition;
    static Value zero() { return Transition::none(); }
    static Value one() { return {}; }
    [[nodiscard]] Value leaf(Label edge) const;
    static Value sequence(const Value& first, const Value& second) { return first.then(second); }
    [[nodiscard]] Value choice(const Value& left, const Value& right, Label node) const;

    const Flow& flow;
    const SummaryLookup& summaryOf;
  };

  Expressions expressions_;
  PathGraph graph_;
  Algebra algebra_;
  Evaluator<Algebra> evaluate_;
  Transition identity_;
};

} // namespace tickbound
