#include "analyzer/arith/algebraic.h"
#include "analyzer/arith/matrix.h"
#include "tests/unit/engine/support.h"

#include <algorithm>

namespace tickbound {
namespace {

TEST(Algebraic, FactorsOverTheRationals) {
  auto factors = factorsOf(productOf(productOf({-5000, 1}, {-5000, 1}), {-1, -1, 1}));
  std::ranges::sort(factors);
  EXPECT_EQ(factors, (std::vector<std::pair<Univariate, unsigned>>{{{-5000, 1}, 2}, {{-1, -1, 1}, 1}}));
}

TEST(Algebraic, EnclosesTheLargestPositiveRoot) {
  const Range golden = largestPositiveRoot({-1, -1, 1}).value();
  EXPECT_LT(golden.low * golden.low, golden.low + 1);
  EXPECT_GT(golden.high * golden.high, golden.high + 1);
  EXPECT_EQ(inHundredths(golden).low, Rational(161, 100));
  EXPECT_EQ(inHundredths(golden).high, Rational(162, 100));
  EXPECT_EQ(largestPositiveRoot(productOf({-2, 1}, {-1, -1, 1})).value().low, 2);
  EXPECT_FALSE(largestPositiveRoot({1, -1, 1}));
  EXPECT_FALSE(largestPositiveRoot({1, 3, 1}));
}

TEST(Algebraic, EnclosuresHoldTheTrueValue) {
  for (const Rational& value : {Rational(3), Rational(7, 5), Rational(10).pow(50) + 1}) {
    const Range root = squareRootOf(value);
    EXPECT_TRUE(root.low.pow(2) <= value && value <= root.high.pow(2)) << value;
    const Range power = powerOf(value, {2, 3});
    EXPECT_TRUE(power.low.pow(3) <= value.pow(2) && value.pow(2) <= power.high.pow(3)) << value;
  }
  EXPECT_EQ(log2Of(Rational(2).pow(200)).low, 200);
  EXPECT_EQ(log2Of(Rational(2).pow(200)).high, 200);
  EXPECT_EQ(squareRootOf({1, 9}).high, Rational(1, 3));
}

TEST(Algebraic, SolvesLinearSystems) {
  EXPECT_EQ(lastColumnFromOthers({{1, 1, 5}, {1, -1, 1}, {2, 0, 6}}), (std::vector<Rational>{3, 2}));
  EXPECT_FALSE(lastColumnFromOthers({{1, 1}, {1, 2}}));
  EXPECT_EQ(inverseOf({{2, 1}, {1, 1}}), (Matrix{{1, -1}, {-1, 2}}));
  EXPECT_THROW(inverseOf({{1, 1}, {1, 1}}), std::domain_error);
}

} // namespace
} // namespace tickbound
