#include "bounds/causes.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/support/limits.h"

#include <algorithm>

#include <fmt/format.h>

namespace tickbound::bounds {
namespace {

constexpr std::string_view annotate =
    "state its limit with `tickbound_loop_bound(...)` or under `loops` in .tickbound";

bool onlyComputesWithin(const Program& program, ProcedureId procedure, int depth) {
  return depth > 0 && std::ranges::all_of(program.procedures[procedure].edges, [&](const Edge& edge) {
           if (const auto* call = std::get_if<action::Call>(&edge.action))
             return onlyComputesWithin(program, call->callee, depth - 1);
           const auto* havoc = std::get_if<action::Havoc>(&edge.action);
           return (havoc == nullptr || !havoc->suchThat.isTrue()) &&
                  !std::holds_alternative<action::Turn>(edge.action);
         });
}

} // namespace

bool onlyComputes(const Program& program, ProcedureId procedure) {
  return onlyComputesWithin(program, procedure, limits::extraction::mostLevels);
}

Causes::Causes(const Program& program, const Procedure& procedure, const summary::ProcedureFacts& facts)
    : program_(program), procedure_(procedure), facts_(facts) {}

bool Causes::isInside(NodeId node, LoopId loop) const {
  const auto [known, isNew] = insides_.try_emplace(loop);
  if (isNew) known->second = whereLive(procedure_, procedure_.loops[loop].counter);
  return known->second[node];
}

SourcePlace Causes::placeOf(const Edge& edge) const {
  return edge.line == 0 ? procedure_.place : SourcePlace{procedure_.place.file, edge.line, 0};
}

bool Causes::callsPlainHelper(const Edge& edge) const {
  const auto* call = std::get_if<action::Call>(&edge.action);
  return call != nullptr && !call->arguments.empty() && onlyComputes(program_, call->callee);
}

std::vector<std::size_t> Causes::sourcesOf(std::vector<Use> uses) const {
  const EdgeLists entering = edgesEntering(procedure_);
  std::vector<std::size_t> sources;
  std::set<Use> seen;
  for (std::size_t next = 0; next < uses.size(); ++next) {
    const auto [node, variable] = uses[next];
    if (!seen.insert(uses[next]).second) continue;
    for (const std::size_t index : entering[node]) {
      const Edge& edge = procedure_.edges[index];
      const auto* call = std::get_if<action::Call>(&edge.action);
      const bool isSource = writes(edge.action, variable);
      if (!isSource) uses.emplace_back(edge.from, variable);
      if (!isSource || std::ranges::count(sources, index) > 0) continue;
      sources.push_back(index);
      if (call == nullptr || callsPlainHelper(edge))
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
  if (const auto* call = std::get_if<action::Call>(&edge.action); call != nullptr && !callsPlainHelper(edge))
    return fmt::format("a value that `{}` sets (line {})", program_.procedures[call->callee].name, line);
  return std::nullopt;
}

std::optional<Remark> Causes::inSources(LoopId loop, std::vector<std::size_t> sources) const {
  const SourcePlace& place = procedure_.loops[loop].place;
  const auto outside = std::ranges::stable_partition(
      sources, [&](std::size_t edge) { return isInside(procedure_.edges[edge].from, loop); });
  for (const std::size_t index : sources) {
    const Edge& edge = procedure_.edges[index];
    if (const auto unknown = unknownValueAt(edge);
        unknown && (facts_.loops[loop].ends || isInside(edge.from, loop)))
      return Remark{
          place,
          "unknown-limit",
          fmt::format("the end of this loop depends on {}", *unknown),
          fmt::format("limit that value with `tickbound_assume(...)`, or give the loop a counter, or {}",
                      annotate),
          {}};
  }
  for (const std::size_t index : std::ranges::subrange(sources.begin(), outside.begin())) {
    if (facts_.wrappingEdges.contains(index)) return ofWrap(loop, procedure_.edges[index]);
  }
  return std::nullopt;
}

Remark Causes::ofWrap(LoopId loop, const Edge& edge) const {
  const Variable& variable = program_.variables[writtenBy(edge.action).front()];
  return {procedure_.loops[loop].place,
          "wrap",
          fmt::format("a value of type {} may wrap around (line {}) before this loop ends", variable.type,
                      edge.line),
          "use a wider type, or limit the inputs with `tickbound_assume(...)`",
          {}};
}

Remark Causes::ofExpectations(ProcedureId self, LoopId loop,
                              const std::vector<summary::Expectation>& secured) const {
  using Kind = summary::Expectation::Kind;
  const summary::Expectation& nearest =
      *std::ranges::min_element(secured, {}, [&](const summary::Expectation& one) {
        return std::pair(one.procedure != self || !isInside(procedure_.edges[one.edge].to, loop),
                         one.kind != Kind::Approach);
      });
  const Edge& edge = program_.procedures[nearest.procedure].edges[nearest.edge];
  if (nearest.kind == Kind::NoWrapAbove || nearest.kind == Kind::NoWrapBelow) return ofWrap(loop, edge);
  const std::string help = "limit the inputs with `tickbound_assume(...)`";
  if (const auto* call = std::get_if<action::Call>(&edge.action);
      call != nullptr && nearest.kind == Kind::Precondition)
    return {procedure_.loops[loop].place,
            "precondition",
            fmt::format("this loop has a bound only for inputs that meet the precondition of `{}` (line {})",
                        program_.procedures[call->callee].name, edge.line),
            help,
            {}};
  return {procedure_.loops[loop].place,
          "loop",
          "this loop was not proved to end for all inputs: a test for equality is missed if the counter "
          "starts beyond its limit, or steps over it",
          "test with `<` or `>`, or " + help,
          {}};
}

Remark Causes::ofLoop(LoopId loop) const {
  const SourcePlace& place = procedure_.loops[loop].place;
  const auto isInLoop = [&](std::size_t edge) { return isInside(procedure_.edges[edge].from, loop); };
  const auto isStep = [&](std::size_t edge) {
    const auto* assign = std::get_if<action::Assign>(&procedure_.edges[edge].action);
    return isInLoop(edge) && assign != nullptr && assign->value.mentions(assign->target);
  };
  // The tests in the loop's own condition or on its counters are meant to end it; the rest handle errors.
  std::vector<Use> tested;
  std::vector<Use> meant;
  bool hasExit = false;
  bool hasCondition = false;
  for (const Edge& edge : procedure_.edges) {
    if (!isInside(edge.from, loop) || isInside(edge.to, loop)) continue;
    hasExit = true;
    hasCondition = hasCondition || edge.line == place.line;
    std::vector<Use> uses;
    for (const VariableId read : readBy(edge.action)) uses.emplace_back(edge.from, read);
    std::ranges::copy(uses, std::back_inserter(tested));
    if (edge.line == place.line || (meant.empty() && std::ranges::any_of(sourcesOf(uses), isStep)))
      std::ranges::copy(uses, std::back_inserter(meant));
  }
  if (!procedure_.loops[loop].isInSource)
    return {place, "loop", "control can come back here any number of times", "", {}};
  if (!hasExit)
    return {place,
            "endless-loop",
            "this loop has no exit",
            "bound the functions that it calls, with --function",
            {}};

  if (auto remark = inSources(loop, sourcesOf(meant))) return *remark;
  const std::vector<std::size_t> sources = sourcesOf(tested);
  // A counter that may miss its limit is at fault, not the other ways out.
  const bool missesLimit =
      hasCondition && !facts_.loops[loop].ends && std::ranges::any_of(sourcesOf(meant), isStep);
  if (auto remark = missesLimit ? std::nullopt : inSources(loop, sources)) return *remark;
  if (facts_.loops[loop].ends)
    return {place,
            "unknown-limit",
            "this loop ends, but its limit could not be traced back to the inputs",
            fmt::format("limit the values in its condition with `tickbound_assume(...)`, or {}", annotate),
            {}};
  if (std::ranges::none_of(sources, isInLoop) && !tested.empty())
    return {place,
            "loop",
            "this loop was not seen to change what its condition tests",
            std::string(annotate),
            {}};
  return {place,
          "loop",
          "this loop was not proved to end for all inputs",
          fmt::format("limit the inputs with `tickbound_assume(...)`, or {}", annotate),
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
                    "limit that value with `tickbound_assume(...)`",
                    {}};
  return std::nullopt;
}

} // namespace tickbound::bounds
