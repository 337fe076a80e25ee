#include "verification/verifier.h"
#include "bounds/summaries.h"
#include "verification/proof/hulls.h"
#include "verification/proof/prover.h"
#include "verification/search/unrolling.h"

namespace tickbound {
namespace {

std::vector<Remark> assumptionsFrom(const Program& program, ProcedureId root) {
  std::set<Remark> all;
  for (const auto& members : componentsOf(callGraphOf(program), {root}))
    for (const ProcedureId member : members)
      all.insert(program.procedures[member].assumptions.begin(),
                 program.procedures[member].assumptions.end());
  return {all.begin(), all.end()};
}

} // namespace

Verifier::Verifier(const Program& program, const CheckedCode& code, Metric metric,
                   std::optional<Seconds> timeout)
    : program_(program), code_(code), metric_(std::move(metric)), timeout_(timeout),
      solver_(std::make_unique<Solver>()) {}

Verifier::~Verifier() = default;

std::vector<Assertion> Verifier::unanswered(const Question& question, const std::string& reason) const {
  std::vector<Assertion> assertions;
  for (const CheckId id : question.assertions) {
    Assertion& assertion = assertions.emplace_back();
    assertion.place = code_.checks[id].place;
    assertion.function = code_.module.functions[code_.checks[id].function].name;
    assertion.entry = program_.procedures[question.procedure].name;
    assertion.reason = reason;
  }
  return assertions;
}

std::vector<Assertion> Verifier::answer(const Question& question) {
  const std::vector<Remark> assumptions = assumptionsFrom(program_, question.procedure);
  std::set<CheckId> candidates = question.assertions;
  std::erase_if(candidates, [&](CheckId id) { return question.escaping.contains(id); });
  std::set<CheckId> proved;
  if (!candidates.empty()) {
    const Deadline deadline(solver_->budget(), timeout_);
    proved =
        proof::provedAmong(*solver_, program_, question.procedure, question.isEntry, candidates, metric_);
  }
  std::set<CheckId> open = question.assertions;
  std::erase_if(open, [&](CheckId id) { return proved.contains(id); });
  const Deadline deadline(solver_->budget(), timeout_);
  search::Findings findings =
      search::unroll(*solver_, code_.module, {question.function, question.isEntry, metric_}, open);

  std::vector<Assertion> assertions = unanswered(question, "");
  auto assertion = assertions.begin();
  for (const CheckId id : question.assertions) {
    if (const auto witness = findings.witnesses.find(id); witness != findings.witnesses.end()) {
      assertion->verdict = Verdict::Violated;
      assertion->witness = std::move(witness->second);
    } else if (proved.contains(id) || findings.gap.empty()) {
      assertion->verdict = Verdict::Proved;
      assertion->method = question.unreached.contains(id) ? "unreachable"
                          : proved.contains(id)           ? "summaries"
                                                          : "unrolling";
      assertion->assumptions = assumptions;
    } else {
      assertion->reason =
          (candidates.contains(id) ? "the summaries do not rule out a failure"
                                   : "code that is not analysed may reach it through a function pointer") +
          (", and the search for a failing run stopped short: " + findings.gap);
    }
    ++assertion;
  }
  return assertions;
}

std::vector<ValueHull> Verifier::hullsIn(ProcedureId procedure, const std::set<CheckId>& hulls,
                                         bool addsOutputs) {
  const Deadline deadline(solver_->budget(), timeout_);
  return proof::hullsIn(*solver_, program_, procedure, code_.checks, hulls, addsOutputs, metric_);
}

} // namespace tickbound
