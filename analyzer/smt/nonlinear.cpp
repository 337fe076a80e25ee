#include "analyzer/smt/nonlinear.h"
#include "analyzer/support/limits.h"

namespace tickbound::inline smt {
namespace {

void collectCurves(const Term& term, std::set<Monomial>& into) {
  for (const Summand& summand : term.summands())
    for (const Monomial& factor : summand.monomial.factors()) {
      if (!factor.isSymbol()) collectCurves(factor.argument(), into);
      if (factor.hasCurve() && into.size() < limits::solver::mostCurvesRelated) into.insert(factor);
    }
}

/// What the values of one curve at two arguments say of each other.
Formula relation(const Monomial& first, const Monomial& second) {
  const Term a(first);
  const Term b(second);
  const Term& x = first.argument();
  const Term& y = second.argument();
  const auto& [shape, base] = first.curve();
  Formula facts = greater(x, y) || atMost(a, b);
  if (shape == Curve::Shape::Logarithm)
    facts = facts && (greater(x, y * base) || atMost(a, b + 1)) &&
            (less(y, x * base) || less(x, 1) || atLeast(b, a + 1));
  if (shape == Curve::Shape::Root) facts = facts && (greater(x, y + 1) || atMost(a, b + 1));
  if (shape == Curve::Shape::Exponential && base.isInteger())
    facts = facts && (greater(x, y + 1) || atMost(a, b * base)) &&
            (less(y, x + 1) || less(x, 0) || atLeast(b, a * base));
  return facts;
}

/// Ties a curve to its true value at the model's argument.
Formula anchorAgainst(const Monomial& curved, const Model& model) {
  const Term& x = curved.argument();
  const Rational at = model.valueOf(x);
  const auto value = curved.curve().at(at);
  if (!value || *value == model.valueOf(curved)) return {};
  return (greater(x, at) || atMost(Term(curved), *value)) && (less(x, at) || atLeast(Term(curved), *value));
}

} // namespace

// Z3 knows products but no curves, so each model that gets a curve wrong teaches it one true value.
SatResult findExact(Solver& solver, const Formula& formula) {
  const auto isSettled = [&](const SatResult& result) {
    return !result.model ||
           formula.holds([&](Symbol symbol) { return result.model->valueOf(Monomial(symbol)); });
  };
  std::set<Monomial> curves;
  formula.forEachAtom([&](const Constraint& atom) { collectCurves(atom.term(), curves); });
  std::vector<Formula> conjuncts{formula};
  for (const Monomial& first : curves)
    for (const Monomial& second : curves)
      if (first != second && first.curve() == second.curve()) conjuncts.push_back(relation(first, second));
  // Many formulas are linear, or need no more than the signs of their products.
  if (SatResult linear = Query(solver, Formula::all(conjuncts)).find(); isSettled(linear)) return linear;
  for (int round = 0; round < limits::solver::mostRefinements; ++round) {
    SatResult result = solver.findNonLinear(conjuncts);
    if (isSettled(result)) return result;
    std::vector<Formula> anchors;
    anchors.reserve(curves.size());
    for (const Monomial& curved : curves) anchors.push_back(anchorAgainst(curved, *result.model));
    if (conjuncts.emplace_back(Formula::all(anchors)).isTrue()) break;
  }
  return {};
}

} // namespace tickbound::inline smt
