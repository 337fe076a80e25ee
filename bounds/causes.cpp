#include "bounds/causes.h"
#include "analyzer/program/liveness.h"

#include <algorithm>

#include <fmt/format.h>

namespace tickbound {
namespace {

constexpr std::string_view annotate = "state its limit with `tickbound_loop_bound(...)`";

} // namespace

Causes::Causes(const Program& program, const Procedure& procedure, const ProcedureFacts& facts)
    : program_(program), procedure_(procedure), facts_(facts), live_(liveLocals(program, procedure)) {}

SourcePlace Causes::placeOf(const Edge& edge) const {
  return edge.line == 0 ? procedure_.place : SourcePlace{procedure_.place.file, edge.line, 0};
}

std::vector<std::size_t> Causes::sourcesOf(std::vector<Use> uses) const {
  std::vector<std::vector<std::size_t>> entering(procedure_.nodeCount);
  for (std::size_t index = 0; index < procedure_.edges.size(); ++index)
    entering[procedure_.edges[index].to].push_back(index);
  std::vector<std::size_t> sources;
  std::set<Use> seen;
  for (std::size_t next = 0; next < uses.size(); ++next) {
    const auto [node, variable] = uses[next];
    if (!seen.insert(uses[next]).second) continue;
    for (const std::size_t index : entering[node]) {
      const Edge& edge = procedure_.edges[index];
      const auto* call = std::get_if<action::Call>(&edge.action);
      const bool writes = std::ranges::count(writtenBy(edge.action), variable) > 0;
      if (!writes) uses.emplace_back(edge.from, variable);
      if (!writes || std::ranges::count(sources, index) > 0) continue;
      sources.push_back(index);
      if (call == nullptr)
        for (const VariableId read : readBy(edge.action)) uses.emplace_back(edge.from, read);
    }
  }
  return sources;
}

std::optional<std::string> Causes::unknownValueAt(const Edge& edge) const {
  const unsigned line = placeOf(edge).line;
  if (const auto* havoc = std::get_if<action::Havoc>(&edge.action);
      havoc != nullptr && !havoc->origin.empty())
    return havoc->origin.ends_with(fmt::format("line {}", line))
               ? fmt::format("an unknown value ({})", havoc->origin)
               : fmt::format("an unknown value ({}, line {})", havoc->origin, line);
  if (const auto* call = std::get_if<action::Call>(&edge.action))
    return fmt::format("a value that `{}` sets (line {})", program_.procedures[call->callee].name, line);
  return std::nullopt;
}

Remark Causes::ofLoop(LoopId loop) const {
  const VariableId counter = procedure_.loops[loop].counter;
  const auto isInside = [&](NodeId node) { return live_[node].contains(counter); };
  const SourcePlace& place = procedure_.loops[loop].place;
  std::vector<Use> tested;
  bool hasExit = false;
  for (const Edge& edge : procedure_.edges) {
    if (!isInside(edge.from) || isInside(edge.to)) continue;
    hasExit = true;
    for (const VariableId read : readBy(edge.action)) tested.emplace_back(edge.from, read);
  }
  if (!procedure_.loops[loop].isInSource)
    return {place, "loop", "control can come back here any number of times", "", {}};
  if (!hasExit)
    return {place,
            "endless-loop",
            "this loop has no exit",
            "bound the functions that it calls, with --function",
            {}};

  std::vector<std::size_t> sources = sourcesOf(tested);
  const auto outside = std::ranges::stable_partition(
      sources, [&](std::size_t edge) { return isInside(procedure_.edges[edge].from); });
  for (const std::size_t index : sources) {
    const Edge& edge = procedure_.edges[index];
    if (const auto unknown = unknownValueAt(edge);
        unknown && (facts_.loops[loop].ends || isInside(edge.from)))
      return {place,
              "unknown-limit",
              fmt::format("the end of this loop depends on {}", *unknown),
              fmt::format("limit that value with `assume(...)`, or give the loop a counter, or {}", annotate),
              {}};
  }
  for (const std::size_t index : std::ranges::subrange(sources.begin(), outside.begin())) {
    if (!facts_.wrappingEdges.contains(index)) continue;
    const Variable& variable = program_.variables[writtenBy(procedure_.edges[index].action).front()];
    return {place,
            "wrap",
            fmt::format("a value of type {} may wrap around (line {}) before this loop ends", variable.type,
                        placeOf(procedure_.edges[index]).line),
            "use a wider type, or limit the inputs with `assume(...)`",
            {}};
  }
  if (facts_.loops[loop].ends)
    return {place,
            "unknown-limit",
            "this loop ends, but its limit could not be traced back to the inputs",
            fmt::format("limit the values in its condition with `assume(...)`, or {}", annotate),
            {}};
  if (sources.begin() == outside.begin() && !tested.empty())
    return {place,
            "loop",
            "this loop was not seen to change what its condition tests",
            std::string(annotate),
            {}};
  return {place,
          "loop",
          "this loop was not proved to end for all inputs",
          fmt::format("limit the inputs with `assume(...)`, or {}", annotate),
          {}};
}

std::optional<Remark> Causes::ofUnknownInput(const Edge& edge, const std::string& subject,
                                             const SymbolSet& inputs) const {
  std::vector<Use> uses;
  for (const VariableId input : inputs) uses.emplace_back(edge.from, input);
  for (const std::size_t index : sourcesOf(uses))
    if (const auto unknown = unknownValueAt(procedure_.edges[index]))
      return Remark{placeOf(edge),
                    "unknown-value",
                    fmt::format("{} depends on {}", subject, *unknown),
                    "limit that value with `assume(...)`",
                    {}};
  return std::nullopt;
}

} // namespace tickbound
