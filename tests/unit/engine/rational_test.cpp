#include "analyzer/arith/long_rows.h"
#include "tests/unit/engine/support.h"

#include <gmpxx.h>

namespace tickbound {
namespace {

/// Numerators and denominators on both sides of each limit of the inline form.
std::vector<mpq_class> valuesNearLimits() {
  std::vector<mpz_class> sizes{1, 2, 6, 35};
  for (const unsigned bits : {31, 62, 63, 64, 125, 126, 127, 128})
    for (const int offset : {-1, 0}) sizes.emplace_back((mpz_class(1) << bits) + offset);
  std::vector<mpq_class> values{0};
  for (const mpz_class& top : sizes)
    for (const std::size_t bottom : {0, 2, 5, 7, 8, 9})
      for (const int sign : {1, -1}) values.emplace_back(top * sign, sizes[bottom]).canonicalize();
  return values;
}

Rational rationalOf(const mpq_class& value) { return Rational::parse(value.get_str()).value(); }

/// Equality and hashes rest on each value having one form.
testing::AssertionResult is(const Rational& found, const mpq_class& expected) {
  const Rational same = rationalOf(expected);
  if (found.toString() == expected.get_str() && found == same && found.hash() == same.hash())
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << found << " is not " << expected.get_str();
}

TEST(Rationals, RoundAsGmpDoes) {
  for (const mpq_class& value : valuesNearLimits()) {
    const Rational ours = rationalOf(value);
    mpz_class down;
    mpz_fdiv_q(down.get_mpz_t(), value.get_num_mpz_t(), value.get_den_mpz_t());
    ASSERT_TRUE(is(ours.floor(), down));
    ASSERT_TRUE(is(ours.ceil(), down + (value.get_den() == 1 ? 0 : 1)));
    ASSERT_TRUE(is(-ours, -value));
    ASSERT_TRUE(is(ours.denominator(), value.get_den()));
    ASSERT_EQ(ours.isInteger(), value.get_den() == 1);
    ASSERT_EQ(ours.sign(), sgn(value));
  }
}

TEST(Rationals, CombineAsGmpDoes) {
  const std::vector<mpq_class> values = valuesNearLimits();
  for (const mpq_class& a : values)
    for (const mpq_class& b : values) {
      const Rational left = rationalOf(a);
      const Rational right = rationalOf(b);
      ASSERT_TRUE(is(left + right, a + b));
      ASSERT_TRUE(is(left * right, a * b));
      ASSERT_TRUE(b == 0 || is(left / right, a / b));
      ASSERT_TRUE(
          is(Rational::gcd(left, right), {gcd(a.get_num(), b.get_num()), lcm(a.get_den(), b.get_den())}));
      ASSERT_EQ(left <=> right, cmp(a, b) <=> 0);
    }
}

TEST(Rationals, AddProductsAsGmpDoes) {
  // Short fractions have a way of their own.
  std::vector<mpq_class> values{0};
  for (const unsigned bits : {1, 40, 41, 63, 126})
    for (const long bottom : {1L, 6L, (1L << 20) - 3, 1L << 20})
      for (const int sign : {1, -1})
        values.emplace_back(((mpz_class(1) << bits) - 1) * sign, bottom).canonicalize();
  for (const mpq_class& a : values)
    for (const mpq_class& b : values)
      for (const mpq_class& sum : values)
        ASSERT_TRUE(is(rationalOf(sum).plusProduct(rationalOf(a), rationalOf(b)), sum + a * b));
}

TEST(Rationals, LoseTheirCommonFactorInLongRows) {
  const Rational huge = Rational(2).pow(130);
  std::vector<Rational> row{huge, 3, 0, 1};
  const std::vector<Rational> other{-huge, 0, 0, 2};
  EXPECT_EQ(combineLongRows(row, huge * 2, other, -huge), (std::vector<unsigned>{262, 133}));
  EXPECT_EQ(row, (std::vector<Rational>{huge / 2, 1, 0, 0}));
}

} // namespace
} // namespace tickbound
