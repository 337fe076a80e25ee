#include "bounds/obstacles.h"
#include "analyzer/ir/liveness.h"
#include "bounds/causes.h"
#include "bounds/extractor.h"
#include "bounds/results/root_causes.h"

#include <algorithm>

#include <fmt/format.h>

namespace tickbound::bounds {
namespace {

/// With all those of its callees, each function at the top of a project would list hundreds.
constexpr std::size_t mostInherited = 6;

bool holds(const std::vector<Remark>& remarks, const Remark& remark) {
  return std::ranges::any_of(remarks, [&](const Remark& other) {
    return other.place == remark.place && other.message == remark.message;
  });
}

void addNew(std::vector<Remark>& into, Remark remark) {
  if (!holds(into, remark)) into.push_back(std::move(remark));
}

std::vector<const Edge*> reachableEdges(const Procedure& procedure) {
  const LoopNest nest(successorsOf(procedure));
  std::vector<const Edge*> edges;
  for (const Edge& edge : procedure.edges)
    if (nest.isReachable(edge.from)) edges.push_back(&edge);
  return edges;
}

} // namespace

const summary::ProcedureFacts& Obstacles::factsOf(ProcedureId procedure) {
  const summary::OrdinaryFacts* ordinary = summaries_.ordinaryCostOf(procedure);
  return ordinary != nullptr && ordinary->facts.summary.precondition.isTrue() ? ordinary->facts
                                                                              : summaries_.factsOf(procedure);
}

std::optional<Remark> Obstacles::inExpectations(ProcedureId procedure, LoopId loop) {
  const summary::OrdinaryFacts* ordinary = summaries_.ordinaryCostOf(procedure);
  const Procedure& sliced = program_.procedures[procedure];
  if (ordinary == nullptr || ordinary->secured.empty() ||
      !Extractor(solver_, program_, sliced)
           .inputsThatLimit(ordinary->facts.loops[loop].toBody, sliced.loops[loop].counter))
    return std::nullopt;
  return Causes(program_, sliced, ordinary->facts).ofExpectations(procedure, loop, ordinary->secured);
}

const std::optional<SymbolSet>& Obstacles::inputsOfWorstCase(ProcedureId procedure) {
  const auto [known, isNew] = worstCases_.try_emplace(procedure);
  if (!isNew) return known->second;
  const auto inputsOf = [&](const summary::ProcedureFacts& facts) {
    return Extractor(solver_, program_, program_.procedures[procedure])
        .inputsThatLimit(peakCandidates(facts.summary), summary::symbols::cost);
  };
  const summary::ProcedureFacts& general = summaries_.factsOf(procedure);
  known->second = inputsOf(general);
  if (!known->second && &factsOf(procedure) != &general) known->second = inputsOf(factsOf(procedure));
  return known->second;
}

const std::vector<Remark>& Obstacles::ofCost(ProcedureId procedure) {
  // The entry stays empty while the search goes on, which ends it within a recursion.
  const auto [entry, isNew] = known_.try_emplace(procedure);
  if (isNew) entry->second = find(procedure);
  return entry->second;
}

void Obstacles::addTo(summary::CalleeSummary& calleeSummary, ProcedureId procedure) {
  calleeSummary.inputsOfWorstCase = inputsOfWorstCase(procedure);
  if (!calleeSummary.inputsOfWorstCase) calleeSummary.obstacles = ofCost(procedure);
}

void Obstacles::adopt(ProcedureId procedure, const summary::CalleeSummary& calleeSummary) {
  worstCases_.emplace(procedure, calleeSummary.inputsOfWorstCase);
  if (!calleeSummary.inputsOfWorstCase) known_.emplace(procedure, calleeSummary.obstacles);
}

Remark Obstacles::ofLoop(ProcedureId procedure, LoopId loop) {
  if (const std::optional<Remark> remark = inExpectations(procedure, loop)) return *remark;
  const Procedure& source = original_.procedures[procedure];
  // What is left once the expectations are granted is the deeper cause.
  const summary::OrdinaryFacts* ordinary = summaries_.ordinaryCostOf(procedure);
  summary::ProcedureFacts facts = summaries_.factsOf(procedure);
  facts.loops[loop].ends |= ordinary != nullptr && ordinary->facts.loops[loop].ends;
  const LoneLoop& alone = loneLoops_.of(procedure, loop);
  if (alone.expectation) return *alone.expectation;
  facts.loops[loop].ends |= alone.ends;
  for (std::size_t edge = 0; edge < source.edges.size() && summaries_.isGivenUp(procedure); ++edge)
    if (const auto* assign = std::get_if<action::Assign>(&source.edges[edge].action);
        assign != nullptr && alone.wraps.contains({source.edges[edge].line, assign->target}))
      facts.wrappingEdges.insert(edge);
  return Causes(original_, source, facts).ofLoop(loop);
}

void Obstacles::addThoseOfCallees(ProcedureId procedure, std::vector<Remark>& found) {
  const Procedure& caller = program_.procedures[procedure];
  const bool recursionEnds = factsOf(procedure).recursionEnds;
  std::map<std::string, SourcePlace> withMore;
  for (const Edge* edge : reachableEdges(caller)) {
    const auto* call = std::get_if<action::Call>(&edge->action);
    if (call == nullptr || call->callee == procedure || inputsOfWorstCase(call->callee)) continue;
    const std::pair step{program_.procedures[call->callee].name,
                         SourcePlace{caller.place.file, edge->line, 0}};
    if (found.size() >= mostInherited && !known_.contains(call->callee)) {
      withMore.insert(step);
      continue;
    }
    for (Remark remark : ofCost(call->callee)) {
      // One remark stands for all members of a cycle.
      if (holds(found, remark) || (!recursionEnds && remark.kind == "recursion")) continue;
      remark.calls.insert(remark.calls.begin(), step);
      if (found.size() < mostInherited && remark.kind != results::calleeKind)
        found.push_back(std::move(remark));
      else
        withMore.insert(step);
    }
  }
  for (const auto& [callee, site] : withMore)
    found.push_back({site,
                     std::string(results::calleeKind),
                     fmt::format("`{}` has further obstacles, which are listed with it", callee),
                     "",
                     {{callee, site}}});
}

std::vector<Remark> Obstacles::inUnknownInputs(ProcedureId procedure) {
  const Causes causes(original_, original_.procedures[procedure], summaries_.factsOf(procedure));
  std::vector<Remark> found;
  for (const Edge* edge : reachableEdges(program_.procedures[procedure])) {
    std::optional<Remark> remark;
    if (std::holds_alternative<action::Tick>(edge->action))
      remark = causes.ofUnknownInput(*edge, "this cost", readBy(edge->action));
    if (const auto* call = std::get_if<action::Call>(&edge->action)) {
      const Procedure& callee = program_.procedures[call->callee];
      SymbolSet inputs = inputsOfWorstCase(call->callee).value_or(SymbolSet{});
      for (std::size_t index = 0; index < call->arguments.size(); ++index)
        if (inputs.erase(callee.parameters[index]) > 0) call->arguments[index].collectSymbols(inputs);
      remark =
          causes.ofUnknownInput(*edge, fmt::format("the cost of this call of `{}`", callee.name), inputs);
    }
    if (remark) addNew(found, std::move(*remark));
  }
  return found;
}

std::vector<Remark> Obstacles::find(ProcedureId id) {
  const Procedure& procedure = program_.procedures[id];
  const summary::ProcedureFacts& facts = factsOf(id);
  std::vector<Remark> found;
  if (summaries_.ranOutOfTime(id))
    found.push_back({procedure.place,
                     "timeout",
                     fmt::format("the analysis of `{}` ran out of time", procedure.name),
                     "raise --timeout",
                     {}});
  for (const Edge* edge : reachableEdges(procedure))
    if (const auto* unknown = std::get_if<action::UnknownCost>(&edge->action))
      addNew(found, *unknown->obstacle);
  Extractor extractor(solver_, program_, procedure);
  // Where all is given up, the loops are not the first thing to mend.
  const bool isGivenUp = summaries_.isGivenUp(id);
  // A variant's loops are those of a reported procedure, which lists them all.
  const std::size_t wanted = procedure.isReported ? SIZE_MAX : found.size() + 1;
  for (LoopId loop = 0; !isGivenUp && loop < procedure.loops.size() && found.size() < wanted; ++loop)
    if (!facts.loops[loop].isFree &&
        !extractor.inputsThatLimit(facts.loops[loop].toBody, procedure.loops[loop].counter) &&
        !loneLoops_.of(id, loop).upper.formula)
      addNew(found, ofLoop(id, loop));
  if (!facts.recursionEnds)
    addNew(found,
           {procedure.place,
            "recursion",
            fmt::format("the recursion through `{}` was not proved to end for all inputs", procedure.name),
            "limit the inputs with `tickbound_assume(...)`, or pass a depth that each call lowers and tests",
            {}});
  addThoseOfCallees(id, found);
  if (found.empty() && isGivenUp)
    found.push_back(
        {procedure.place,
         "too-large",
         fmt::format("`{}` is too large to show that it avoids the code of unknown cost in its callees",
                     procedure.name),
         "list the targets of their indirect calls in a .tickbound file",
         {}});
  if (found.empty()) found = inUnknownInputs(id);
  if (found.empty() && !facts.descents.empty())
    found.push_back({procedure.place,
                     "recursion",
                     fmt::format("the recursion through `{}` ends, but no polynomial was found for its cost",
                                 procedure.name),
                     "give the function's cost in the configuration file",
                     {}});
  if (!found.empty()) return found;
  const auto costly = std::ranges::find(facts.loops, false, &summary::LoopPaths::isFree);
  if (costly != facts.loops.end())
    return {{procedure.loops[static_cast<std::size_t>(costly - facts.loops.begin())].place,
             "loop",
             "the turns of this loop are bounded, but no polynomial was found for what they cost in all",
             "limit the values that its cost depends on with `tickbound_assume(...)`",
             {}}};
  return {{procedure.place,
           "unknown-value",
           fmt::format("the cost of `{}` could not be expressed in its inputs", procedure.name),
           "limit the values that its cost depends on with `tickbound_assume(...)`",
           {}}};
}

} // namespace tickbound::bounds
