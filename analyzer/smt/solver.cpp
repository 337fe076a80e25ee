#include "analyzer/smt/solver.h"
#include "analyzer/smt/builtin/encoder.h"

namespace tickbound::inline smt {
namespace {

/// The DPLL(T) search's limit for one query: some hundredths of a second.
constexpr long workLimit = 3'000'000;
/// A query costs one more unit of `Budget` for so much of that work, and for so many atoms that the solver
/// holds.
constexpr long workPerUnit = 10000;
constexpr long atomsPerUnit = 40;

} // namespace

Query::Query(Solver& solver, const Formula& formula)
    : solver_(solver), formula_(formula), encoder_(std::make_unique<Encoder>()) {
  // Holding less than the formula can only cost proofs.
  if (solver.budget().isSpent()) return;
  add(formula);
  solver.budget().charge(encoder_->atoms() / atomsPerUnit);
}

Query::~Query() = default;

void Query::add(const Formula& formula) {
  encoder_->add(formula);
  if (solver_.auditor_) conjuncts_.push_back(formula);
}

SatResult Query::search(const Formula& extra, bool wantsModel) {
  using enum builtin::DpllT::Answer;
  if (extra.isFalse() || formula_.isFalse()) return {std::nullopt, true};
  Budget& budget = solver_.budget();
  if (budget.isSpent()) return {};
  Scope scope(*this);
  scope.add(extra);
  budget.charge(1 + (encoder_->atoms() / atomsPerUnit));
  const long workBefore = encoder_->work();
  const auto answer = encoder_->decide(workLimit);
  budget.charge((encoder_->work() - workBefore) / workPerUnit);
  SatResult outcome{std::nullopt, answer == Unsatisfiable};
  if (answer == Satisfiable && (wantsModel || solver_.auditor_)) outcome.model = encoder_->model();
  if (solver_.auditor_) solver_.auditor_(conjuncts_, outcome);
  return outcome;
}

SatResult Query::find(const Formula& extra) { return search(extra, true); }
bool Query::excludes(const Formula& extra) { return search(extra, false).provedNone; }

Query::Scope::Scope(Query& query) : query_(query), outerCount_(query.conjuncts_.size()) {
  query_.encoder_->push();
}
Query::Scope::~Scope() {
  query_.encoder_->pop();
  query_.conjuncts_.resize(outerCount_);
}

void Query::Scope::add(const Formula& restriction) { query_.add(restriction); }

} // namespace tickbound::inline smt
