// Everything that calls PPL, whose header is slow to compile.
#include "analyzer/arith/polyhedron.h"
#include "analyzer/arith/gmp.h"
#include "analyzer/arith/linear_program.h"

#include <algorithm>

#include <ppl.hh>

namespace ppl = Parma_Polyhedra_Library;

namespace tickbound {
namespace {

/// PPL sets the FPU to round upward when it starts. Exact polyhedra do not need that.
const bool roundingIsRestored = (ppl::restore_pre_PPL_rounding(), true);

/// In PPL's own unit of work, of which it does some 10^8 a second.
constexpr unsigned long geometryLimit = 5'000'000;
constexpr unsigned long simplexLimit = 100'000'000;

struct Abandon : ppl::Throwable {
  void throw_me() const override { throw TooExpensive(); }
  static int priority() { return 0; }
};

class WorkLimit {
public:
  explicit WorkLimit(unsigned long weight) : watcher_(weight, ppl::abandon_expensive_computations, flag_) {}
  WorkLimit(const WorkLimit&) = delete;
  WorkLimit& operator=(const WorkLimit&) = delete;
  ~WorkLimit() { ppl::abandon_expensive_computations = nullptr; }

private:
  Abandon flag_;
  ppl::Threshold_Watcher<ppl::Weightwatch_Traits> watcher_;
};

ppl::Coefficient toCoefficient(const Rational& integer) { return ppl::Coefficient(Gmp(integer).numerator()); }
Rational toRational(const ppl::Coefficient& integer) { return Gmp::toRational(integer.get_mpz_t()); }

/// Sorted monomials, numbered as PPL's dimensions.
class Space {
public:
  explicit Space(std::vector<Monomial> dimensions) : dimensions_(std::move(dimensions)) {
    std::ranges::sort(dimensions_);
    dimensions_.erase(std::unique(dimensions_.begin(), dimensions_.end()), dimensions_.end());
  }

  static Space of(const Cube& cube, const SymbolSet& symbols) {
    std::vector<Monomial> dimensions(symbols.begin(), symbols.end());
    for (const Constraint& constraint : cube)
      for (const Summand& summand : constraint.term().summands()) dimensions.push_back(summand.monomial);
    return Space(std::move(dimensions));
  }

  [[nodiscard]] std::size_t size() const { return dimensions_.size(); }

  /// The coefficients must be integers.
  [[nodiscard]] ppl::Linear_Expression expression(const Term& term) const {
    ppl::Linear_Expression result;
    result.set_space_dimension(size());
    result.set_inhomogeneous_term(toCoefficient(term.constant()));
    for (const auto& [monomial, coefficient] : term.summands()) {
      const auto index = std::ranges::lower_bound(dimensions_, monomial) - dimensions_.begin();
      result.set_coefficient(ppl::Variable(index), toCoefficient(coefficient));
    }
    return result;
  }

  [[nodiscard]] ppl::C_Polyhedron polyhedron(const Cube& cube) const {
    ppl::C_Polyhedron result(size());
    for (const Constraint& constraint : cube) {
      const ppl::Linear_Expression left = expression(constraint.term());
      result.add_constraint(constraint.isEquation() ? left == 0 : left >= 0);
    }
    return result;
  }

  [[nodiscard]] Term linearPart(const auto& row) const {
    Term term;
    for (std::size_t index = 0; index < row.space_dimension(); ++index)
      if (const auto& coefficient = row.coefficient(ppl::Variable(index)); coefficient != 0)
        term += Term(dimensions_[index], toRational(coefficient));
    return term;
  }

  [[nodiscard]] Cube cube(const ppl::C_Polyhedron& polyhedron) const {
    Cube result;
    for (const ppl::Constraint& row : polyhedron.minimized_constraints()) {
      const Term term = linearPart(row) + toRational(row.inhomogeneous_term());
      result.push_back(row.is_equality() ? Constraint::zero(term) : Constraint::nonNegative(term));
    }
    return tidied(result);
  }

private:
  std::vector<Monomial> dimensions_;
};

std::vector<Monomial> firstSymbols(std::size_t count) {
  std::vector<Monomial> symbols;
  symbols.reserve(count);
  for (Symbol symbol = 0; symbol < count; ++symbol) symbols.emplace_back(symbol);
  return symbols;
}

Term withIntegerCoefficients(const Term& term) {
  return term / Rational::gcd(term.content(), term.constant());
}

} // namespace

Rational Generator::apply(const Term& term) const {
  Rational value = isVertex ? term.constant() : Rational();
  for (const auto& [monomial, coefficient] : term.summands())
    value += coefficient * coordinates.coefficient(monomial);
  return value;
}

std::vector<Generator> generatorsOf(const Cube& cube, const SymbolSet& symbols) {
  const WorkLimit limit(geometryLimit);
  const Space space = Space::of(cube, symbols);
  const ppl::C_Polyhedron polyhedron = space.polyhedron(cube);
  std::vector<Generator> result;
  for (const ppl::Generator& generator : polyhedron.minimized_generators()) {
    const Term direction = space.linearPart(generator);
    if (generator.is_line()) result.push_back({-direction, false});
    result.push_back({generator.is_point() ? direction / toRational(generator.divisor()) : direction,
                      generator.is_point()});
  }
  return result;
}

bool hasPoint(const Cube& cube) {
  const WorkLimit limit(simplexLimit);
  const Space space = Space::of(cube, {});
  ppl::MIP_Problem problem(space.size());
  for (const Constraint& constraint : cube) {
    const ppl::Linear_Expression left = space.expression(constraint.term());
    problem.add_constraint(constraint.isEquation() ? left == 0 : left >= 0);
  }
  return problem.is_satisfiable();
}

Cube minimized(const Cube& cube) {
  const WorkLimit limit(geometryLimit);
  const Space space = Space::of(cube, {});
  return space.cube(space.polyhedron(cube));
}

struct Hull::State {
  Space space;
  ppl::C_Polyhedron polyhedron;
};

Hull::Hull(std::vector<Monomial> dimensions) {
  Space space(std::move(dimensions));
  const ppl::C_Polyhedron empty(space.size(), ppl::EMPTY);
  state_ = std::make_unique<State>(State{std::move(space), empty});
}

Hull::~Hull() = default;

void Hull::add(const Cube& cube) {
  const WorkLimit limit(geometryLimit);
  state_->polyhedron.poly_hull_assign(state_->space.polyhedron(cube));
}

Cube Hull::constraints() const {
  const WorkLimit limit(geometryLimit);
  return state_->space.cube(state_->polyhedron);
}

struct LinearProgram::State {
  Space space;
  ppl::MIP_Problem problem;
};

LinearProgram::LinearProgram(std::size_t size)
    : state_(std::make_unique<State>(State{Space(firstSymbols(size)), ppl::MIP_Problem(size)})) {}

LinearProgram::~LinearProgram() = default;

void LinearProgram::requireNonNegative(const Term& row) {
  state_->problem.add_constraint(state_->space.expression(withIntegerCoefficients(row)) >= 0);
}

bool LinearProgram::isFeasible() const {
  const WorkLimit limit(simplexLimit);
  return state_->problem.is_satisfiable();
}

std::optional<std::vector<Rational>> LinearProgram::minimize(const Term& objective) {
  const WorkLimit limit(simplexLimit);
  ppl::MIP_Problem& problem = state_->problem;
  problem.set_optimization_mode(ppl::MINIMIZATION);
  problem.set_objective_function(state_->space.expression(withIntegerCoefficients(objective)));
  if (problem.solve() != ppl::OPTIMIZED_MIP_PROBLEM) return std::nullopt;
  const ppl::Generator& point = problem.optimizing_point();
  std::vector<Rational> values(state_->space.size());
  for (std::size_t index = 0; index < point.space_dimension(); ++index)
    values[index] = toRational(point.coefficient(ppl::Variable(index))) / toRational(point.divisor());
  return values;
}

} // namespace tickbound
