#include "verification/products.h"
#include "analyzer/logic/hull.h"
#include "analyzer/logic/projection.h"

#include <algorithm>

namespace tickbound {
namespace {

constexpr int mostRounds = 40;
/// Substitution multiplies degrees.
constexpr unsigned highestDegree = 8;

std::set<Monomial> productsIn(const Formula& formula) {
  std::set<Monomial> products;
  const std::function<void(const Term&)> collect = [&](const Term& term) {
    for (const Summand& summand : term.summands()) {
      if (summand.monomial.kind() == Monomial::Kind::Product) products.insert(summand.monomial);
      for (const Monomial& factor : summand.monomial.factors())
        if (!factor.isSymbol()) collect(factor.argument());
    }
  };
  formula.forEachAtom([&](const Constraint& atom) { collect(atom.term()); });
  return products;
}

SymbolSet factorsIn(const Cube& cube) {
  SymbolSet factors;
  for (const Monomial& product : productsIn(Formula::all(cube))) Term(product).collectSymbols(factors);
  return factors;
}

/// The signs of (x - a)*(y - b), where the model has x = a and y = b. They fix the product on both lines.
Formula tangentsAt(const Monomial& product, const Model& model) {
  const std::vector<Monomial> factors = product.factors();
  const Term first(factors.front());
  Term rest = 1;
  for (std::size_t index = 1; index < factors.size(); ++index) rest = rest * Term(factors[index]);
  const Term x = first - model.valueOf(first);
  const Term y = rest - model.valueOf(rest);
  const Term gap = x * y;
  const Formula tangents =
      model.valueOf(gap).isZero()
          ? Formula()
          : (equal(gap, 0) && (equal(x, 0) || equal(y, 0))) ||
                (greater(gap, 0) && ((greater(x, 0) && greater(y, 0)) || (less(x, 0) && less(y, 0)))) ||
                (less(gap, 0) && ((greater(x, 0) && less(y, 0)) || (less(x, 0) && greater(y, 0))));
  return factors.size() > 2 ? tangents && tangentsAt(rest.summands().front().monomial, model) : tangents;
}

/// Replaces one factor by what an equation says it is. Returns false if none can be.
bool eliminateFactor(Cube& cube) {
  const SymbolSet factors = factorsIn(cube);
  for (const Constraint& equation : cube)
    for (const auto& [monomial, coefficient] : equation.term().summands()) {
      if (!equation.isEquation() || !monomial.isSymbol() || coefficient.abs() != 1 ||
          !factors.contains(monomial.symbol()))
        continue;
      const Symbol factor = monomial.symbol();
      const Term value = Term(monomial) - (equation.term() / coefficient);
      const auto staysLow = [&](const Constraint& other) {
        return other.term().degree() * value.degree() <= highestDegree;
      };
      if (value.mentions(factor) || !std::ranges::all_of(cube, staysLow)) continue;
      for (Constraint& other : cube) other = other.with(other.term().substitute(factor, value));
      return true;
    }
  return false;
}

/// Products that are equal because their factors are then become the same monomial.
bool isRefutedByEquations(Solver& solver, Cube cube) {
  std::vector<Term> factors;
  for (const Symbol factor : factorsIn(cube)) factors.push_back(Term::of(factor));
  {
    Query query(solver, Formula::all(cube));
    for (const Term& equation : affineHull(query, factors))
      cube.insert(cube.begin(), Constraint::zero(atCoordinates(equation, factors)));
  }
  bool hasChanged = false;
  while (eliminateFactor(cube)) hasChanged = true;
  return hasChanged && Query(solver, Formula::all(cube)).excludes({});
}

} // namespace

Search findWithExactProducts(Solver& solver, const Formula& formula) {
  const std::set<Monomial> products = productsIn(formula);
  Query query(solver, formula);
  Query::Scope learnt(query);
  std::set<Cube> tried;
  for (int round = 0; round < mostRounds; ++round) {
    Search search = query.find();
    if (!search.model) return search;
    std::vector<Formula> tangents;
    for (const Monomial& product : products) tangents.push_back(tangentsAt(product, *search.model));
    if (Formula::all(tangents).isTrue()) return search;
    const std::optional<Cube> cube = implicant(formula, *search.model);
    const bool isRefuted = cube && tried.insert(*cube).second && isRefutedByEquations(solver, *cube);
    learnt.add(isRefuted ? !Formula::all(*cube) : Formula::all(tangents));
  }
  return {};
}

} // namespace tickbound
