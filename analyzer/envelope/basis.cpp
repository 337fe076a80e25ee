#include "analyzer/envelope/basis.h"
#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <map>

namespace tickbound::envelope {
namespace {

int complexityOf(const Term& argument) {
  int complexity = argument.constant().isZero() ? 0 : 1;
  for (const Summand& summand : argument.summands()) complexity += summand.coefficient.abs() == 1 ? 2 : 3;
  return complexity;
}

Term affinePart(const Term& term) {
  return term.mapMonomials(
      [](const Monomial& monomial) { return monomial.isSymbol() ? Term(monomial) : Term(); });
}

/// The symbols of each product in the pieces' values, with repeats.
using Shapes = std::set<std::multiset<Symbol>>;

Shapes shapesOf(const std::vector<Piece>& pieces) {
  Shapes shapes;
  for (const Piece& piece : pieces) {
    const Term value = piece.value.value_or(0);
    for (const Summand& summand : value.summands()) {
      std::multiset<Symbol> shape;
      for (const Monomial& factor : summand.monomial.factors()) shape.insert(factor.symbol());
      if (shape.size() > 1) shapes.insert(std::move(shape));
    }
  }
  return shapes;
}

/// What is left of the shapes when each gives up a symbol to the argument.
Shapes without(const Shapes& shapes, const Term& argument) {
  Shapes rest;
  for (const auto& shape : shapes)
    for (const Symbol symbol : argument.symbols()) {
      if (!shape.contains(symbol)) continue;
      std::multiset<Symbol> smaller = shape;
      smaller.erase(smaller.find(symbol));
      rest.insert(std::move(smaller));
    }
  return rest;
}

/// Adds the products of the arguments from `first` on whose expansions can meet one of the shapes.
void addProducts(const std::vector<Term>& arguments, std::size_t first, const Basis::Element& prefix,
                 const Shapes& shapes, std::vector<Basis::Element>& into) {
  for (std::size_t index = first; index < arguments.size() && into.size() <= limits::fit::mostProducts;
       ++index) {
    const Shapes rest = without(shapes, arguments[index]);
    if (rest.empty()) continue;
    const bool canGrow = std::ranges::any_of(rest, [](const auto& shape) { return !shape.empty(); });
    const Basis::Element product{prefix.monomial * Term::positivePart(arguments[index]), canGrow,
                                 prefix.complexity + complexityOf(arguments[index])};
    into.push_back(product);
    addProducts(arguments, index, product, rest, into);
  }
}

} // namespace

std::vector<Term> candidateArguments(const std::vector<Piece>& pieces) {
  std::map<Term, int> scores;
  const auto suggest = [&](const Term& term, int score) {
    if (!term.isConstant()) scores[term / Rational::gcd(term.content(), term.constant())] += score;
  };
  for (const auto& [region, value] : pieces) {
    if (!value || value->isConstant()) continue;
    const polyhedra::Minimizer extent(region);
    for (const Symbol symbol : value->symbols()) {
      // A sign that the region leaves open, or fixes, is one that the bound must be able to follow.
      for (const Term& axis : {Term::of(symbol), -Term::of(symbol)})
        suggest(axis, extent.least(-axis).value_or(-1) < 0 ? 4 : 0);
    }
    for (const int sign : {1, -1}) {
      const Term linear = affinePart(*value) * sign;
      if (!value->isAffine() || extent.least(-linear).value_or(-1) >= 0) continue;
      suggest(linear, 2);
      suggest(linear.withoutConstant(), 2);
    }
    for (const Summand& rising : value->summands())
      for (const Summand& falling : value->summands())
        if (value->isAffine() && rising.coefficient > 0 && falling.coefficient < 0 &&
            value->summands().size() > 2) {
          const Term difference = Term(rising.monomial) - Term(falling.monomial);
          suggest(extent.least(-difference) ? -difference : difference, 1);
        }
    for (const Constraint& constraint : region)
      for (const Term& facet : nonNegativeTerms({constraint})) {
        const int weight = constraint.isEquation() ? 0 : 1;
        suggest(facet + 1, 3 * weight);
        suggest(facet.withoutConstant(), weight);
        suggest(facet, weight);
      }
  }
  std::vector<Term> arguments;
  arguments.reserve(scores.size());
  for (const auto& entry : scores) arguments.push_back(entry.first);
  std::ranges::stable_sort(arguments, std::greater(), [&](const Term& argument) {
    return (4 * scores[argument]) - complexityOf(argument);
  });
  return arguments;
}

Basis basisFor(const std::vector<Piece>& pieces, std::vector<Term> arguments) {
  Basis basis;
  for (const Piece& piece : pieces) basis.degree = std::max(basis.degree, piece.value.value_or(0).degree());
  // Single symbols stay in any case, since some bound can always be built from them.
  std::size_t count = 0;
  std::erase_if(arguments, [&](const Term& argument) {
    return ++count > limits::fit::mostArguments && complexityOf(argument) > 2;
  });
  basis.arguments = std::move(arguments);

  const Shapes shapes = shapesOf(pieces);
  std::vector<Term> factors = basis.arguments;
  std::erase_if(factors, [&](const Term& argument) { return without(shapes, argument).empty(); });
  for (; !factors.empty(); factors.pop_back()) {
    addProducts(factors, 0, {1, false, 0}, shapes, basis.elements);
    if (basis.elements.size() <= limits::fit::mostProducts) break;
    basis.elements.clear();
  }
  for (const Term& argument : basis.arguments)
    if (std::ranges::count(factors, argument) == 0)
      basis.elements.push_back({Term::positivePart(argument), false, complexityOf(argument)});
  return basis;
}

} // namespace tickbound::envelope
