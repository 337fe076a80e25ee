#include "stack/frame_graph.h"

#include "analyzer/frontend/settings/configuration.h"
#include "bounds/results/report.h"

#include <algorithm>

namespace tickbound::stack {

NodeId FrameGraph::add(FrameNode node) {
  nodes.push_back(std::move(node));
  return static_cast<NodeId>(nodes.size() - 1);
}

NodeId FrameGraph::add(Gap gap) { return add(FrameNode{.name = {}, .place = {}, .gap = std::move(gap)}); }

Successors FrameGraph::successors() const {
  Successors all(nodes.size());
  for (NodeId id = 0; id < nodes.size(); ++id)
    for (const FrameNode::Call& call : nodes[id].calls) all[id].push_back(call.callee);
  return all;
}

Gap missingFrameOf(const std::string& function, const SourcePlace& place) {
  return {Gap::Kind::MissingFrame,
          bounds::namedUnknown("call", "cost", function, place),
          {place,
           results::missingFrameKind,
           "the stack that `" + function + "` takes is not known, and counts in the open bound alone",
           "give a statically linked program with --elf, or state it under `costs`",
           {}}};
}

Gap dynamicFrameOf(const std::string& function, const SourcePlace& place) {
  return {Gap::Kind::DynamicFrame,
          bounds::namedUnknown("call", "cost", "alloca in " + function, place),
          {place, "dynamic-frame", "no limit was found on the frame of `" + function + "`", {}, {}}};
}

std::vector<Gap> unknownCodeIn(const Procedure& procedure) {
  std::vector<Gap> gaps;
  const bounds::UnknownCalls names(procedure);
  for (const Edge& edge : procedure.edges)
    // A jump back to `setjmp` only gives frames back.
    if (const auto* code = std::get_if<action::UnknownCost>(&edge.action);
        code != nullptr && code->obstacle->kind != "longjmp")
      if (const std::optional<bounds::Unknown> name = names.on(edge))
        gaps.push_back({Gap::Kind::UnknownCode, *name, *code->obstacle});
  return gaps;
}

std::optional<long> constantOf(const StatedCost& cost) {
  try {
    return std::max(frontend::parseCostFormula(cost.most, {}).constant(), Rational()).toLong();
  } catch (const std::invalid_argument&) {
    return std::nullopt;
  }
}

const StatedCost* statedFrameOf(const std::string& function, const Statements& statements) {
  const auto cost = std::ranges::find_if(statements.costs, [&](const StatedCost& one) {
    return one.metric == "stack" && matchesGlob(one.function, function);
  });
  return cost != statements.costs.end() ? &*cost : nullptr;
}

} // namespace tickbound::stack
