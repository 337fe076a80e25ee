#include "analyzer/smt/linearization.h"
#include "analyzer/smt/projection.h"
#include "analyzer/smt/template_polyhedron.h"
#include "tests/unit/engine/support.h"

namespace tickbound {
namespace {

using Logic = EngineTest;

TEST_F(Logic, SolverKnowsPositivePartsFloorsAndSignsOfProducts) {
  EXPECT_TRUE(entails({}, equal(plus(x) - plus(-x), x)));
  EXPECT_TRUE(entails(atLeast(x, 1), less(Term::floor(x / 2), x)));
  EXPECT_TRUE(entails(atLeast(x, 1) && atLeast(y, 1), atLeast(x * y, x)));
  EXPECT_FALSE(entails(atLeast(x, 1), atLeast(x * y, y)));
}

TEST_F(Logic, CurvesMeetTheirLinearFacts) {
  for (const Curve& curve : {Curve::logarithm(2), Curve::logarithm({10, 9}), Curve::root(2), Curve::root(3),
                             Curve::power({3, 2}), Curve::exponential(2), Curve::exponential({3, 2})}) {
    const Formula facts = linearFacts(Term::curved(curve, x / 3).summands().front().monomial);
    for (int value = -5; value < 200; ++value)
      EXPECT_TRUE(facts.holds([&](Symbol) { return Rational(value); }))
          << facts.toString() << " at " << value;
  }
}

TEST_F(Logic, ConvexHullIsTheLeastPolyhedron) {
  Query query(solver,
              (equal(x, 0) && equal(y, 0)) || (equal(x, 4) && equal(y, 2)) || (equal(x, 0) && equal(y, 2)));
  const Formula hull = Formula::all(atCoordinates(convexHull(query, {x, y}).value(), {x, y}));
  const Formula triangle = atLeast(x, 0) && atMost(y, 2) && atMost(x, y * 2);
  EXPECT_TRUE(entails(hull, triangle));
  EXPECT_TRUE(entails(triangle, hull));
}

TEST_F(Logic, AffineHullFindsWhatBranchesShare) {
  Query query(solver, (equal(x, n + 1) && equal(y, -1)) || (equal(x, n + 3) && equal(y, -3)));
  const std::vector<Term> equations = affineHull(query, {x, y, n});
  ASSERT_EQ(equations.size(), 1U);
  EXPECT_EQ(Constraint::zero(atCoordinates(equations.front(), {x, y, n})), Constraint::zero(x + y - n));
}

TEST_F(Logic, ProjectionKeepsWhatPassesThroughASymbol) {
  const Cube cube{Constraint::nonNegative(z - x), Constraint::nonNegative(y - z - 2)};
  EXPECT_EQ(projectOnto(cube, [](Symbol symbol) { return symbol != zId; }),
            Cube{Constraint::nonNegative(y - x - 2)});
}

TEST_F(Logic, ProjectionOfALongSumIsExact) {
  Cube cube{Constraint::nonNegative(z - y), Constraint::nonNegative(n - z), Constraint::nonNegative(z),
            Constraint::nonNegative(9 - z)};
  Term sum;
  for (Symbol part = 10; part < 110; ++part) {
    cube.insert(cube.end(),
                {Constraint::nonNegative(Term::of(part) - 1), Constraint::nonNegative(3 - Term::of(part))});
    sum += Term::of(part);
  }
  cube.push_back(Constraint::zero(x - sum));
  const Formula shadow =
      Formula::all(projectOnto(cube, [](Symbol symbol) { return symbol < 10 && symbol != zId; }));
  const Formula exact = atLeast(x, 100) && atMost(x, 300) && atMost(y, n) && atMost(y, 9) && atLeast(n, 0);
  EXPECT_TRUE(entails(shadow, exact));
  EXPECT_TRUE(entails(exact, shadow));
}

TEST_F(Logic, IntervalsCoverAllBranches) {
  Query query(solver, (equal(x, 3) && atLeast(y, x)) || (equal(x, -2) && equal(y, 7)));
  const std::vector<Interval> intervals = intervalsOf(query, {x, y});
  EXPECT_EQ(intervals[0].low, Rational(-2));
  EXPECT_EQ(intervals[0].high, Rational(3));
  EXPECT_EQ(intervals[1].low, Rational(3));
  EXPECT_FALSE(intervals[1].high);
}

TEST_F(Logic, ASpentBudgetNeverGivesAPartialHull) {
  const Formula points = equal(x, 1) || equal(x, 5) || equal(x, 9) || equal(x, -7);
  int failures = 0;
  for (long units = 0; units < 25; ++units) {
    std::optional<Cube> hull;
    TemplatePolyhedron limits(axes(1), false);
    {
      const Budget::Share share(solver.budget(), {"test", units});
      Query query(solver, points);
      hull = convexHull(query, {x});
    }
    {
      const Budget::Share share(solver.budget(), {"test", units});
      Query query(solver, points);
      limits.cover(query, {x});
    }
    failures += hull ? 0 : 1;
    EXPECT_TRUE(entails(points, Formula::all(atCoordinates(hull.value_or(Cube{}), {x}))));
    EXPECT_TRUE(entails(points, Formula::all(atCoordinates(limits.constraints(), {x}))));
  }
  EXPECT_GT(failures, 1);
  EXPECT_LT(failures, 25);
}

} // namespace
} // namespace tickbound
