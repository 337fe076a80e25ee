#include "analyzer/smt/solver.h"
#include "analyzer/smt/builtin/encoder.h"
#include "analyzer/support/limits.h"

#include <stdexcept>

#include <fmt/core.h>

namespace tickbound::inline smt {

SolverStatistics SolverStatistics::since(const SolverStatistics& earlier) const {
  return {satisfiable - earlier.satisfiable, refuted - earlier.refuted, unknown - earlier.unknown,
          toZ3 - earlier.toZ3, unconfirmed - earlier.unconfirmed};
}

std::string SolverStatistics::toString() const {
  return fmt::format("{} satisfiable, {} refuted, {} unknown; {} to Z3, {} unconfirmed", satisfiable, refuted,
                     unknown, toZ3, unconfirmed);
}

Solver::Solver(const SolverOptions& options, Trace trace, FirstTiers firstTiers)
    : options_(options), budget_(options.effort, std::move(trace)),
      firstTiers_(firstTiers ? std::move(firstTiers) : [] { return std::make_unique<Encoder>(); }) {}

void Solver::restart() {
  for (Z3Session* session : {&secondTier_, &exact_, &certifier_}) session->restart();
}

SatResult Solver::counted(SatResult result) {
  ++(result.provedNone ? statistics_.refuted : result.model ? statistics_.satisfiable : statistics_.unknown);
  return result;
}

SatResult Solver::askZ3(Z3Session& session, const std::function<SatResult()>& question) {
  if (budget_.isSpent()) return counted({});
  ++statistics_.toZ3;
  const long workBefore = session.work();
  SatResult result = question();
  budget_.charge(1 + ((session.work() - workBefore) / limits::solver::z3WorkPerUnit));
  return counted(std::move(result));
}

SatResult Solver::findNonLinear(const std::vector<Formula>& conjuncts) {
  return askZ3(exact_, [&] {
    SatResult result = exact_.check(conjuncts, budget_.scaled(limits::solver::productTry));
    return result.model || result.provedNone
               ? result
               : exact_.checkAfresh(budget_.scaled(limits::solver::cylindricalTry));
  });
}

SatResult Solver::findWithBits(const Formula& formula, const std::vector<BitwiseFact>& facts,
                               unsigned width) {
  return askZ3(exact_, [&] {
    return exact_.checkBits(formula, facts, width, budget_.scaled(limits::solver::bitTry));
  });
}

void Solver::certify(const std::vector<Formula>& conjuncts) {
  SatResult second = certifier_.check(conjuncts, limits::solver::confirmation);
  if (!second.model && !second.provedNone && statistics_.unconfirmed < limits::solver::mostUnconfirmed)
    second = certifier_.checkAfresh(limits::solver::secondConfirmation);
  if (trace().shows(Topic::SmtLib)) trace().note(Topic::SmtLib, certifier_.toSmtLib());
  if (second.model) throw std::logic_error("Z3 found a model of a formula that the built-in solver refuted");
  if (!second.provedNone) ++statistics_.unconfirmed;
}

Query::Query(Solver& solver, const Formula& formula)
    : solver_(solver), formula_(formula),
      firstTier_(solver.options_.usesZ3Alone ? nullptr : solver.firstTiers_()) {
  // Holding less than the formula can only cost proofs.
  if (solver.budget().isSpent()) return;
  add(formula);
  if (firstTier_) solver.budget().charge(firstTier_->atoms() / limits::solver::atomsPerUnit);
}

Query::~Query() = default;

void Query::add(const Formula& formula) {
  if (firstTier_) firstTier_->add(formula);
  conjuncts_.push_back(formula);
}

SatResult Query::search(const Formula& extra, bool wantsModel) {
  if (extra.isFalse() || formula_.isFalse()) return {std::nullopt, true};
  Budget& budget = solver_.budget();
  if (budget.isSpent()) return {};
  Scope scope(*this);
  scope.add(extra);
  if (firstTier_) {
    budget.charge(1 + (firstTier_->atoms() / limits::solver::atomsPerUnit));
    const long workBefore = firstTier_->work();
    const FirstTier::Answer answer = firstTier_->decide(budget.scaled(limits::solver::shortTry));
    budget.charge((firstTier_->work() - workBefore) / limits::solver::workPerUnit);
    if (answer == FirstTier::Answer::Satisfiable) {
      ++solver_.statistics_.satisfiable;
      return {wantsModel ? std::optional(firstTier_->model()) : std::nullopt, false};
    }
    if (answer == FirstTier::Answer::Unsatisfiable) {
      if (solver_.options_.certifies) solver_.certify(conjuncts_);
      return solver_.counted({std::nullopt, true});
    }
  }
  Z3Session& z3 = solver_.secondTier_;
  return solver_.askZ3(z3, [&] { return z3.check(conjuncts_, budget.scaled(limits::solver::secondTry)); });
}

SatResult Query::find(const Formula& extra) { return search(extra, true); }
bool Query::excludes(const Formula& extra) { return search(extra, false).provedNone; }

Query::Scope::Scope(Query& query) : query_(query), outerCount_(query.conjuncts_.size()) {
  if (query_.firstTier_) query_.firstTier_->push();
}

Query::Scope::~Scope() {
  if (query_.firstTier_) query_.firstTier_->pop();
  query_.conjuncts_.resize(outerCount_);
}

void Query::Scope::add(const Formula& restriction) { query_.add(restriction); }

} // namespace tickbound::inline smt
