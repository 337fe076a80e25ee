#include "verification/proof/hulls.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/smt/nonlinear.h"
#include "analyzer/support/limits.h"
#include "bounds/extractor.h"
#include "verification/proof/call_paths.h"

#include <algorithm>

namespace tickbound::verification::proof {
namespace {

/// The integers that the caller can name, with their names.
std::map<VariableId, std::string> outputsOf(const Program& program, ProcedureId id) {
  std::map<VariableId, std::string> outputs;
  for (const VariableId result : program.procedures[id].results) {
    const Variable& variable = program.variables[result];
    // A pointer is an offset, which has no range, and a block, whose range is wider than any type's.
    const bool isInteger = variable.range && variable.range->high < Rational(2).pow(128);
    if (!variable.source.empty() || (isInteger && variable.name == "result"))
      outputs[result] = variable.source.empty() ? "the result" : variable.source;
  }
  for (const auto& members : componentsOf(callGraphOf(program), {id}))
    for (const ProcedureId member : members)
      for (const Edge& edge : program.procedures[member].edges)
        for (const VariableId written : writtenBy(edge.action))
          if (const Variable& variable = program.variables[written];
              variable.isGlobal && !variable.source.empty())
            outputs[written] = variable.source;
  return outputs;
}

void runBeforeExit(Procedure& procedure, Action action) {
  const NodeId last = procedure.addNode();
  for (Edge& edge : procedure.edges)
    if (edge.to == Procedure::exit) edge.to = last;
  procedure.edges.push_back({last, Procedure::exit, std::move(action)});
}

/// Bounds on costs favour terms max(0, t). Where t itself will do, it is sharper and reads better.
Term withPlainTerms(Solver& solver, const Formula& runs, const Term& value, const Term& bound) {
  Term upper = bound;
  for (const auto& [monomial, coefficient] : bound.summands()) {
    if (monomial.kind() != Monomial::Kind::PositivePart || coefficient < 0) continue;
    const Term plain = upper + (monomial.argument() - Term(monomial)) * coefficient;
    const Budget::Share share(solver.budget(), limits::proof::hull);
    if (findExact(solver, runs && greater(value, plain)).provedNone) upper = plain;
  }
  return upper;
}

/// The extractor bounds costs, so the value that the paths pass becomes theirs.
void bound(Solver& solver, const Program& program, const Procedure& procedure,
           const summary::Transition& toProbe, ValueHull& hull) {
  const Term passed = toProbe.after(Term::of(summary::symbols::argument(0)));
  summary::Summary summary;
  summary.mayRelease = true;
  summary.withSlack = summary::Transition::none();
  summary.returning = {toProbe.guard(),
                       {{summary::symbols::cost, Term::of(summary::symbols::cost) + passed}},
                       toProbe.hiddenCount()};
  const bounds::FunctionBounds bounds = bounds::Extractor(solver, program, procedure).costBounds(summary);
  hull.isReached = !bounds.neverReturns;
  if (!hull.isReached) return;
  hull.bounds = bounds.final;
  const Substitution overParameters = [&](Symbol symbol) {
    return summary::symbols::isArgument(symbol)
               ? std::optional(Term::of(procedure.parameters[summary::symbols::indexOf(symbol)]))
               : std::nullopt;
  };
  const Formula runs = toProbe.guard().substitute(overParameters);
  const Term value = passed.substitute(overParameters);
  if (auto& upper = hull.bounds.upper.formula) upper = withPlainTerms(solver, runs, value, *upper);
  if (auto& lower = hull.bounds.lower.formula) lower = -withPlainTerms(solver, runs, -value, -*lower);
}

} // namespace

std::vector<ValueHull> hullsIn(Solver& solver, const Program& program, ProcedureId procedure,
                               const std::vector<lowering::Check>& checks,
                               const std::set<lowering::CheckId>& wanted, bool addsOutputs,
                               const Metric& metric) {
  std::map<lowering::CheckId, lowering::Check::Kind> kinds;
  std::map<lowering::CheckId, ValueHull> hulls;
  for (const lowering::CheckId check : wanted) {
    kinds.emplace(check, lowering::Check::Kind::Hull);
    hulls.emplace(check, ValueHull{checks[check].place, checks[check].expression});
  }
  ProbedProgram probed = withProbes(program, procedure, kinds, metric);
  auto next = static_cast<lowering::CheckId>(checks.size());
  if (addsOutputs)
    for (const auto& [output, name] : outputsOf(program, procedure)) {
      hulls.emplace(next, ValueHull{program.procedures[procedure].place, name, true});
      const ProcedureId probe = probed.addProbe(next++, true);
      runBeforeExit(probed.program.procedures[procedure], action::Call{probe, {Term::of(output)}, {}});
    }
  if (hulls.empty()) return {};
  probed.slice(procedure);

  const summary::Transition start =
      probed.runningCost ? summary::Transition::assign(*probed.runningCost, 0) : summary::Transition();
  std::map<lowering::CheckId, summary::Transition> paths;
  for (const auto& [check, hull] : hulls) paths.emplace(check, summary::Transition::none());
  summarizeFrom(solver, probed.program, procedure, [&](const auto& members, const auto& facts) {
    const auto member = static_cast<std::size_t>(std::ranges::find(members, procedure) - members.begin());
    if (member == members.size()) return;
    for (const auto& [callee, toCallee] : facts[member].calls)
      if (const auto probe = probed.probes.find(callee); probe != probed.probes.end())
        paths.at(probe->second) = summary::either(paths.at(probe->second), start.then(toCallee));
  });
  std::vector<ValueHull> found;
  for (auto& [check, hull] : hulls)
    bound(solver, probed.program, probed.program.procedures[procedure], paths.at(check),
          found.emplace_back(std::move(hull)));
  return found;
}

} // namespace tickbound::verification::proof
