#include "analyzer/summary/procedures/loop_paths.h"
#include "analyzer/ir/liveness.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// Takes them from the innermost cycle around the node.
void addStarFacts(Evaluation& evaluate, std::size_t member, NodeId node, LoopPaths& loop) {
  const auto& cycles = evaluate.system().flows[member].nest.members();
  std::optional<NodeId> innermost;
  for (const auto& [head, nodes] : cycles)
    if (std::ranges::count(nodes, node) > 0 && (!innermost || nodes.size() < cycles.at(*innermost).size()))
      innermost = head;
  if (!innermost) return;
  const SummaryAlgebra::StarFacts facts = evaluate.starAt(member, *innermost);
  loop.ends = loop.ends && facts.ends;
  loop.isFree = loop.isFree && facts.isFree;
}

} // namespace

// A loop's nodes are those at which its counter is live.
std::vector<LoopPaths> loopPathsOf(Evaluation& evaluate, std::size_t member) {
  const AnnotatedGraph& flow = evaluate.system().flows[member];
  Equations& equations = evaluate.system().equations;
  std::vector<LoopPaths> loops(flow.procedure.loops.size());
  const auto add = [&](Transition& paths, std::size_t edge, VariableId counter) {
    const Transition& through = evaluate(equations.pathsThrough(member, edge));
    paths = either(paths, through.keepingWrites([counter](Symbol symbol) { return symbol == counter; }));
  };
  for (const NodeId node : flow.nest.headsFirst())
    for (const std::size_t index : flow.leaving[node]) {
      const Edge& edge = flow.procedure.edges[index];
      for (LoopId id = 0; id < loops.size(); ++id) {
        const VariableId counter = flow.procedure.loops[id].counter;
        if (!flow.live[node].contains(counter)) continue;
        if (writes(edge.action, counter)) add(loops[id].toBody, index, counter);
        if (!flow.live[edge.to].contains(counter)) add(loops[id].toExit, index, counter);
      }
      if (const auto* turn = std::get_if<action::Turn>(&edge.action))
        addStarFacts(evaluate, member, node, loops[turn->loop]);
    }
  for (LoopPaths& loop : loops)
    for (Transition* paths : {&loop.toBody, &loop.toExit})
      *paths = simplified(withoutLocals(flow.program, *paths));
  return loops;
}

} // namespace tickbound::summary
