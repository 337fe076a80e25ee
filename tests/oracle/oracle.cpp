#include "tests/oracle/oracle.h"
#include "analyzer/smt/builtin/linearization.h"
#include "analyzer/smt/projection.h"

#include <algorithm>

#include <z3++.h>

namespace tickbound {

/// Each monomial is an unknown with its `linearFacts`, as the solver has it.
class Oracle::Reference {
public:
  Reference() {
    z3::params parameters(context_);
    parameters.set("rlimit", 4'000'000U);
    parameters.set("arith.solver", 2U);
    solver_.set(parameters);
  }

  z3::check_result check(const std::vector<Formula>& conjuncts) {
    solver_.push();
    for (const Formula& conjunct : conjuncts) solver_.add(translate(conjunct));
    const z3::check_result result = solver_.check();
    solver_.pop();
    unknowns_.clear();
    known_.clear();
    return result;
  }

private:
  z3::expr numeral(const Rational& integer) { return context_.int_val(integer.toString().c_str()); }

  z3::expr unknownFor(const Monomial& monomial) {
    if (const auto found = unknowns_.find(monomial); found != unknowns_.end()) return found->second;
    z3::expr unknown =
        context_.constant(context_.int_symbol(static_cast<int>(unknowns_.size())), context_.int_sort());
    unknowns_.emplace(monomial, unknown);
    if (monomial.isNonNegative()) solver_.add(unknown >= 0);
    solver_.add(translate(linearFacts(monomial)));
    return unknown;
  }

  z3::expr translate(const Constraint& atom) {
    z3::expr_vector parts(context_);
    parts.push_back(numeral(atom.term().constant()));
    for (const auto& [monomial, coefficient] : atom.term().summands())
      parts.push_back(numeral(coefficient) * unknownFor(monomial));
    return atom.isEquation() ? z3::sum(parts) == 0 : z3::sum(parts) >= 0;
  }

  z3::expr translate(const Formula& formula) {
    if (formula.isTrue() || formula.isFalse()) return context_.bool_val(formula.isTrue());
    if (const auto found = known_.find(formula.identity()); found != known_.end())
      return found->second.second;
    z3::expr_vector parts(context_);
    if (formula.kind() == Formula::Kind::Atom) parts.push_back(translate(formula.atom()));
    for (const Formula& part : formula.parts()) parts.push_back(translate(part));
    z3::expr whole = formula.kind() == Formula::Kind::Or ? z3::mk_or(parts) : z3::mk_and(parts);
    known_.emplace(formula.identity(), std::pair(formula, whole));
    return whole;
  }

  z3::context context_;
  z3::solver solver_{context_, z3::solver::simple()};
  std::unordered_map<Monomial, z3::expr, StructuralHash> unknowns_;
  /// Holding the formula keeps its identity from being used again.
  std::unordered_map<const void*, std::pair<Formula, z3::expr>> known_;
};

Oracle::Oracle() : reference_(std::make_unique<Reference>()) {}
Oracle::~Oracle() = default;

Solver::Auditor Oracle::auditor() {
  return [this](const std::vector<Formula>& conjuncts, const SatResult& answer) { judge(conjuncts, answer); };
}

void Oracle::judge(const std::vector<Formula>& conjuncts, const SatResult& answer) {
  const auto blame = [&](const std::string& what) {
    tally_.faults.push_back(what + " of " + Formula::all(conjuncts).toString());
  };
  if (answer.model) {
    ++tally_.models;
    if (!std::ranges::all_of(conjuncts,
                             [&](const Formula& part) { return implicant(part, *answer.model).has_value(); }))
      blame("a wrong model");
    return;
  }
  const z3::check_result expected = reference_->check(conjuncts);
  ++(answer.provedNone ? tally_.proofs : tally_.unknowns);
  if (answer.provedNone && expected == z3::sat) blame("a wrong refutation");
  if (answer.provedNone && expected == z3::unknown) ++tally_.unconfirmed;
  if (!answer.provedNone && expected != z3::unknown) ++tally_.missed;
}

} // namespace tickbound
