#include "analyzer/envelope/maximum.h"
#include "analyzer/arith/summation.h"
#include "analyzer/envelope/curve_names.h"
#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/polyhedra/positivity.h"
#include "analyzer/smt/projection.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::envelope {
namespace {

/// What `symbol` equals where `term`, which must be linear in it, is zero.
Term solvedFor(const Term& term, Symbol symbol) {
  return Term::of(symbol) - (term / term.coefficient(Monomial(symbol)));
}

Cube substituted(const Cube& cube, Symbol symbol, const Term& value) {
  Cube result;
  for (const Constraint& constraint : cube)
    result.push_back(constraint.with(constraint.term().substitute(symbol, value)));
  return result;
}

MaximumProblem restricted(MaximumProblem problem, const Constraint& constraint) {
  problem.region.push_back(constraint);
  return problem;
}

class Maximizer {
public:
  explicit Maximizer(const SymbolFilter& isInput) : isInput_(isInput) {}

  std::vector<Piece> takePieces() { return std::move(pieces_); }

  void solve(MaximumProblem problem) {
    if (++steps_ > limits::envelope::mostSteps || problem.objective.degree() > limits::envelope::mostDegree)
      throw polyhedra::TooExpensive();
    if (!useEquations(problem)) return;
    std::vector<Symbol> open;
    for (const Symbol symbol : problem.objective.symbols())
      if (!isInput_(symbol)) open.push_back(symbol);
    if (open.empty()) {
      finish(problem);
      return;
    }
    bool mayBeBounded = false;
    for (const Symbol symbol : open) {
      const int slope = slopeIn(problem, symbol);
      if (slope != 0 && pushToEdge(problem, symbol, slope)) return;
      if (slope == 0 && !std::exchange(mayBeBounded, true)) open.front() = symbol;
    }
    if (mayBeBounded)
      makeMonotone(problem, open.front());
    else
      pieces_.push_back({projectOnto(problem.region, isInput_), std::nullopt});
  }

private:
  /// Solves the region's equations for symbols that are no inputs. False if no point is left.
  bool useEquations(MaximumProblem& problem) const {
    for (;;) {
      std::erase_if(problem.sideConditions, [&](const Term& side) {
        if (side.isAffine()) problem.region.push_back(Constraint::nonNegative(side));
        return side.isAffine();
      });
      problem.region = polyhedra::minimizedInGroups(problem.region);
      if (std::ranges::any_of(problem.region, &Constraint::isFalse)) return false;
      const auto solution = solvableSymbol(problem.region);
      if (!solution) break;
      const auto& [symbol, value] = *solution;
      problem.objective = problem.objective.substitute(symbol, value);
      problem.region = substituted(problem.region, symbol, value);
      for (Term& side : problem.sideConditions) side = side.substitute(symbol, value);
    }
    return std::ranges::none_of(problem.sideConditions, [&](const Term& side) {
      return polyhedra::isNonNegativeOn(Constraint::positive(-side).term(), problem.region);
    });
  }

  [[nodiscard]] std::optional<std::pair<Symbol, Term>> solvableSymbol(const Cube& region) const {
    for (const bool unitOnly : {true, false})
      for (const Constraint& constraint : region)
        for (const auto& [monomial, coefficient] : constraint.term().summands())
          if (constraint.isEquation() && !isInput_(monomial.symbol()) &&
              (!unitOnly || coefficient.abs() == 1))
            return std::pair{monomial.symbol(), solvedFor(constraint.term(), monomial.symbol())};
    return std::nullopt;
  }

  /// The region ignores the side conditions, so most of it may be spurious. Adding a side condition to the
  /// value keeps it true at the real points, and sinks it at the others.
  void finish(const MaximumProblem& problem) {
    Piece piece{projectOnto(problem.region, isInput_), problem.objective};
    for (const Term& side : problem.sideConditions) {
      const Term leading = side.withoutConstant().mapMonomials([&](const Monomial& monomial) {
        return monomial.degree() == side.degree() ? Term(monomial) : Term();
      });
      if (!std::ranges::all_of(side.symbols(), isInput_) || problem.objective.mentions(CurveNames::isName) ||
          side.mentions(CurveNames::isName) || !polyhedra::isNonNegativeOn(-leading, piece.region))
        continue;
      piece.value = problem.objective + side;
      break;
    }
    pieces_.push_back(std::move(piece));
  }

  /// 1 if the objective is proved not to fall as the symbol rises, -1 if not to rise, otherwise 0.
  static int slopeIn(const MaximumProblem& problem, Symbol symbol) {
    const Term rate = derivative(problem.objective, symbol);
    if (rate.isConstant()) return rate.constant().sign();
    const auto generators =
        polyhedra::generatorsOf(polyhedra::partAbout(rate, problem.region), rate.symbols());
    for (const int sign : {1, -1})
      if (polyhedra::isNonNegativeOn(rate * sign, generators)) return sign;
    // Where the edges are whole numbers, it is enough to look at steps of 1.
    if (std::ranges::any_of(problem.region, [&](const Constraint& constraint) {
          return constraint.term().coefficient(Monomial(symbol)).abs() > 1;
        }))
      return 0;
    const Term next = Term::of(symbol) + 1;
    Cube steps = substituted(problem.region, symbol, next);
    steps.insert(steps.end(), problem.region.begin(), problem.region.end());
    for (const int sign : {1, -1}) {
      // An edge that a side condition gives may be no whole number.
      const bool hasAffineEdge = std::ranges::any_of(problem.region, [&](const Constraint& constraint) {
        return constraint.term().coefficient(Monomial(symbol)).sign() == -sign;
      });
      if (hasAffineEdge &&
          polyhedra::isNonNegativeOn((problem.objective.substitute(symbol, next) - problem.objective) * sign,
                                     tidied(steps)))
        return sign;
    }
    return 0;
  }

  /// One case for each edge that may be the first met. False if the region has no edge that way.
  bool pushToEdge(MaximumProblem problem, Symbol symbol, int slope) {
    const auto isEdge = [&](const Term& term) {
      const Term rate = derivative(term, symbol);
      return rate.isConstant() && rate.constant().sign() == -slope;
    };
    std::vector<Term> edges = nonNegativeTerms(problem.region);
    std::erase_if(edges, std::not_fn(isEdge));
    const bool isAffine = !edges.empty();
    if (!isAffine) {
      const auto side = std::ranges::find_if(problem.sideConditions, isEdge);
      if (side == problem.sideConditions.end()) return false;
      edges = {*side};
    }
    std::erase_if(problem.sideConditions, [&](const Term& side) { return side.mentions(symbol); });
    for (const Term& edge : edges) {
      const Term value = solvedFor(edge, symbol);
      solve({problem.objective.substitute(symbol, value),
             isAffine ? substituted(problem.region, symbol, value)
                      : projectOnto(problem.region, [&](Symbol other) { return other != symbol; }),
             problem.sideConditions});
    }
    return true;
  }

  void split(const MaximumProblem& problem, const Term& term) {
    solve(restricted(problem, Constraint::nonNegative(term)));
    solve(restricted(problem, Constraint::positive(-term)));
  }

  void makeMonotone(MaximumProblem problem, Symbol symbol) {
    const Term rate = derivative(problem.objective, symbol);
    if (rate.isAffine()) {
      split(problem, rate);
      return;
    }
    const auto generators = polyhedra::generatorsOf(polyhedra::partAbout(problem.objective, problem.region),
                                                    problem.objective.symbols());
    for (const Symbol factor : rate.symbols()) {
      if (polyhedra::isNonNegativeOn(Term::of(factor), generators) ||
          polyhedra::isNonNegativeOn(-Term::of(factor), generators))
        continue;
      split(problem, Term::of(factor));
      return;
    }
    // Each monomial is now monotone. Those that fall get a copy of the symbol to themselves.
    const Term copy = Term::of(nextCopy_++);
    const Term whole = problem.objective;
    problem.objective = whole.mapMonomials([&](const Monomial& monomial) {
      const Term part(monomial);
      const bool rises =
          polyhedra::isNonNegativeOn(derivative(part, symbol) * whole.coefficient(monomial), generators);
      return rises ? part : part.substitute(symbol, copy);
    });
    for (const Constraint& constraint : substituted(problem.region, symbol, copy))
      problem.region.push_back(constraint);
    solve(std::move(problem));
  }

  const SymbolFilter& isInput_;
  std::vector<Piece> pieces_;
  int steps_ = 0;
  /// Far above the coordinates that callers use.
  Symbol nextCopy_ = 0xF0000000U;
};

} // namespace

std::vector<Piece> maximize(const MaximumProblem& problem, const SymbolFilter& isInput) {
  Maximizer maximizer(isInput);
  maximizer.solve(problem);
  return maximizer.takePieces();
}

} // namespace tickbound::envelope
