#include "stack/source_graph.h"

#include <algorithm>

namespace tickbound::stack {
namespace {

FrameNode bodilessNode(const std::string& name, const SourcePlace& place, const Statements& statements) {
  FrameNode node{name, place};
  const StatedCost* cost = statedFrameOf(name, statements);
  if (const std::optional<long> bytes = cost != nullptr ? constantOf(*cost) : std::nullopt)
    node.bytes = *bytes;
  else
    node.gap = cost != nullptr ? dynamicFrameOf(name, place) : missingFrameOf(name, place);
  return node;
}

bool hasDynamicFrame(const Procedure& procedure) {
  return procedure.growsFrame || std::ranges::any_of(procedure.edges, [](const Edge& edge) {
           const auto* unknown = std::get_if<action::UnknownCost>(&edge.action);
           return unknown != nullptr && unknown->obstacle->kind == "dynamic-frame";
         });
}

} // namespace

FrameGraph sourceGraphOf(const Program& program, const SourceFacts& source, const Statements& statements) {
  std::int64_t redZone = 0;
  for (const code::Unit& unit : source.units) redZone = std::max(redZone, unit.redZoneBytes);
  FrameGraph graph;
  graph.nodes.resize(program.procedures.size());
  for (ProcedureId id = 0; id < program.procedures.size(); ++id) {
    const Procedure& procedure = program.procedures[id];
    std::set<NodeId> callees;
    std::map<unsigned, std::set<NodeId>> calleesByLine;
    std::set<std::pair<std::string, unsigned>> bodiless;
    for (const Edge& edge : procedure.edges) {
      if (const auto* call = std::get_if<action::Call>(&edge.action)) {
        callees.insert(call->callee);
        calleesByLine[edge.line].insert(call->callee);
      } else if (const auto* callee = source.bodilessCalleeOf(edge.action)) {
        bodiless.emplace(callee->first, edge.line);
      }
    }
    const std::vector<Gap> gaps = unknownCodeIn(procedure);
    for (const auto& [name, line] : bodiless) {
      FrameNode library = bodilessNode(name, source.bodiless.at(name).place, statements);
      if (library.gap) library.gap->remark.place = {procedure.place.file, line};
      // Callbacks run on top of the library's frame.
      const auto isCallingBack = [at = line](const Loop& loop) {
        return !loop.isInSource && loop.place.line == at;
      };
      if (std::ranges::any_of(procedure.loops, isCallingBack))
        for (const NodeId callback : calleesByLine[line]) library.calls.push_back({library.bytes, callback});
      for (const Gap& gap : gaps)
        if (gap.remark.place.line == line) library.calls.push_back({library.bytes, graph.add(gap)});
      callees.insert(graph.add(std::move(library)));
    }
    for (const Gap& gap : gaps) callees.insert(graph.add(gap));

    FrameNode& node = graph.nodes[id] = {procedure.name, procedure.place, procedure.frameBytes + redZone};
    for (const NodeId callee : callees) node.calls.push_back({procedure.frameBytes, callee});
    if (hasDynamicFrame(procedure)) node.gap = dynamicFrameOf(procedure.name, procedure.place);
    if (const StatedCost* cost = statedFrameOf(procedure.name, statements);
        cost != nullptr && cost->replacesBody)
      node = bodilessNode(procedure.name, procedure.place, statements);
  }
  return graph;
}

} // namespace tickbound::stack
