#include "analyzer/arith/orbit.h"
#include "analyzer/arith/summation.h"
#include "analyzer/polyhedra/linear_program.h"
#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/polyhedra/positivity.h"
#include "tests/unit/engine/support.h"

namespace tickbound {
namespace {

using Arith = EngineTest;

Cube cubeOf(const std::vector<Term>& nonNegative) {
  Cube cube;
  for (const Term& term : nonNegative) cube.push_back(Constraint::nonNegative(term));
  return cube;
}

TEST_F(Arith, RationalsStayExactBeyondAWord) {
  const Rational large = Rational(2).pow(100);
  EXPECT_EQ((large + 1).toString(), "1267650600228229401496703205377");
  EXPECT_EQ((large + 1) - large, 1);
  EXPECT_EQ(Rational(-7, 2).floor(), -4);
  EXPECT_EQ(Rational(-7, 2).ceil(), -3);
  EXPECT_EQ(Rational::gcd(Rational(3, 2), Rational(9, 4)), Rational(3, 4));
}

TEST_F(Arith, TermsHaveOneForm) {
  EXPECT_EQ((x + y) * (x - y), x * x - y * y);
  EXPECT_EQ(plus(x * 2 + 4), plus(x + 2) * 2);
  EXPECT_EQ((plus(x - y) * y).substitute(xId, y), Term());
  EXPECT_EQ(Term::floor(x / 2).substitute(xId, -3), Term(-2));
}

TEST_F(Arith, ConstraintsRoundToIntegers) {
  EXPECT_EQ(Constraint::nonNegative(x * 2 - 3), Constraint::nonNegative(x - 2));
  EXPECT_TRUE(Constraint::zero(x * 2 - 3).isFalse());
  EXPECT_EQ(tidied(cubeOf({x - 1, 1 - x, x})), Cube{Constraint::zero(x - 1)});
}

TEST_F(Arith, TidyCubesKeepOneConstraintOnEachSideOfAnAxis) {
  const Cube tidy =
      tidied(cubeOf({plus(x) - 1, x * 2 + y, x + z, x + plus(y), y, x + y - 2, x, x + y, x + plus(y) - 3}));
  EXPECT_EQ(tidy, cubeOf({x, x + y - 2, x + z, x + plus(y) - 3, x * 2 + y, y, plus(x) - 1}));
}

TEST_F(Arith, JunctionsMergeParallelAtomsAndDropRepeats) {
  const Formula equation = equal(x, y);
  const Formula above = atMost(x, 9);
  const Formula all = Formula::all({atLeast(x, 1), equation, above, atLeast(x, 3), equation, above});
  EXPECT_EQ(all.toString(), "(s0 - 3 >= 0 && s0 - s1 == 0 && -s0 + 9 >= 0)");
  EXPECT_TRUE((all && atMost(x, 2)).isFalse());
  EXPECT_TRUE((atLeast(x, 3) || atMost(x, 2)).isTrue());
}

TEST_F(Arith, SumsOfPowersMatchAddingUp) {
  const Term summand = x * x * x - x * y + 2;
  const Term sum = sumBelow(summand, xId);
  Term added;
  for (int count = 0; count < 8; ++count) {
    EXPECT_EQ(sum.substitute(xId, count), added);
    added += summand.substitute(xId, count);
  }
}

TEST_F(Arith, OrbitsMatchApplyingTheMap) {
  const Term a = Term::of(0);
  const Term b = Term::of(1);
  const Term c = Term::of(2);
  const std::vector<Term> images{(a * 2) + (b * b) + c, b + 1, 5};
  const Substitution map = [&](Symbol symbol) { return images[symbol]; };
  const auto orbit = recurrenceOf(a + c, map).value().orbit();
  ASSERT_TRUE(orbit);
  Term image = a + c;
  for (unsigned steps = 0; steps < 12; ++steps, image = image.substitute(map))
    EXPECT_TRUE(steps < orbit->start || orbit->after(Rational(steps)) == image) << steps;
  EXPECT_EQ(orbit->start, 1U);
  EXPECT_FALSE(recurrenceOf(a, [&](Symbol) { return a * a; }));
  EXPECT_FALSE(recurrenceOf(a, [&](Symbol) { return -a; }).value().orbit());
}

TEST_F(Arith, AnImageIsExpandedOnlyIfItIsSmall) {
  const Substitution map = [&](Symbol) { return x + y + z + n; };
  EXPECT_EQ(imageOf(x * y, map), (x + y + z + n) * (x + y + z + n));
  EXPECT_FALSE(imageOf(x * x * x * x * y * y * y * y, map));
}

TEST_F(Arith, ExtentAddsUnrelatedGroups) {
  const polyhedra::Minimizer extent(cubeOf({x - 1, y - x, 5 - z}));
  EXPECT_EQ(extent.least(y * 2 - z), Rational(-3));
  EXPECT_FALSE(extent.least(z));
  EXPECT_FALSE(extent.least(n));
  EXPECT_TRUE(polyhedra::Minimizer(cubeOf({x - y - 1, y - z, z - x})).isEmpty());
}

TEST_F(Arith, PositivityKnowsIntegersButProvesNothingFalse) {
  EXPECT_TRUE(polyhedra::isNonNegativeOn(x * x - x, cubeOf({x})));
  EXPECT_TRUE(polyhedra::isNonNegativeOn(y * y - x * y, cubeOf({x, y - x})));
  EXPECT_FALSE(polyhedra::isNonNegativeOn(x * x - x * 2, cubeOf({x})));
  EXPECT_FALSE(polyhedra::isNonNegativeOn(x * y, cubeOf({x})));
}

TEST_F(Arith, LinearProgramsAreExact) {
  polyhedra::LinearProgram program(2);
  for (const Term& row : {x * 3 + y - 2, x + y * 3 - 2, x, y}) program.requireNonNegative(row);
  EXPECT_EQ(program.minimize(x + y), (std::vector{Rational(1, 2), Rational(1, 2)}));
  EXPECT_FALSE(program.minimize(-x));
}

} // namespace
} // namespace tickbound
