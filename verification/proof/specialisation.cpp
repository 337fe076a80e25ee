#include "verification/proof/specialisation.h"

#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/summary/transitions/symbols.h"
#include "analyzer/support/limits.h"
#include "analyzer/transform/mod_ref.h"
#include "analyzer/transform/thinning.h"
#include "verification/proof/call_paths.h"

#include <algorithm>

namespace tickbound::verification::proof {
namespace {

using limits::proof::mostCopies;

/// The index of a parameter that is never written, and that the procedure's calls of itself step by
/// constants.
std::optional<std::size_t> steppedParameterOf(const Program& program, ProcedureId id) {
  const Procedure& procedure = program.procedures[id];
  for (std::size_t index = 0; index < procedure.parameters.size(); ++index) {
    const VariableId parameter = procedure.parameters[index];
    bool steps = false;
    const auto isPlain = [&](const Edge& edge) {
      if (writes(edge.action, parameter)) return false;
      const auto* call = std::get_if<action::Call>(&edge.action);
      if (call == nullptr || call->callee != id) return true;
      const Term step = call->arguments[index] - Term::of(parameter);
      steps = steps || !step.isZero();
      return step.isConstant();
    };
    if (std::ranges::all_of(procedure.edges, isPlain) && steps) return index;
  }
  return std::nullopt;
}

/// The copies of one procedure.
class Specialiser {
public:
  Specialiser(Program& program, ProcedureId original, std::size_t parameter, ProcedureId stray)
      : program_(program), original_(original), parameter_(parameter), stray_(stray) {}

  /// Makes the caller's calls of the original branch on the argument.
  void dispatch(ProcedureId caller, const Range& values) {
    for (std::size_t index = program_.procedures[caller].edges.size(); index-- > 0;) {
      const Edge edge = program_.procedures[caller].edges[index];
      const auto* call = std::get_if<action::Call>(&edge.action);
      if (call == nullptr || call->callee != original_) continue;
      const Term& argument = call->arguments[parameter_];
      const auto branch = [&](const Formula& condition, const action::Call& target) {
        Procedure& procedure = program_.procedures[caller];
        const NodeId middle = procedure.addNode();
        procedure.edges.push_back({edge.from, middle, action::Assume{condition}, edge.line});
        procedure.edges.push_back({middle, edge.to, target});
      };
      for (Rational value = values.low; value <= values.high; value += 1)
        branch(equal(argument, value), callOfCopy(*call, value));
      branch(less(argument, values.low) || greater(argument, values.high), {stray_, {}, {}});
      std::vector<Edge>& edges = program_.procedures[caller].edges;
      edges.erase(edges.begin() + static_cast<long>(index));
    }
  }

private:
  action::Call callOfCopy(action::Call call, const Rational& value) {
    if (!copies_.contains(value) && copies_.size() == mostCopies) return {stray_, {}, {}};
    const auto [known, isNew] = copies_.try_emplace(value, program_.procedures.size());
    call.callee = known->second;
    if (!isNew) return call;
    program_.procedures.emplace_back();
    Procedure copy = withValue(value);
    for (Edge& edge : copy.edges)
      if (auto* inner = std::get_if<action::Call>(&edge.action);
          inner != nullptr && inner->callee == original_)
        *inner = callOfCopy(*inner, value + inner->arguments[parameter_].constant());
    program_.procedures[call.callee] = std::move(copy);
    return call;
  }

  /// The original, without the branches that the value rules out.
  [[nodiscard]] Procedure withValue(const Rational& value) const {
    Procedure copy = program_.procedures[original_];
    const VariableId parameter = copy.parameters[parameter_];
    std::erase_if(copy.edges, [&](const Edge& edge) {
      const auto* test = std::get_if<action::Assume>(&edge.action);
      return test != nullptr && test->condition
                                    .substitute([&](Symbol symbol) {
                                      return symbol == parameter ? std::optional<Term>(value) : std::nullopt;
                                    })
                                    .isFalse();
    });
    const NodeId start = copy.addNode();
    for (Edge& edge : copy.edges)
      if (edge.from == Procedure::entry) edge.from = start;
    copy.edges.push_back({Procedure::entry, start, action::Assign{parameter, value}});
    return transform::compacted(std::move(copy));
  }

  Program& program_;
  ProcedureId original_;
  std::size_t parameter_;
  /// The probe that a call with no copy goes to.
  ProcedureId stray_;
  std::map<Rational, ProcedureId> copies_;
};

} // namespace

bool specialiseRecursions(Solver& solver, ProbedProgram& probed, ProcedureId root) {
  Program& program = probed.program;
  std::map<ProcedureId, std::size_t> stepped;
  for (const auto& members : componentsOf(callGraphOf(program), {root}))
    if (const auto index = members.size() == 1 ? steppedParameterOf(program, members.front()) : std::nullopt)
      stepped.emplace(members.front(), *index);
  if (stepped.empty()) return false;

  // The values are only a guess, so the recursions need no analysis yet.
  Program outline = program;
  const std::vector<SymbolSet> modified = transform::modifiedGlobals(program);
  for (const auto& [id, index] : stepped) transform::abstractBody(outline.procedures[id], modified[id]);
  // By callee and caller.
  std::map<ProcedureId, std::map<ProcedureId, Range>> passed;
  summarizeFrom(solver, outline, root, [&](const auto& members, const auto& facts) {
    for (std::size_t member = 0; member < members.size(); ++member)
      for (const auto& [callee, toCallee] : facts[member].calls) {
        if (!stepped.contains(callee)) continue;
        Query query(solver, toCallee.guard());
        const auto [low, high] =
            intervalsOf(query, {toCallee.after(Term::of(summary::symbols::argument(stepped.at(callee))))})[0];
        if (!low || !high || *high - *low >= mostCopies) continue;
        Range& values = passed[callee].try_emplace(members[member], Range{*low, *high}).first->second;
        const Range joined{std::min(values.low, *low), std::max(values.high, *high)};
        if (joined.high - joined.low < mostCopies) values = joined;
      }
  });
  const ProcedureId stray = probed.addProbe(strayCall, false);
  for (const auto& [callee, callers] : passed) {
    Specialiser specialiser(program, callee, stepped.at(callee), stray);
    for (const auto& [caller, values] : callers) specialiser.dispatch(caller, values);
  }
  return !passed.empty();
}

} // namespace tickbound::verification::proof
