#include "analyzer/arith/summation.h"
#include "analyzer/summary/iteration/domains.h"

namespace tickbound {

// Before turn m + 1, a guard is a0 + a1*C(m,1) + ... - c*C(m,d) >= 0. From m = 2d - 2 on, no C(m,j) with j <
// d exceeds C(m,d-1); dividing by that leaves c*(m - d + 1)/d <= the sum of the positive parts of the aj.
void abstractOvertaking(LoopBody& /*body*/, Abstraction& abstraction) {
  const Term turns = Term::of(symbols::turns);
  for (const Term& guard : nonNegativeTerms(abstraction.before)) {
    const auto form = abstraction.closedForms.of(guard);
    if (abstraction.ends || !form) continue;
    std::vector<Term> coefficients = binomialCoefficients(*form, symbols::turns);
    if (coefficients.size() < 3 || !coefficients.back().isConstant() || coefficients.back().constant() >= 0)
      continue;
    const Rational fall = -coefficients.back().constant();
    coefficients.pop_back();
    const int degree = static_cast<int>(coefficients.size());
    Term rise;
    for (const Term& coefficient : coefficients) rise += Term::positivePart(coefficient);
    abstraction.add({atMost(turns, 2 * degree - 2) || atMost((turns - degree) * fall, rise * degree)});
    abstraction.ends = true;
  }
}

} // namespace tickbound
