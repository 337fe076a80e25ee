#include "bounds/relaxation.h"

#include "bounds/path_costs.h"

#include <algorithm>

namespace tickbound::bounds {
namespace {

/// About the number of names and numbers that it is written with.
std::size_t lengthOf(const Term& term) {
  std::size_t length = term.constant().isZero() ? 0 : 1;
  for (const auto& [monomial, coefficient] : term.summands()) {
    length += coefficient.isInteger() ? 0 : 1;
    const std::vector<Monomial> factors = monomial.factors();
    for (const Monomial& factor : std::set(factors.begin(), factors.end()))
      length += factor.isSymbol() ? 1 : lengthOf(factor.argument());
  }
  return length;
}

/// The formula must be a sum of products of factors that are not negative.
Term withFactorsRaised(const Term& formula, const std::function<Term(const Term&)>& abovePositivePart) {
  Term raised = std::max(formula.constant(), Rational());
  for (const auto& [monomial, coefficient] : formula.summands())
    if (coefficient > 0)
      raised += Term(monomial, coefficient).mapFactors([&](const Monomial& factor) {
        return factor.kind() == Monomial::Kind::PositivePart && factor.argument().isAffine()
                   ? abovePositivePart(factor.argument())
                   : Term(factor);
      });
  return raised;
}

Term roundedUp(const Term& formula) {
  Term rounded = formula.constant().ceil();
  for (const auto& [monomial, coefficient] : formula.summands())
    rounded += Term(monomial, coefficient > 1 ? coefficient.ceil() : coefficient);
  return rounded;
}

/// Moves each product into one that repeats some of its factors, as n <= n^2 for every whole number.
Term withoutLowerPowers(const Term& formula) {
  const auto basesOf = [](const Monomial& monomial) {
    const std::vector<Monomial> factors = monomial.factors();
    return std::set(factors.begin(), factors.end());
  };
  return formula.mapMonomials([&](const Monomial& monomial) {
    Monomial highest = monomial;
    for (const Summand& other : formula.summands())
      if (basesOf(other.monomial) == basesOf(monomial) &&
          std::ranges::includes(other.monomial.factors(), highest.factors()))
        highest = other.monomial;
    return Term(highest);
  });
}

} // namespace

Term withoutOffsets(const Term& formula, const SymbolFilter& isUnsigned) {
  constexpr int leastRatio = 6;
  return formula.mapMonomials([&](const Monomial& monomial) {
    if (monomial.kind() != Monomial::Kind::PositivePart) return Term(monomial);
    const Term& argument = monomial.argument();
    const Rational weight = formula.coefficient(monomial);
    const bool isPlain = argument.isAffine() && argument.summands().size() == 1 &&
                         argument.summands().front().coefficient > 0 && argument.mentions(isUnsigned);
    if (!isPlain || weight < 0 || -argument.constant() * weight * leastRatio > formula.constant())
      return Term(monomial);
    return Term::positivePart(argument.withoutConstant()) + std::max(argument.constant(), Rational());
  });
}

std::vector<Term> withRelaxations(const Term& formula, const SymbolFilter& isUnsigned) {
  const Term raised = nonNegativeAbove(formula.mapFactors([&](const Monomial& factor) {
    return factor.isSymbol() && isUnsigned(factor.symbol()) ? Term::positivePart(Term(factor)) : Term(factor);
  }));
  const auto byParts = [&](const Term& argument) {
    Term sum = std::max(argument.constant(), Rational());
    for (const auto& [input, weight] : argument.summands())
      if (weight > 0 || !isUnsigned(input.symbol()))
        sum += Term::positivePart(Term(input, weight.sign())) * weight.abs();
    return sum;
  };
  const auto keepingDistances = [&](const Term& argument) {
    const bool isDistance = argument.summands().size() == 2 &&
                            argument.evaluate([](Symbol) { return Rational(1); }) == argument.constant();
    return isDistance
               ? Term::positivePart(argument.withoutConstant()) + std::max(argument.constant(), Rational())
               : byParts(argument);
  };
  const Term plain = roundedUp(withFactorsRaised(raised, byParts));
  return {formula, roundedUp(withFactorsRaised(raised, keepingDistances)), plain, withoutLowerPowers(plain)};
}

Term relaxedToFit(const Term& formula, const SymbolFilter& isUnsigned) {
  constexpr std::size_t longest = 18;
  if (lengthOf(formula) <= longest || !std::ranges::all_of(formula.summands(), [](const Summand& one) {
        return one.monomial.isNonNegative();
      }))
    return formula;
  return std::ranges::min(withRelaxations(formula, isUnsigned), {},
                          [&](const Term& one) { return std::max(lengthOf(one), longest); });
}

} // namespace tickbound::bounds
