#include "analyzer/support/input_error.h"
#include "bounds/checks/comparison.h"
#include "bounds/results/evaluate.h"

#include <gtest/gtest.h>

namespace tickbound::results {
namespace {

Bound boundOf(const std::string& expr, const std::vector<std::pair<std::string, std::string>>& cases = {}) {
  Bound bound;
  if (!expr.empty()) bound.formula = BoundFormula{Expression::parseValue(expr), expr};
  for (const auto& [when, value] : cases)
    bound.cases.push_back({{Expression::parseCondition(when), when}, {Expression::parseValue(value), value}});
  return bound;
}

std::string figure(const Bound& bound, const Rational& n, Side side = Side::Upper) {
  const auto value = valueAt(bound, side, {{"n", n}});
  return value ? value->toString() : "none";
}

TEST(Evaluate, IsExactOnLargeNumbersAndFractions) {
  EXPECT_EQ(figure(boundOf("1/3*n + 1/3*n + 1/3*n"), 1), "1");
  EXPECT_EQ(figure(boundOf("pow(n, 3) + 1"), 1'000'000'000), "1000000000000000000000000001");
  EXPECT_EQ(figure(boundOf("10 - n - 2*-3 + min(n, 1) + ceil(n/4)"), 5), "14");
}

TEST(Expression, IsWrittenWithTheParenthesesThatItNeeds) {
  for (const char* text :
       {"a - (b - c)", "a - b - c", "-(a*b)", "-a*b", "a/(b*c)", "a*(b + c)", "a - -b", "(a/b)/c"})
    EXPECT_EQ(Expression::parseValue(text).toString(), text);
  for (const char* text : {"(a < b || a >= 3) && b != 0", "(a < b && a >= 3) || b != 0", "1 < a"})
    EXPECT_EQ(Expression::parseCondition(text).toString(), text);
}

TEST(Evaluate, RoundsInward) {
  EXPECT_EQ(figure(boundOf("n/3"), 7, Side::Upper), "2");
  EXPECT_EQ(figure(boundOf("n/3"), 7, Side::Lower), "3");
}

TEST(Evaluate, EnclosesLogarithmsAndRoots) {
  EXPECT_EQ(figure(boundOf("log2(n)"), 1024, Side::Lower), "10");
  EXPECT_EQ(figure(boundOf("1000*log2(n)"), 1000), "9965");
  EXPECT_EQ(figure(boundOf("log2(n) + sqrt(n)"), -4), "0");
  EXPECT_EQ(figure(boundOf("sqrt(n)"), 49, Side::Lower), "7");
  EXPECT_EQ(figure(boundOf("1000*sqrt(n)"), 2), "1414");
  EXPECT_EQ(figure(boundOf("pow(n, 3/2)"), 10), "31");
}

TEST(Evaluate, GivesNoFigureRatherThanAWrongOne) {
  EXPECT_EQ(figure(boundOf("n + m"), 1), "none");
  EXPECT_EQ(figure(boundOf("1/n"), 0), "none");
  EXPECT_EQ(figure(boundOf("pow(2, n)"), 1'000'000'000), "none");
}

TEST(Evaluate, TakesTheBestCaseThatApplies) {
  const Bound bound = boundOf("2*max(0, n)", {{"n >= 5 && n != 7", "n"}, {"n > 100 || m > 0", "3"}});
  EXPECT_EQ(figure(bound, 6), "6");
  EXPECT_EQ(figure(bound, 7), "14");
  EXPECT_EQ(figure(bound, 101), "3");
}

TEST(Parse, RejectsWhatIsOutsideTheGrammar) {
  for (const char* text : {"", "2n", "1.5", "n +", "(n", "n^2", "exp(n)", "max(n)", "n < 1", "1 + (n < 1)"})
    EXPECT_THROW(Expression::parseValue(text), InputError) << text;
  EXPECT_THROW(Expression::parseValue(std::string(100'000, '(')), InputError);
  EXPECT_THROW(Expression::parseCondition("n && m"), InputError);
}

class Compare : public testing::Test {
protected:
  std::string excess(const Bound& subject, const std::string& limit, const checks::Domain& domain = {}) {
    const checks::Excess result =
        comparer_.excess(checks::Ceiling(subject), checks::Ceiling(boundOf(limit)), domain);
    if (result.witness) return toString(*result.witness);
    return result.provedNone ? "none" : "open";
  }

private:
  checks::Comparer comparer_;
};

TEST_F(Compare, ProvesLinearFacts) {
  EXPECT_EQ(excess(boundOf("max(0, n + m)"), "max(0, n) + max(0, m)"), "none");
  EXPECT_EQ(excess(boundOf("n/2 + 1/2"), "ceil(n/2)"), "none");
}

TEST_F(Compare, ProvesPolynomialFacts) {
  EXPECT_EQ(excess(boundOf("pow(max(0, n), 2)/2 + max(0, n)/2"), "n*n"), "none");
  EXPECT_EQ(excess(boundOf("max(0, n)*max(0, n - 1)"), "pow(max(0, n), 2)"), "none");
  EXPECT_EQ(excess(boundOf("pow(max(0, n), 3)/6 + pow(max(0, n), 2)/2 + max(0, n)/3"), "pow(max(0, n), 3)"),
            "none");
  EXPECT_EQ(excess(boundOf("10*max(0, n)"), "n*n + 25"), "none");
}

TEST_F(Compare, ProvesFactsOfCurves) {
  EXPECT_EQ(excess(boundOf("ceil(log2(n + 1))"), "log2(n) + 1"), "none");
  EXPECT_EQ(excess(boundOf("max(0, n)*ceil(log2(n))"), "max(0, n)*(log2(n) + 1)"), "none");
  EXPECT_EQ(excess(boundOf("floor(sqrt(n))"), "sqrt(n)"), "none");
  EXPECT_EQ(excess(boundOf("2*pow(2, max(0, n - 1)) - 1"), "pow(2, max(0, n))"), "none");
  EXPECT_NE(excess(boundOf("ceil(log2(n))"), "log2(n)"), "none");
}

TEST_F(Compare, FindsAnInputThatNoSampleHits) {
  EXPECT_EQ(excess(boundOf("max(0, 1 - max(n - 777, 777 - n))"), "0"), "n=777");
  EXPECT_EQ(excess(boundOf("14*max(0, n)"), "n*n + 48"), "n=7");
}

TEST_F(Compare, KeepsToTheDomain) {
  EXPECT_EQ(excess(boundOf("max(0, n)"), "n"), "n=-1");
  EXPECT_EQ(excess(boundOf("max(0, n)"), "255", {{"n", {0, 255}}}), "none");
  EXPECT_EQ(excess(boundOf("n"), "n*log2(n)", {{"n", {10, 10}}}), "none");
}

TEST_F(Compare, AConditionalBoundIsInfiniteElsewhere) {
  const Bound conditional = boundOf("", {{"n >= 0", "n"}});
  EXPECT_EQ(excess(conditional, "max(0, n)"), "n=-1");
  EXPECT_EQ(excess(conditional, "max(0, n)", {{"n", {0, 100}}}), "none");
}

TEST_F(Compare, NeverProvesWhatItCannotRead) { EXPECT_EQ(excess(boundOf("0"), "pow(n*n + 1, n*n)"), "open"); }

} // namespace
} // namespace tickbound::results
