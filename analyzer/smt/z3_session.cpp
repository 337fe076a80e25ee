#include "analyzer/smt/z3_session.h"
#include "analyzer/smt/linearization.h"

#include <map>

#include <z3++.h>

namespace tickbound::inline smt {
namespace {

/// Unknowns of a query, products included. Cylindrical algebraic decomposition is doubly exponential in them.
constexpr std::size_t mostForDecomposition = 10;

using Unknowns = std::map<Monomial, z3::expr>;

z3::expr translated(z3::context& context, const Formula& formula,
                    const std::function<z3::expr(const Constraint&)>& atomOf) {
  std::unordered_map<const void*, z3::expr> known;
  const std::function<z3::expr(const Formula&)> walk = [&](const Formula& part) {
    if (part.isTrue() || part.isFalse()) return context.bool_val(part.isTrue());
    if (const auto found = known.find(part.identity()); found != known.end()) return found->second;
    if (part.kind() == Formula::Kind::Atom)
      return known.emplace(part.identity(), atomOf(part.atom())).first->second;
    z3::expr_vector parts(context);
    for (const Formula& inner : part.parts()) parts.push_back(walk(inner));
    return known
        .emplace(part.identity(), part.kind() == Formula::Kind::Or ? z3::mk_or(parts) : z3::mk_and(parts))
        .first->second;
  };
  return walk(formula);
}

Model modelOf(const z3::model& found, const Unknowns& unknowns) {
  std::map<Monomial, Rational> values;
  for (const auto& [monomial, unknown] : unknowns) {
    const z3::expr value = found.eval(unknown.is_bv() ? z3::bv2int(unknown, true) : unknown, true);
    values.emplace(monomial, Rational::parse(Z3_get_numeral_string(found.ctx(), value)).value());
  }
  return Model([values = std::move(values)](const Monomial& monomial) {
    const auto value = values.find(monomial);
    return value != values.end() ? std::optional(value->second) : std::nullopt;
  });
}

/// Sets `work` to all that the context has done.
SatResult decide(z3::solver& solver, const Unknowns& unknowns, long& work) {
  const z3::check_result answer = solver.check();
  const z3::stats statistics = solver.statistics();
  for (unsigned index = 0; index < statistics.size(); ++index)
    if (statistics.key(index) == "rlimit count")
      work = statistics.is_uint(index) ? statistics.uint_value(index)
                                       : static_cast<long>(statistics.double_value(index));
  if (answer == z3::sat) return {modelOf(solver.get_model(), unknowns), false};
  return {std::nullopt, answer == z3::unsat};
}

} // namespace

class Z3Session::State {
public:
  explicit State(Products products) : products_(products) {}

  SatResult check(const std::vector<Formula>& conjuncts, long steps, long& work) {
    std::size_t kept = 0;
    while (kept < std::min(scopes_.size(), conjuncts.size()) &&
           scopes_[kept].formula.identity() == conjuncts[kept].identity())
      ++kept;
    for (; scopes_.size() > kept; scopes_.pop_back()) {
      solver_.pop();
      for (const Monomial& monomial : scopes_.back().introduced) unknowns_.erase(monomial);
    }
    for (; kept < conjuncts.size(); ++kept) {
      solver_.push();
      scopes_.push_back({conjuncts[kept], {}});
      solver_.add(formulaOf(conjuncts[kept]));
    }
    if (std::exchange(steps_, steps) != steps) {
      z3::params parameters(context_);
      parameters.set("rlimit", static_cast<unsigned>(steps));
      parameters.set("arith.solver", products_ == Products::Exact ? 6U : 2U);
      // With these lemmas, Z3 4.8 has been seen to multiply huge numbers for minutes, which `rlimit` does not
      // count.
      parameters.set("arith.nl.horner", false);
      solver_.set(parameters);
    }
    return decide(solver_, unknowns_, work);
  }

  SatResult checkAfresh(long steps, long& work) {
    if (products_ == Products::Exact && unknowns_.size() > mostForDecomposition) return {};
    // Z3's own strategy for QF_NIA has limits on time, and so gives no repeatable answers.
    z3::solver solver = products_ == Products::Exact ? z3::tactic(context_, "qfnra-nlsat").mk_solver()
                                                     : z3::solver(context_, "QF_LIA");
    solver.set("rlimit", static_cast<unsigned>(steps));
    solver.add(solver_.assertions());
    return decide(solver, unknowns_, work);
  }

  std::string toSmtLib() { return solver_.to_smt2("unsat"); }

  SatResult checkBits(const Formula& formula, const std::vector<BitwiseFact>& facts, unsigned width,
                      long steps, long& work) {
    Unknowns unknowns;
    const auto numeralOf = [&](const Rational& integer) {
      return context_.bv_val(integer.toString().c_str(), width);
    };
    const auto symbolOf = [&](const Monomial& symbol) {
      return unknowns
          .try_emplace(symbol, context_.bv_const(("b" + std::to_string(symbol.symbol())).c_str(), width))
          .first->second;
    };
    // Both sides of a comparison get positive coefficients, which saves most multipliers.
    const auto sideOf = [&](const Term& term, int sign) {
      z3::expr sum = numeralOf(std::max(term.constant() * sign, Rational()));
      for (const auto& [monomial, coefficient] : term.summands()) {
        if (coefficient.sign() != sign) continue;
        z3::expr product = numeralOf(coefficient.abs());
        for (const Monomial& factor : monomial.factors()) product = product * symbolOf(factor);
        sum = sum + product;
      }
      return sum;
    };
    z3::solver solver(context_, "QF_BV");
    solver.set("rlimit", static_cast<unsigned>(steps));
    solver.add(translated(context_, formula, [&](const Constraint& atom) {
      const z3::expr added = sideOf(atom.term(), 1);
      const z3::expr subtracted = sideOf(atom.term(), -1);
      return atom.isEquation() ? added == subtracted : added >= subtracted;
    }));
    for (const auto& [op, result, left, right] : facts) {
      const z3::expr a = sideOf(left, 1) - sideOf(left, -1);
      const z3::expr b = sideOf(right, 1) - sideOf(right, -1);
      solver.add(symbolOf(Monomial(result)) == (op == BitwiseOp::And  ? a & b
                                                : op == BitwiseOp::Or ? a | b
                                                                      : a ^ b));
    }
    return decide(solver, unknowns, work);
  }

private:
  /// One for each conjunct. Holding the formula keeps its identity from being used again.
  struct Scope {
    Formula formula;
    std::vector<Monomial> introduced;
  };

  z3::expr numeralOf(const Rational& integer) {
    const std::optional<long> small = integer.toLong();
    return small ? context_.int_val(*small) : context_.int_val(integer.toString().c_str());
  }

  z3::expr formulaOf(const Formula& formula) {
    return translated(context_, formula, [this](const Constraint& atom) {
      const z3::expr sum = termOf(atom.term().withoutConstant());
      const z3::expr limit = numeralOf(-atom.term().constant());
      return atom.isEquation() ? sum == limit : sum >= limit;
    });
  }

  /// For a term with whole coefficients.
  z3::expr termOf(const Term& term) {
    z3::expr_vector parts(context_);
    if (term.isConstant() || !term.constant().isZero()) parts.push_back(numeralOf(term.constant()));
    for (const auto& [monomial, coefficient] : term.summands()) {
      // Z3's search depends on the order in which its terms are made, so that is not left to the compiler.
      const z3::expr unknown = monomialOf(monomial);
      parts.push_back(coefficient == 1 ? unknown : numeralOf(coefficient) * unknown);
    }
    return parts.size() == 1 ? parts[0] : z3::sum(parts);
  }

  z3::expr monomialOf(const Monomial& monomial) {
    if (const auto found = unknowns_.find(monomial); found != unknowns_.end()) return found->second;
    z3::expr unknown = context_.int_const(("x" + std::to_string(unknowns_.size())).c_str());
    unknowns_.emplace(monomial, unknown);
    scopes_.back().introduced.push_back(monomial);
    if (!monomial.isSymbol()) solver_.add(meaningOf(monomial, unknown));
    return unknown;
  }

  z3::expr meaningOf(const Monomial& monomial, const z3::expr& unknown) {
    if (monomial.kind() == Monomial::Kind::Floor || monomial.kind() == Monomial::Kind::PositivePart) {
      const Term& argument = monomial.argument();
      const Rational scale = Rational::gcd(argument.content(), argument.constant()).denominator();
      const z3::expr whole = termOf(argument * scale);
      const z3::expr scaled = numeralOf(scale) * unknown;
      return monomial.kind() == Monomial::Kind::Floor
                 ? scaled <= whole && whole < scaled + numeralOf(scale)
                 : scaled >= whole && scaled >= 0 && (scaled <= whole || scaled <= 0);
    }
    if (monomial.kind() == Monomial::Kind::Product && products_ == Products::Exact) {
      z3::expr product = context_.int_val(1);
      for (const Monomial& factor : monomial.factors()) product = product * monomialOf(factor);
      return unknown == product;
    }
    const z3::expr facts = formulaOf(linearFacts(monomial));
    return monomial.isNonNegative() ? facts && unknown >= 0 : facts;
  }

  Products products_;
  z3::context context_;
  z3::solver solver_{context_, z3::solver::simple()};
  std::vector<Scope> scopes_;
  Unknowns unknowns_;
  long steps_ = 0;
};

std::string z3Library() {
  unsigned major = 0;
  unsigned minor = 0;
  unsigned build = 0;
  unsigned revision = 0;
  Z3_get_version(&major, &minor, &build, &revision);
  return "Z3 " + std::to_string(major) + "." + std::to_string(minor) + "." + std::to_string(build);
}

Z3Session::Z3Session(Products products) : products_(products) {}
Z3Session::~Z3Session() = default;

void Z3Session::restart() {
  state_.reset();
  work_ = 0;
}

Z3Session::State& Z3Session::state() {
  if (!state_) state_ = std::make_unique<State>(products_);
  return *state_;
}

SatResult Z3Session::check(const std::vector<Formula>& conjuncts, long steps) {
  return state().check(conjuncts, steps, work_);
}

SatResult Z3Session::checkAfresh(long steps) { return state().checkAfresh(steps, work_); }

std::string Z3Session::toSmtLib() const { return state_ ? state_->toSmtLib() : ""; }

SatResult Z3Session::checkBits(const Formula& formula, const std::vector<BitwiseFact>& facts, unsigned width,
                               long steps) {
  return state().checkBits(formula, facts, width, steps, work_);
}

} // namespace tickbound::inline smt
