#include "verification/proof/prover.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/smt/nonlinear.h"
#include "analyzer/summary/procedures/effects.h"
#include "analyzer/support/limits.h"
#include "verification/proof/call_paths.h"
#include "verification/proof/inlining.h"
#include "verification/proof/rewriting.h"
#include "verification/proof/specialisation.h"

#include <algorithm>
#include <array>

namespace tickbound::verification::proof {
namespace {

/// For each assertion, transitions that write nothing and together cover the inputs from which it fails.
using Failures = std::map<lowering::CheckId, std::vector<summary::Transition>>;

void add(Failures& into, const summary::Transition& prefix, const Failures& later) {
  for (const auto& [check, ways] : later)
    for (const summary::Transition& way : ways) {
      const summary::Transition whole =
          summary::simplified(prefix.then(way).keepingWrites([](Symbol) { return false; }));
      if (whole.isNone()) continue;
      std::vector<summary::Transition>& known = into[check];
      if (known.size() < limits::proof::mostWays)
        known.push_back(whole);
      else
        known.back() = summary::either(known.back(), whole);
      if (known.back().guard().atomCount() > limits::proof::largestWay) known.back() = {};
    }
}

/// Composes the paths to calls, from the probes upward.
class FailureFinder {
public:
  explicit FailureFinder(const ProbedProgram& probed)
      : probed_(probed), calls_(callGraphOf(probed.program)) {}

  void visit(const std::vector<ProcedureId>& members, const std::vector<summary::ProcedureFacts>& facts) {
    const ProcedureId first = members.front();
    if (const auto probe = probed_.probes.find(first); probe != probed_.probes.end()) {
      failures_[first][probe->second] = {summary::Transition()};
      return;
    }
    std::map<ProcedureId, Failures> own;
    for (std::size_t index = 0; index < members.size(); ++index)
      for (const auto& [callee, toCallee] : facts[index].calls)
        add(own[members[index]], toCallee, failures_[callee]);
    const bool isRecursive = members.size() > 1 || std::ranges::count(calls_[first], first) > 0;
    for (std::size_t index = 0; index < members.size(); ++index) {
      Failures& failures = failures_[members[index]];
      if (!isRecursive) failures = own[first];
      for (const auto& [member, descent] : facts[index].descents) add(failures, descent, own[member]);
      if (!isRecursive || !facts[index].descents.empty()) continue;
      // The cycle was too large to solve.
      for (const auto& [member, some] : own)
        for (const auto& [check, ways] : some) failures[check] = {summary::Transition()};
    }
  }

  const Failures& of(ProcedureId procedure) { return failures_[procedure]; }

private:
  const ProbedProgram& probed_;
  Successors calls_;
  std::map<ProcedureId, Failures> failures_;
};

bool isImpossible(Solver& solver, const Program& program, const summary::Transition& way) {
  std::vector<Formula> facts{way.guard()};
  for (const Symbol symbol : way.stateSymbols())
    if (summary::symbols::isVariable(symbol))
      facts.push_back(summary::withinRange(program.variables[symbol], Term::of(symbol)));
  const Budget::Share share(solver.budget(), limits::proof::failure);
  return findExact(solver, Formula::all(facts)).provedNone;
}

} // namespace

Prover::Form Prover::formFor(const std::set<lowering::CheckId>& assertions, bool inlines) const {
  std::map<lowering::CheckId, lowering::Check::Kind> checks;
  for (const lowering::CheckId check : assertions) checks.emplace(check, lowering::Check::Kind::Assertion);
  Form form{withProbes(program_, root_, checks, metric_), 0};
  form.caller = addCaller(form.probed, root_, isEntry_);
  form.probed.slice(form.caller);
  abstractLargeCallees(form.probed, form.caller);
  if (inlines) form.inlinedCalls = inlineCalls(form.probed, form.caller);
  form.probed.slice(form.caller);
  return form;
}

std::set<lowering::CheckId> Prover::attempt(const Form& form, std::set<lowering::CheckId> checks) {
  const Program& program = form.probed.program;
  FailureFinder finder(form.probed);
  {
    const Budget::Share share(solver_.budget(), limits::proof::summaries);
    summarizeFrom(solver_, program, form.caller, std::bind_front(&FailureFinder::visit, &finder),
                  form.unrolled);
  }
  const Failures& failures = finder.of(form.caller);
  std::erase_if(checks, [&](lowering::CheckId check) {
    return !failures.contains(check) ||
           std::ranges::all_of(failures.at(check), [&](const summary::Transition& way) {
             return isImpossible(solver_, program, way);
           });
  });
  return checks;
}

std::set<lowering::CheckId> Prover::attemptWithoutWraps(const Form& form,
                                                        std::set<lowering::CheckId> assertions) {
  std::set<WrapId> allowed;
  for (int round = 0; round < limits::proof::mostRoundsOfWraps && !assertions.empty(); ++round) {
    Form strict = form;
    std::set<lowering::CheckId> checks = forbidWraps(strict.probed, allowed);
    if (checks.empty()) break;
    checks.insert(assertions.begin(), assertions.end());
    std::set<lowering::CheckId> open = attempt(strict, checks);
    if (std::ranges::includes(assertions, open)) return open;
    if (std::ranges::includes(open, assertions)) break;
    std::ranges::set_difference(open, assertions, std::inserter(allowed, allowed.end()));
  }
  return assertions;
}

std::set<lowering::CheckId> Prover::attemptSpecialised(Form form,
                                                       const std::set<lowering::CheckId>& assertions) {
  if (!specialiseRecursions(solver_, form.probed, form.caller)) return assertions;
  std::set<lowering::CheckId> checks = assertions;
  checks.insert(strayCall);
  const std::set<lowering::CheckId> open = attempt(form, std::move(checks));
  return open.contains(strayCall) ? assertions : open;
}

std::set<lowering::CheckId> Prover::prove(const std::set<lowering::CheckId>& assertions) {
  return assertions.empty() ? assertions : attempt(formFor(assertions, true), assertions);
}

std::set<lowering::CheckId> Prover::proveHarder(std::set<lowering::CheckId> assertions) {
  if (assertions.empty()) return assertions;
  const Budget::Share share(solver_.budget(), limits::proof::retries);
  Form form = formFor(assertions, true);
  using Strategy = std::function<std::set<lowering::CheckId>()>;
  const std::array<std::pair<const char*, Strategy>, 4> strategies{
      {{"recursions specialised", [&] { return attemptSpecialised(form, assertions); }},
       {"without wraps", [&] { return attemptWithoutWraps(form, assertions); }},
       {"dividing loops unrolled",
        [&] {
          form.unrolled = dividingLoopsOf(form.probed.program);
          return form.unrolled.empty() ? assertions : attemptWithoutWraps(form, attempt(form, assertions));
        }},
       // Many copies of a callee's loops may have spent the allowance.
       {"without inlining", [&] {
          return form.inlinedCalls > 1 ? attempt(formFor(assertions, false), assertions) : assertions;
        }}}};
  for (const auto& [name, strategy] : strategies) {
    const std::size_t before = assertions.size();
    if (before > 0) assertions = strategy();
    if (assertions.size() < before) solver_.trace().strategy("proof", name);
  }
  return assertions;
}

} // namespace tickbound::verification::proof
