#include "analyzer/logic/solver.h"
#include "analyzer/logic/linearization.h"

#include <unordered_set>

#include <z3++.h>

namespace tickbound {
namespace {

/// Z3's deterministic limit for one query: some tenths of a second.
constexpr unsigned resourceLimit = 400'000;
/// What a query that reaches that limit costs, in the units of `Budget`.
constexpr long priceOfGivingUp = 600;
/// A query costs one more unit for each so many atoms that the solver holds.
constexpr long atomsPerUnit = 40;

} // namespace

Rational Model::valueOf(const Term& term) const {
  Rational sum = term.constant();
  for (const auto& [monomial, coefficient] : term.summands()) sum += coefficient * valueOf(monomial);
  return sum;
}

Rational Model::valueOf(const Monomial& monomial) const {
  if (const auto found = known_.find(monomial); found != known_.end()) return found->second;
  Rational value;
  if (monomial.kind() == Monomial::Kind::PositivePart) {
    value = std::max(Rational(), valueOf(monomial.argument()));
  } else if (monomial.kind() == Monomial::Kind::Floor) {
    value = valueOf(monomial.argument()).floor();
  } else if (const auto given = lookup_(monomial)) {
    value = *given;
  } else if (monomial.kind() == Monomial::Kind::Product) {
    value = 1;
    for (const Monomial& factor : monomial.factors()) value *= valueOf(factor);
  } else if (monomial.kind() == Monomial::Kind::Curved) {
    value = monomial.curve().roughlyAt(valueOf(monomial.argument()));
  }
  known_.emplace(monomial, value);
  return value;
}

class Solver::Backend {
public:
  Backend() {
    // Only constants are read from models, so compacting them is wasted.
    z3::set_param("model.compact", false);
    // The first use of a solver is the slow one; workers forked later inherit these ready.
    for (int count = 0; count < 3; ++count) idle_.push_back(freshSolver());
  }

  z3::context& context() { return context_; }

  z3::solver acquire() {
    if (idle_.empty()) return freshSolver();
    z3::solver solver = idle_.back();
    idle_.pop_back();
    return solver;
  }
  void release(const z3::solver& solver) { idle_.push_back(solver); }

  const z3::expr& unknownFor(const Monomial& monomial) {
    auto found = unknowns_.find(monomial);
    if (found == unknowns_.end()) {
      const z3::symbol name = context_.int_symbol(static_cast<int>(unknowns_.size()));
      found = unknowns_.emplace(monomial, context_.constant(name, integer_)).first;
    }
    return found->second;
  }

  const Formula& factsOf(const Monomial& monomial) {
    auto found = facts_.find(monomial);
    if (found == facts_.end()) found = facts_.emplace(monomial, linearFacts(monomial)).first;
    return found->second;
  }

  z3::expr translate(const Constraint& constraint) {
    z3::expr_vector parts(context_);
    for (const auto& [monomial, coefficient] : constraint.term().summands())
      parts.push_back(coefficient == 1 ? unknownFor(monomial) : numeral(coefficient) * unknownFor(monomial));
    const z3::expr left = parts.size() == 1 ? parts[0] : z3::sum(parts);
    const z3::expr right = numeral(-constraint.term().constant());
    return constraint.isEquation() ? left <= right && left >= right : left >= right;
  }

  std::optional<Rational> valueIn(const z3::model& model, const Monomial& monomial) {
    const auto found = unknowns_.find(monomial);
    if (found == unknowns_.end()) return std::nullopt;
    Z3_ast value = Z3_model_get_const_interp(context_, model, found->second.decl());
    if (value == nullptr) return std::nullopt;
    if (std::int64_t small = 0; Z3_get_numeral_int64(context_, value, &small)) return Rational(small);
    return Rational::parse(Z3_get_numeral_string(context_, value));
  }

private:
  z3::solver freshSolver() {
    z3::solver solver(context_, z3::solver::simple());
    z3::params parameters(context_);
    parameters.set("rlimit", resourceLimit);
    parameters.set("ctrl_c", false);
    parameters.set("arith.solver", 2U);
    parameters.set("relevancy", 0U);
    solver.set(parameters);
    solver.push();
    solver.check();
    solver.pop();
    return solver;
  }

  z3::expr numeral(const Rational& integer) {
    const auto small = integer.toLong();
    return {context_, small ? Z3_mk_int64(context_, *small, integer_)
                            : Z3_mk_numeral(context_, integer.toString().c_str(), integer_)};
  }

  z3::context context_;
  z3::sort integer_ = context_.int_sort();
  std::vector<z3::solver> idle_;
  std::unordered_map<Monomial, z3::expr, StructuralHash> unknowns_;
  std::unordered_map<Monomial, Formula, StructuralHash> facts_;
};

Solver::Solver() : backend_(std::make_unique<Backend>()) {}
Solver::~Solver() = default;

/// One Z3 solver's assertions, with the linear facts of each monomial asserted where it first occurs.
class Query::Stack {
public:
  explicit Stack(Solver::Backend& backend) : backend_(backend), solver_(backend.acquire()) { push(); }
  Stack(const Stack&) = delete;
  Stack& operator=(const Stack&) = delete;
  ~Stack() {
    pop();
    backend_.release(solver_);
  }

  void push() {
    solver_.push();
    levels_.push_back({explainedInOrder_.size(), atoms_});
  }

  void pop() noexcept {
    Z3_solver_pop(backend_.context(), solver_, 1);
    for (; explainedInOrder_.size() > levels_.back().explained; explainedInOrder_.pop_back())
      explained_.erase(explainedInOrder_.back());
    atoms_ = levels_.back().atoms;
    levels_.pop_back();
  }

  void add(const Formula& formula) {
    if (formula.isTrue()) return;
    Memo memo;
    solver_.add(translate(formula, memo));
  }

  [[nodiscard]] long atoms() const { return atoms_; }
  z3::solver& solver() { return solver_; }

private:
  using Memo = std::unordered_map<const void*, z3::expr>;
  struct Level {
    std::size_t explained;
    long atoms;
  };

  void explain(const Monomial& monomial) {
    if (monomial.isSymbol() || !explained_.insert(monomial).second) return;
    explainedInOrder_.push_back(monomial);
    if (monomial.isNonNegative()) solver_.add(backend_.unknownFor(monomial) >= 0);
    add(backend_.factsOf(monomial));
  }

  z3::expr translate(const Formula& formula, Memo& memo) {
    if (const auto known = memo.find(formula.identity()); known != memo.end()) return known->second;
    z3::expr result(backend_.context());
    if (formula.kind() == Formula::Kind::Atom) {
      ++atoms_;
      for (const Summand& summand : formula.atom().term().summands()) explain(summand.monomial);
      result = backend_.translate(formula.atom());
    } else if (formula.isFalse()) {
      result = backend_.context().bool_val(false);
    } else {
      z3::expr_vector parts(backend_.context());
      for (const Formula& part : formula.parts()) parts.push_back(translate(part, memo));
      result = formula.kind() == Formula::Kind::And ? z3::mk_and(parts) : z3::mk_or(parts);
    }
    memo.emplace(formula.identity(), result);
    return result;
  }

  Solver::Backend& backend_;
  z3::solver solver_;
  std::vector<Level> levels_;
  std::unordered_set<Monomial, StructuralHash> explained_;
  std::vector<Monomial> explainedInOrder_;
  long atoms_ = 0;
};

Query::Query(Solver& solver, const Formula& formula)
    : solver_(solver), formula_(formula), stack_(std::make_unique<Stack>(*solver.backend_)) {
  // Holding less than the formula can only cost proofs.
  if (solver.budget().isSpent()) return;
  stack_->add(formula);
  solver.budget().charge(stack_->atoms() / atomsPerUnit);
}

Query::~Query() = default;

Search Query::search(const Formula& extra, bool wantsModel) {
  if (extra.isFalse() || formula_.isFalse()) return {std::nullopt, true};
  Budget& budget = solver_.budget();
  if (budget.isSpent()) return {};
  std::optional<Scope> scope;
  if (!extra.isTrue()) scope.emplace(*this).add(extra);
  budget.charge(1 + (stack_->atoms() / atomsPerUnit));
  const z3::check_result answer = stack_->solver().check();
  if (answer == z3::unknown) budget.charge(priceOfGivingUp);
  if (answer != z3::sat || !wantsModel) return {std::nullopt, answer == z3::unsat};
  return {Model([backend = solver_.backend_.get(), model = stack_->solver().get_model()](
                    const Monomial& monomial) { return backend->valueIn(model, monomial); }),
          false};
}

Search Query::find(const Formula& extra) { return search(extra, true); }
bool Query::excludes(const Formula& extra) { return search(extra, false).provedNone; }

Query::Scope::Scope(Query& query) : query_(query) { query_.stack_->push(); }
Query::Scope::~Scope() { query_.stack_->pop(); }
void Query::Scope::add(const Formula& restriction) { query_.stack_->add(restriction); }

} // namespace tickbound
