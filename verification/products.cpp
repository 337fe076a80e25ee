#include "verification/products.h"
#include "analyzer/smt/hull.h"
#include "analyzer/smt/projection.h"

#include <algorithm>

namespace tickbound::verification {
namespace {

constexpr int mostRounds = 40;
constexpr std::size_t mostProductsPaired = 24;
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

/// For two products that differ in one factor, a*c and b*c: what the signs of a - b and c say of their gap.
Formula orderOf(const Monomial& first, const Monomial& second) {
  const std::vector<Monomial> left = first.factors();
  const std::vector<Monomial> right = second.factors();
  std::vector<Monomial> shared;
  std::vector<Monomial> others;
  std::ranges::set_intersection(left, right, std::back_inserter(shared));
  std::ranges::set_symmetric_difference(left, right, std::back_inserter(others));
  if (left.size() != right.size() || others.size() != 2) return {};
  const Term gap = Term(others[0]) - Term(others[1]);
  Term common = 1;
  for (const Monomial& factor : shared) common = common * Term(factor);
  std::vector<Formula> cases{equal(gap * common, 0) && (equal(gap, 0) || equal(common, 0))};
  for (const Term& a : {gap, -gap})
    for (const Term& b : {common, -common})
      cases.push_back(atLeast(a, 1) && atLeast(b, 1) && atLeast(a * b, a + b - 1));
  return Formula::any(cases);
}

/// Those of the facts about pairs of products that the model breaks.
Formula brokenOrders(const std::set<Monomial>& products, const Model& model) {
  std::vector<Formula> broken;
  for (auto first = products.begin(); first != products.end() && products.size() <= mostProductsPaired;
       ++first)
    for (auto second = std::next(first); second != products.end(); ++second)
      if (const Formula order = orderOf(*first, *second); !implicant(order, model)) broken.push_back(order);
  return Formula::all(broken);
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

SatResult findWithExactProducts(Solver& solver, const Formula& formula) {
  const std::set<Monomial> products = productsIn(formula);
  Query query(solver, formula);
  Query::Scope learnt(query);
  std::set<Cube> tried;
  for (int round = 0; round < mostRounds; ++round) {
    SatResult search = query.find();
    if (!search.model) return search;
    std::vector<Formula> tangents;
    for (const Monomial& product : products) tangents.push_back(tangentsAt(product, *search.model));
    if (Formula::all(tangents).isTrue()) return search;
    const std::optional<Cube> cube = implicant(formula, *search.model);
    const bool isRefuted = cube && tried.insert(*cube).second && isRefutedByEquations(solver, *cube);
    learnt.add(isRefuted ? !Formula::all(*cube)
                         : Formula::all(tangents) && brokenOrders(products, *search.model));
  }
  return {};
}

} // namespace tickbound::verification
