#include "verification/proof/prover.h"
#include "analyzer/program/graph.h"
#include "analyzer/summary/procedures/effects.h"
#include "verification/products.h"
#include "verification/proof/call_paths.h"
#include "verification/proof/inlining.h"

#include <algorithm>

namespace tickbound::proof {
namespace {

/// For summarising one form of the program, and for one way to a failure, in the units of `Budget`.
constexpr long summaryAllowance = 30'000;
constexpr long queryAllowance = 1500;
/// More ways to one failure are joined into one.
constexpr std::size_t mostWays = 12;
/// In atoms.
constexpr std::size_t largestWay = 6000;

/// For each assertion, transitions that write nothing and together cover the inputs from which it fails.
using Failures = std::map<CheckId, std::vector<Transition>>;

void add(Failures& into, const Transition& prefix, const Failures& later) {
  for (const auto& [check, ways] : later)
    for (const Transition& way : ways) {
      const Transition whole = simplified(prefix.then(way).keepingWrites([](Symbol) { return false; }));
      if (whole.isNone()) continue;
      std::vector<Transition>& known = into[check];
      if (known.size() < mostWays)
        known.push_back(whole);
      else
        known.back() = either(known.back(), whole);
      if (known.back().guard().atomCount() > largestWay) known.back() = {};
    }
}

/// Composes the paths to calls, from the probes upward.
class FailureFinder {
public:
  explicit FailureFinder(const ProbedProgram& probed)
      : probed_(probed), calls_(callGraphOf(probed.program)) {}

  void visit(const std::vector<ProcedureId>& members, const std::vector<ProcedureFacts>& facts) {
    const ProcedureId first = members.front();
    if (const auto probe = probed_.probes.find(first); probe != probed_.probes.end()) {
      failures_[first][probe->second] = {Transition()};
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
        for (const auto& [check, ways] : some) failures[check] = {Transition()};
    }
  }

  const Failures& of(ProcedureId procedure) { return failures_[procedure]; }

private:
  const ProbedProgram& probed_;
  Successors calls_;
  std::map<ProcedureId, Failures> failures_;
};

bool isImpossible(Solver& solver, const Program& program, const Transition& way) {
  std::vector<Formula> facts{way.guard()};
  for (const Symbol symbol : way.stateSymbols())
    if (symbols::isVariable(symbol))
      facts.push_back(withinRange(program.variables[symbol], Term::of(symbol)));
  const Budget::Share share(solver.budget(), queryAllowance);
  return findWithExactProducts(solver, Formula::all(facts)).provedNone;
}

/// Removes from `open` the assertions that it proves.
void attempt(Solver& solver, ProbedProgram probed, ProcedureId root, std::set<CheckId>& open) {
  probed.slice();
  FailureFinder finder(probed);
  {
    const Budget::Share share(solver.budget(), summaryAllowance);
    summarizeFrom(solver, probed.program, root, std::bind_front(&FailureFinder::visit, &finder));
  }
  const Failures& failures = finder.of(root);
  std::erase_if(open, [&](CheckId check) {
    return !failures.contains(check) || std::ranges::all_of(failures.at(check), [&](const Transition& way) {
      return isImpossible(solver, probed.program, way);
    });
  });
}

} // namespace

std::set<CheckId> provedAmong(Solver& solver, const Program& program, ProcedureId root, bool isEntry,
                              const std::set<CheckId>& assertions, const Metric& metric) {
  std::map<CheckId, Check::Kind> checks;
  for (const CheckId check : assertions) checks.emplace(check, Check::Kind::Assertion);
  ProbedProgram modular = withProbes(program, root, checks, metric);
  const ProcedureId caller = addCaller(modular, root, isEntry);
  ProbedProgram inlined = modular;
  const bool differs = inlineCalls(inlined, caller);

  std::set<CheckId> open = assertions;
  attempt(solver, std::move(inlined), caller, open);
  // Constants from a caller can also hide a relation that a loop keeps for all values.
  if (differs && !open.empty()) attempt(solver, std::move(modular), caller, open);
  std::set<CheckId> proved = assertions;
  std::erase_if(proved, [&](CheckId check) { return open.contains(check); });
  return proved;
}

} // namespace tickbound::proof
