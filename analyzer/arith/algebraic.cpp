#include "analyzer/arith/algebraic.h"
#include "analyzer/arith/flint.h"

#include <acb.h>
#include <arb_fmpz_poly.h>
#include <flint/fmpq_poly.h>
#include <flint/fmpz_poly.h>

namespace tickbound::inline arith {
namespace {

/// In bits.
constexpr slong precision = 96;

using Ball = Owned<arb_struct, arb_clear>;
using IntegerPolynomial = Owned<fmpz_poly_struct, fmpz_poly_clear>;
using RationalPolynomial = Owned<fmpq_poly_struct, fmpq_poly_clear>;

void fill(RationalPolynomial& into, const Univariate& polynomial) {
  for (slong power = 0; power < std::ssize(polynomial); ++power)
    fmpq_poly_set_coeff_fmpq(*into, power, *Fmpq(polynomial[power]));
}

/// With the denominators cleared.
void fill(IntegerPolynomial& into, const Univariate& polynomial) {
  RationalPolynomial exact(fmpq_poly_init);
  fill(exact, polynomial);
  fmpq_poly_get_numerator(*into, *exact);
}

Range rangeOf(const arb_struct* ball) {
  const auto endOf = [&](void (*bound)(arf_struct*, const arb_struct*, slong)) {
    Owned<arf_struct, arf_clear> end(arf_init);
    bound(*end, ball, precision);
    Fmpq value;
    arf_get_fmpq(*value, *end);
    return Fmpq::toRational(*value);
  };
  return {endOf(arb_get_lbound_arf), endOf(arb_get_ubound_arf)};
}

/// For an irreducible polynomial.
std::optional<Range> largestRealRoot(const Univariate& factor) {
  if (factor.size() == 2) return Range{-factor.front(), -factor.front()};
  IntegerPolynomial whole(fmpz_poly_init);
  fill(whole, factor);
  const slong degree = std::ssize(factor) - 1;
  acb_ptr roots = _acb_vec_init(degree);
  arb_fmpz_poly_complex_roots(roots, *whole, 0, precision);
  // Arb lists the real roots first, in rising order, and proves that they are real.
  std::optional<Range> largest;
  for (slong index = 0; index < degree && acb_is_real(roots + index) != 0; ++index)
    largest = rangeOf(acb_realref(roots + index));
  _acb_vec_clear(roots, degree);
  return largest;
}

} // namespace

std::string arithmeticLibraries() { return std::string("FLINT ") + flint_version + ", Arb " + arb_version; }

Univariate productOf(const Univariate& a, const Univariate& b) {
  RationalPolynomial left(fmpq_poly_init);
  RationalPolynomial right(fmpq_poly_init);
  fill(left, a);
  fill(right, b);
  fmpq_poly_mul(*left, *left, *right);
  Univariate product;
  for (Fmpq coefficient; std::ssize(product) < left->length;
       product.push_back(Fmpq::toRational(*coefficient)))
    fmpq_poly_get_coeff_fmpq(*coefficient, *left, std::ssize(product));
  return product;
}

std::vector<std::pair<Univariate, unsigned>> factorsOf(const Univariate& polynomial) {
  IntegerPolynomial whole(fmpz_poly_init);
  fill(whole, polynomial);
  Owned<fmpz_poly_factor_struct, fmpz_poly_factor_clear> found(fmpz_poly_factor_init);
  fmpz_poly_factor(*found, *whole);
  std::vector<std::pair<Univariate, unsigned>> factors;
  for (slong index = 0; index < found->num; ++index) {
    const fmpz_poly_struct& factor = found->p[index];
    const Rational leading = Fmpq::toRational(factor.coeffs + factor.length - 1);
    Univariate& monic = factors.emplace_back(Univariate(), found->exp[index]).first;
    for (slong power = 0; power < factor.length; ++power)
      monic.push_back(Fmpq::toRational(factor.coeffs + power) / leading);
  }
  return factors;
}

std::optional<Range> largestPositiveRoot(const Univariate& polynomial) {
  std::optional<Range> largest;
  for (const auto& [factor, multiplicity] : factorsOf(polynomial))
    if (const std::optional<Range> root = largestRealRoot(factor); root && root->high > 0)
      largest =
          largest ? Range{std::max(largest->low, root->low), std::max(largest->high, root->high)} : root;
  return largest;
}

Range inHundredths(const Range& range) {
  return {(range.low * 100).floor() / 100, (range.high * 100).ceil() / 100};
}

Range log2Of(const Rational& value) {
  Ball ball(arb_init);
  arb_set_fmpq(*ball, *Fmpq(value), precision);
  arb_log_base_ui(*ball, *ball, 2, precision);
  return rangeOf(*ball);
}

// The root of p/q is that of p*q over q, which keeps the root of a square exact.
Range squareRootOf(const Rational& value) {
  Ball ball(arb_init);
  arb_sqrt_fmpz(*ball, Fmpq(value.numerator() * value.denominator()).numerator(), precision);
  const Range root = rangeOf(*ball);
  return {root.low / value.denominator(), root.high / value.denominator()};
}

Range powerOf(const Rational& base, const Rational& exponent) {
  Ball ball(arb_init);
  arb_set_fmpq(*ball, *Fmpq(base), precision);
  arb_pow_fmpq(*ball, *ball, *Fmpq(exponent), precision);
  return rangeOf(*ball);
}

} // namespace tickbound::inline arith
