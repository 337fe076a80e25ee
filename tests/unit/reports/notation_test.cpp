#include "bounds/checks/symbolic.h"
#include "bounds/results/describe.h"
#include "bounds/results/evaluate.h"
#include "bounds/results/growth.h"
#include "bounds/results/transcription.h"

#include <random>

#include <gtest/gtest.h>

namespace tickbound::results {
namespace {

std::string nameOf(Symbol symbol) { return std::vector<std::string>{"n", "m", "end - p"}.at(symbol); }

class NotationTest : public testing::Test {
protected:
  Transcription expr{nameOf};
  Notation text{nameOf};
  Term n = Term::of(0);
  Term m = Term::of(1);
  Term size = Term::positivePart(n);
  Term logarithm = Term::curved(Curve::logarithm(2), n);

  [[nodiscard]] std::string written(const auto& subject) const { return expr.of(subject).toString(); }
  [[nodiscard]] std::string growth(const Term& term) const { return growthOf(term, text).text; }
};

TEST_F(NotationTest, WritesIntervals) {
  EXPECT_EQ(written(size * 6 + 6), "6*max(0, n) + 6");
  EXPECT_EQ(text.print(size * 6 + 6), "6|[0,n]| + 6");
  EXPECT_EQ(text.print(Term::positivePart(m - n - 1) * Rational(4, 3)), "4|[n + 1,m]|/3");
  EXPECT_EQ(text.print(Term::positivePart(-n)), "|[n,0]|");
}

TEST_F(NotationTest, PutsTheHighestDegreeFirst) {
  EXPECT_EQ(text.print(size * size * size / 6 - size / 6), "|[0,n]|^3/6 - |[0,n]|/6");
  EXPECT_EQ(written(size * size / 2 + m), "1/2*pow(max(0, n), 2) + m");
  EXPECT_EQ(written(Term(5) - n), "5 - n");
}

TEST_F(NotationTest, BracketsAnInputThatIsADifference) {
  EXPECT_EQ(text.print(Term::positivePart(Term::of(2))), "|[0,end - p]|");
  EXPECT_EQ(text.print(n - Term::of(2) * 2), "n - 2*(end - p)");
}

TEST_F(NotationTest, WritesConditionsWithoutNegativeCoefficients) {
  EXPECT_EQ(written(atLeast(n, 1) && atMost(m, 0)), "n >= 1 && m <= 0");
  EXPECT_EQ(written(unequal(m, 0) && (equal(n, 3) || less(m, n))), "m != 0 && (n == 3 || m < n)");
}

TEST_F(NotationTest, NamesASumOnceBetweenItsLimits) {
  const Formula between = atLeast(n + m, 2) && atMost(n + m, 9);
  EXPECT_EQ(text.print(between), "2 <= n + m <= 9");
  EXPECT_EQ(written(between), "n + m >= 2 && n + m <= 9");
  EXPECT_EQ(text.print(atLeast(n + m, 9) || atMost(n + m, 2)), "n + m >= 9 || n + m <= 2");
  EXPECT_EQ(text.print(atLeast(n, 2) && atMost(n, 9)), "n >= 2 && n <= 9");
}

TEST_F(NotationTest, GrowthKeepsTheLeadingProducts) {
  EXPECT_EQ(growth(7), "O(1)");
  EXPECT_EQ(growth(size * size + Term::positivePart(n - 1) + m), "O(n^2 + m)");
  EXPECT_EQ(growth(size * Term::positivePart(m) + m), "O(m*n)");
  EXPECT_EQ(growth(Term::positivePart(n - m + 1)), "O(n - m)");
  EXPECT_EQ(growth(Term::positivePart(n - m) + Term::positivePart(n + m)), "O(m + n)");
}

Term randomTerm(std::mt19937& dice, int depth) {
  const auto roll = [&](unsigned sides) { return static_cast<long>(dice() % sides); };
  if (depth == 0)
    return Term::of(static_cast<Symbol>(roll(2))) * Rational(roll(7) - 3, roll(3) + 1) +
           Rational(roll(5) - 2);
  const Term a = randomTerm(dice, depth - 1);
  const Term b = randomTerm(dice, depth - 1);
  const std::vector<Term> ways{a + b, a * b, Term::positivePart(a) - b, Term::floor(a) * 2};
  return ways.at(static_cast<std::size_t>(roll(4)));
}

TEST_F(NotationTest, GrowthNamesCurves) {
  const Term exponential = Term::curved(Curve::exponential(2), n - 1);
  EXPECT_EQ(growth(size * logarithm + size), "O(n log n)");
  EXPECT_EQ(growth(Term::curved(Curve::root(2), n) + logarithm), "O(sqrt(n))");
  EXPECT_EQ(growth(Term::curved(Curve::exponential(3), logarithm)), "O(n^1.585)");
  EXPECT_EQ(growth(exponential + size * size), "O(2^n)");
  EXPECT_EQ(growthOf(logarithm, text).degree, 1U);
  EXPECT_EQ(growthOf(size * logarithm, text).degree, 2U);
  EXPECT_EQ(growthOf(exponential, text).degree, std::nullopt);
}

TEST_F(NotationTest, PrintedCurvesHaveTheirValues) {
  for (const Curve& curve : {Curve::logarithm(2), Curve::logarithm(10), Curve::root(2), Curve::root(3),
                             Curve::power({317, 200}), Curve::exponential(3)})
    for (const Term& argument : {n, (n + 1) / 2})
      for (const int value : {-3, 0, 2, 3, 8, 27, 63, 64, 99, 100, 199}) {
        const Term term = Term::curved(curve, argument);
        ASSERT_TRUE(Expression::parseValue(written(term)) == expr.of(term)) << written(term);
        const auto printed = evaluate(expr.of(term), {{"n", value}});
        const Rational exact = term.evaluate([&](Symbol) { return Rational(value); });
        ASSERT_TRUE(printed) << written(term);
        EXPECT_TRUE(printed->low <= exact && exact <= printed->high && printed->high - printed->low <= 1)
            << written(term) << " at " << value;
      }
}

TEST_F(NotationTest, WhatIsPrintedReadsBackWithTheSameValue) {
  checks::Translation translation;
  translation.symbolOf("n");
  translation.symbolOf("m");
  for (unsigned seed = 0; seed < 300; ++seed) {
    std::mt19937 dice(seed);
    const Term term = randomTerm(dice, 2);
    const Formula condition = atLeast(term, 1) || unequal(randomTerm(dice, 1), 0);
    ASSERT_TRUE(Expression::parseValue(written(term)) == expr.of(term)) << written(term);
    ASSERT_TRUE(Expression::parseCondition(written(condition)) == expr.of(condition)) << written(condition);
    const auto termRead = translation.term(expr.of(term));
    const auto conditionRead = translation.formula(expr.of(condition));
    ASSERT_TRUE(termRead && conditionRead) << written(term);
    for (int point = 0; point < 25; ++point) {
      const auto valueOf = [point](Symbol symbol) {
        return Rational((symbol == 0 ? point / 5 : point % 5) - 2);
      };
      ASSERT_TRUE(termRead->evaluate(valueOf) == term.evaluate(valueOf)) << written(term);
      ASSERT_EQ(conditionRead->holds(valueOf), condition.holds(valueOf)) << written(condition);
    }
  }
}

TEST(Describe, GivesEachInputAnIdOfItsOwn) {
  Program program;
  const auto add = [&](const std::string& name, bool isGlobal) {
    Variable variable;
    variable.name = variable.source = name;
    variable.isGlobal = isGlobal;
    return program.addVariable(variable);
  };
  program.procedures.emplace_back().parameters = {add("y", false)};
  const Term hidden = Term::of(add("y", true));
  const Term first = Term::of(add("count", true));
  bounds::FunctionBounds bounds;
  bounds.peak.upper.formula = hidden + first + Term::of(add("count", true));
  const Function function = describe(program, 0, bounds);
  EXPECT_EQ(function.worstCase().formula->expr.toString(), "global_y + count + count_2");
  ASSERT_EQ(function.inputs.size(), 3U);
  EXPECT_EQ(function.inputs[0].source, "y");
}

} // namespace
} // namespace tickbound::results
