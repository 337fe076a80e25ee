#include "analyzer/arith/summation.h"

#include <algorithm>

namespace tickbound::inline arith {

std::vector<Term> binomialCoefficients(const Term& term, Symbol symbol) {
  std::vector<Term> coefficients;
  for (Term rest = term; !rest.isZero(); rest = rest.substitute(symbol, Term::of(symbol) + 1) - rest)
    coefficients.push_back(rest.substitute(symbol, 0));
  return coefficients;
}

Term sumBelow(const Term& term, Symbol index) {
  Term sum;
  Term binomial = 1;
  int order = 0;
  for (const Term& coefficient : binomialCoefficients(term, index)) {
    binomial = binomial * (Term::of(index) - order) / (order + 1);
    sum += coefficient * binomial;
    ++order;
  }
  return sum;
}

Term derivative(const Term& term, Symbol symbol) {
  return term.withoutConstant().mapMonomials([symbol](const Monomial& monomial) {
    std::vector<Monomial> factors = monomial.factors();
    Term product = Rational(std::ranges::count(factors, Monomial(symbol)));
    if (product.isZero()) return product;
    factors.erase(std::ranges::find(factors, Monomial(symbol)));
    for (const Monomial& factor : factors) product = product * Term(factor);
    return product;
  });
}

} // namespace tickbound::inline arith
