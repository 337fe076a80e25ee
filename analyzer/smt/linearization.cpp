#include "analyzer/smt/linearization.h"

namespace tickbound::inline smt {
namespace {

Formula productFacts(const Monomial& monomial) {
  const std::vector<Monomial> factors = monomial.factors();
  const Term product(monomial);
  const Term left(factors.front());
  Term right = 1;
  for (std::size_t index = 1; index < factors.size(); ++index) right = right * Term(factors[index]);

  std::vector<Formula> cases;
  for (const int leftSign : {1, -1})
    for (const int rightSign : {1, -1}) {
      const Term a = left * leftSign;
      const Term b = right * rightSign;
      cases.push_back(atLeast(a, 1) && atLeast(b, 1) && atLeast(a * b, a + b - 1));
    }
  cases.push_back(equal(product, 0) && (equal(left, 0) || equal(right, 0)));
  return Formula::any(cases);
}

/// Where the curve is flat, and the side of the diagonal on which it lies elsewhere.
Formula curveFacts(const Monomial& monomial) {
  const Term self(monomial);
  const Term& x = monomial.argument();
  const auto& [shape, parameter] = monomial.curve();
  switch (shape) {
  case Curve::Shape::Logarithm:
    return (atMost(x, 1) && equal(self, 0)) ||
           (greater(x, 1) && atLeast(self, 1) && less((self - 1) * (parameter - 1), x - 1));
  case Curve::Shape::Root:
    return (less(x, 1) && equal(self, 0)) || (atLeast(self, 1) && atMost((self - 1) * 3, x - 1));
  case Curve::Shape::Power: return (atMost(x, 0) && equal(self, 0)) || (greater(x, 0) && atLeast(self, x));
  case Curve::Shape::Exponential: break;
  }
  Formula facts = (less(x, 1) && equal(self, 1)) ||
                  (atLeast(x, 1) && atLeast(self, parameter) && greater(self - 1, (x - 1) * (parameter - 1)));
  // Masks of up to a byte or two are common.
  for (const int bits : {7, 15})
    if (parameter == 2) facts = facts && (atLeast(x, bits + 1) || atMost(self, 1 << bits));
  return facts;
}

} // namespace

Formula linearFacts(const Monomial& monomial) {
  const Term self(monomial);
  switch (monomial.kind()) {
  case Monomial::Kind::Plain: return {};
  case Monomial::Kind::Product: return productFacts(monomial);
  case Monomial::Kind::Curved: return curveFacts(monomial);
  case Monomial::Kind::Floor: return atMost(self, monomial.argument()) && less(monomial.argument(), self + 1);
  case Monomial::Kind::PositivePart: break;
  }
  const Term& argument = monomial.argument();
  return atLeast(self, argument) &&
         ((atLeast(argument, 0) && equal(self, argument)) || (atMost(argument, 0) && equal(self, 0)));
}

} // namespace tickbound::inline smt
