#include "verification/verifier.h"
#include "analyzer/summary/interprocedural/summaries.h"
#include "verification/proof/hulls.h"
#include "verification/proof/prover.h"
#include "verification/search/unrolling.h"

namespace tickbound::verification {

Verifier::Verifier(const Program& program, const lowering::CheckedCode& code, Metric metric,
                   std::optional<summary::Seconds> timeout, const SolverOptions& solving, Trace trace)
    : program_(program), code_(code), metric_(std::move(metric)), timeout_(timeout), solving_(solving),
      trace_(std::move(trace)) {}

std::vector<results::Assertion> Verifier::unanswered(const Question& question,
                                                     const std::string& reason) const {
  std::vector<results::Assertion> assertions;
  for (const lowering::CheckId id : question.assertions) {
    results::Assertion& assertion = assertions.emplace_back();
    assertion.place = code_.checks[id].place;
    assertion.function = code_.module.functions[code_.checks[id].function].name;
    assertion.entry = program_.procedures[question.procedure].name;
    assertion.reason = reason;
  }
  return assertions;
}

std::vector<results::Assertion> Verifier::answer(const Question& question) const {
  Solver solver(solving_, trace_);
  proof::Prover prover(solver, program_, question.procedure, question.isEntry, metric_);
  const auto timed = [&](const auto& method) {
    const summary::Deadline deadline(solver.budget(), timeout_);
    return method();
  };
  std::set<lowering::CheckId> candidates = question.assertions;
  std::erase_if(candidates, [&](lowering::CheckId id) { return question.escaping.contains(id); });
  std::set<lowering::CheckId> open = timed([&] { return prover.prove(candidates); });
  std::set<lowering::CheckId> sought = open;
  sought.insert(question.escaping.begin(), question.escaping.end());
  search::Findings findings = timed([&] {
    return search::unroll(solver, code_.module, {question.function, question.isEntry, metric_}, sought);
  });
  std::erase_if(open, [&](lowering::CheckId id) { return findings.witnesses.contains(id); });
  if (!findings.gap.empty()) open = timed([&] { return prover.proveHarder(open); });

  trace_.note(Topic::Statistics,
              program_.procedures[question.procedure].name + ": " + solver.statistics().toString());
  const std::vector<Remark> assumptions =
      assumptionsFrom(program_, callGraphOf(program_), question.procedure);
  std::vector<results::Assertion> assertions = unanswered(question, "");
  auto next = assertions.begin();
  for (const lowering::CheckId id : question.assertions) {
    results::Assertion& assertion = *next++;
    const bool isSummarized = candidates.contains(id) && !open.contains(id);
    if (const auto witness = findings.witnesses.find(id); witness != findings.witnesses.end()) {
      assertion.verdict = results::Verdict::Violated;
      assertion.witness = std::move(witness->second);
    } else if (isSummarized || findings.gap.empty()) {
      assertion.verdict = results::Verdict::Proved;
      assertion.method = question.unreached.contains(id) ? "unreachable"
                         : isSummarized                  ? "summaries"
                                                         : "unrolling";
      assertion.assumptions = assumptions;
    } else {
      assertion.reason = (candidates.contains(id) ? "the summaries allow a failure"
                                                  : "unknown code may reach it through a function pointer") +
                         (", and unrolling stopped short: " + findings.gap);
    }
  }
  return assertions;
}

std::vector<ValueHull> Verifier::hullsIn(ProcedureId procedure, const std::set<lowering::CheckId>& hulls,
                                         bool addsOutputs) const {
  Solver solver(solving_, trace_);
  const summary::Deadline deadline(solver.budget(), timeout_);
  return proof::hullsIn(solver, program_, procedure, code_.checks, hulls, addsOutputs, metric_);
}

} // namespace tickbound::verification
