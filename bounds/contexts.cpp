#include "bounds/contexts.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/summary/procedures/effects.h"
#include "analyzer/support/limits.h"
#include "bounds/extractor.h"

#include <algorithm>
#include <ranges>

namespace tickbound::bounds {
namespace {

/// A polyhedron around the arguments and the globals at the calls of one procedure.
class Context {
public:
  Context(std::size_t parameterCount, const std::vector<VariableId>& globals)
      : inputs_(inputsOf(parameterCount, globals)),
        limits_(directionsFor(parameterCount, inputs_.size()), true) {}

  void cover(Solver& solver, const summary::Transition& toCallee) {
    std::vector<Term> values;
    values.reserve(inputs_.size());
    for (const Term& input : inputs_) values.push_back(toCallee.after(input));
    const Budget::Share share(solver.budget(), limits::procedures::context);
    Query query(solver, toCallee.guard());
    limits_.cover(query, values);
  }

  [[nodiscard]] Formula formula() const {
    return Formula::all(atCoordinates(polyhedra::withoutRedundancy(limits_.constraints()), inputs_));
  }

private:
  static std::vector<Term> inputsOf(std::size_t parameterCount, const std::vector<VariableId>& globals) {
    std::vector<Term> inputs;
    for (std::size_t index = 0; index < parameterCount; ++index)
      inputs.push_back(Term::of(summary::symbols::argument(index)));
    for (const Symbol global : globals) inputs.push_back(Term::of(global));
    return inputs;
  }

  static std::vector<Term> directionsFor(std::size_t parameterCount, std::size_t inputCount) {
    std::vector<Term> directions = axes(inputCount);
    const std::size_t related = std::min(parameterCount, limits::procedures::mostArgumentsRelated);
    for (std::size_t first = 0; first < related; ++first)
      for (std::size_t second = 0; second < related; ++second)
        directions.push_back(Term::of(coordinate(first)) - Term::of(coordinate(second)));
    return directions;
  }

  std::vector<Term> inputs_;
  TemplatePolyhedron limits_;
};

class Descent {
public:
  Descent(Solver& solver, const Program& program, summary::Summaries& summaries,
          const ContextQuestion& question)
      : solver_(solver), program_(program), summaries_(summaries) {
    for (const auto& [id, globals] : question.globals)
      contexts_.try_emplace(id, program.procedures[id].parameters.size(), globals);
    for (const auto& [callee, holds] : question.calls)
      contextOf(callee).cover(solver, summary::Transition::assume(holds));
  }

  ContextFindings run(const std::vector<ProcedureId>& members,
                      const std::optional<summary::Seconds>& timeout) {
    const auto contexts = contextsWithin(members);
    if (std::ranges::all_of(contexts | std::views::values, &Formula::isFalse)) return {};
    const std::vector<summary::ProcedureFacts> facts = summaries_.inContext(members, contexts);
    ContextFindings findings;
    for (std::size_t index = 0; index < members.size(); ++index) {
      const summary::Deadline deadline(solver_.budget(), timeout);
      for (const auto& [callee, toCallee] : facts[index].calls) contextOf(callee).cover(solver_, toCallee);
      FiguresInContext& found = findings.figures.emplace_back();
      found.procedure = members[index];
      found.worstCase =
          largestValue(solver_, peakCandidates(facts[index].summary), Term::of(summary::symbols::cost));
      const auto& loops = program_.procedures[members[index]].loops;
      for (LoopId loop = 0; loop < loops.size(); ++loop)
        found.loops.push_back(
            largestValue(solver_, facts[index].loops[loop].toBody, Term::of(loops[loop].counter)));
    }
    for (const auto& [id, context] : contexts_)
      if (!std::ranges::binary_search(members, id)) findings.calls.push_back({id, context.formula()});
    return findings;
  }

private:
  Context& contextOf(ProcedureId procedure) { return contexts_.at(procedure); }

  /// Adds the calls that the members make of each other to those from outside.
  std::map<ProcedureId, Formula> contextsWithin(const std::vector<ProcedureId>& members) {
    std::map<ProcedureId, Formula> contexts;
    for (const ProcedureId member : members) contexts[member] = contextOf(member).formula();
    const bool isRecursive = members.size() > 1 ||
                             std::ranges::count(summaries_.callGraph()[members.front()], members.front()) > 0;
    if (!isRecursive || std::ranges::all_of(contexts | std::views::values, &Formula::isFalse))
      return contexts;
    if (summaries_.factsOf(members.front()).descents.empty()) return {{members.front(), Formula()}};
    for (const ProcedureId member : members)
      for (const auto& [callee, toCallee] : summaries_.factsOf(member).descents)
        contextOf(callee).cover(solver_, toCallee.restricted(contexts[member]));
    for (const ProcedureId member : members) contexts[member] = contextOf(member).formula();
    return contexts;
  }

  Solver& solver_;
  const Program& program_;
  summary::Summaries& summaries_;
  std::map<ProcedureId, Context> contexts_;
};

} // namespace

std::vector<ContextGlobals> contextGlobalsOf(const Program& program) {
  const Successors calls = callGraphOf(program);
  std::vector<ContextGlobals> all(calls.size());
  for (const std::vector<ProcedureId>& members : componentsOf(calls)) {
    SymbolSet read;
    for (const ProcedureId member : members) {
      for (const Edge& edge : program.procedures[member].edges) read.merge(readBy(edge.action));
      for (const ProcedureId callee : calls[member])
        read.insert(all[callee].globals.begin(), all[callee].globals.end());
    }
    std::vector<VariableId> globals;
    for (const Symbol variable : read)
      if (program.variables[variable].isGlobal && globals.size() < limits::procedures::mostGlobals)
        globals.push_back(variable);
    for (const ProcedureId member : members) all[member] = {member, globals};
  }
  return all;
}

CallContext startOf(const Program& program, const ContextGlobals& entry) {
  Formula initially;
  for (const Symbol global : entry.globals)
    if (const auto& initial = program.variables[global].initial)
      initially = initially && equal(Term::of(global), *initial);
  const auto& parameters = program.procedures[entry.procedure].parameters;
  for (std::size_t index = 0; index < parameters.size(); ++index)
    initially = initially && summary::withinTellingRange(program.variables[parameters[index]],
                                                         Term::of(summary::symbols::argument(index)));
  return {entry.procedure, initially};
}

ContextFindings analyzeInContext(Solver& solver, const Program& program, summary::Summaries& summaries,
                                 const ContextQuestion& question,
                                 const std::optional<summary::Seconds>& timeout) {
  return Descent(solver, program, summaries, question).run(question.members, timeout);
}

} // namespace tickbound::bounds
