#include "analyzer/summary/transitions/tensor.h"
#include "tests/unit/engine/support.h"

namespace tickbound {
namespace {

using Transitions = EngineTest;
constexpr int trials = 25;

TEST_F(Transitions, FormASemiring) {
  for (int trial = 0; trial < trials; ++trial) {
    const std::array steps{randomStep(), randomStep(), randomStep()};
    const auto& [a, b, c] = steps;
    EXPECT_TRUE(areEquivalent(a.then(b).then(c), a.then(b.then(c))));
    EXPECT_TRUE(
        areEquivalent(summary::either(summary::either(a, b), c), summary::either(c, summary::either(b, a))));
    EXPECT_TRUE(areEquivalent(a.then(summary::either(b, c)), summary::either(a.then(b), a.then(c))));
    EXPECT_TRUE(areEquivalent(summary::either(a, b).then(c), summary::either(a.then(c), b.then(c))));
    EXPECT_TRUE(areEquivalent(
        summary::either(summary::Transition().then(a), summary::Transition::none().then(b)), a));
    EXPECT_TRUE(
        areEquivalent(summary::simplified(summary::either(a, b).then(c)), summary::either(a, b).then(c)));
  }
  EXPECT_GT(runsCompared, 100 * trials);
}

TEST_F(Transitions, ObeyTheTensorLaws) {
  for (int trial = 0; trial < trials; ++trial) {
    const std::array steps{randomStep(), randomStep(), randomStep(), randomStep(), randomStep()};
    const auto& [a, b, c, d, inner] = steps;
    EXPECT_TRUE(areEquivalent(summary::transposed(summary::transposed(a)), a));
    EXPECT_TRUE(
        areEquivalent(summary::transposed(a.then(b)), summary::transposed(b).then(summary::transposed(a))));
    EXPECT_TRUE(areEquivalent(summary::detensored(inner, summary::coupled(a, b)), a.then(inner).then(b)));
    EXPECT_TRUE(areEquivalent(summary::detensored(inner, summary::coupled(a, b).then(summary::coupled(c, d))),
                              a.then(c).then(inner).then(d).then(b)));
    EXPECT_TRUE(areEquivalent(
        summary::detensored(inner, summary::either(summary::coupled(a, b), summary::coupled(c, d))),
        summary::either(a.then(inner).then(b), c.then(inner).then(d))));
  }
  EXPECT_GT(runsCompared, 40 * trials);
}

TEST_F(Transitions, ComparisonTellsThemApart) {
  EXPECT_FALSE(
      areEquivalent(summary::Transition::assign(xId, x + 1), summary::Transition::assign(xId, x + 2)));
  EXPECT_FALSE(areEquivalent(tick(1), summary::either(tick(1), tick(2)).restricted(atLeast(x, 0))));
}

TEST_F(Transitions, LocalsSurviveAnInnerActivation) {
  const auto isLocal = [](Symbol symbol) { return symbol == zId; };
  const summary::Transition saveAndRestore = summary::projectedTensor(
      summary::coupled(step({}, {{zId, x}, {xId, 0}}), summary::Transition::assign(xId, x + z)), isLocal);
  const summary::Transition twice =
      summary::detensored(summary::Transition::assign(xId, x + 5), saveAndRestore.then(saveAndRestore));
  EXPECT_TRUE(areEquivalent(twice, summary::Transition::assign(xId, x + 5)));
}

TEST_F(Transitions, FreeChoicesInARowStaySmall) {
  summary::Transition row;
  for (int count = 0; count < 40; ++count) row = summary::either(row.then(tick(1)), row.then(tick(3)));
  EXPECT_LE(row.guard().atomCount(), 80U);
  EXPECT_TRUE(entails(row.guard(), atLeast(row.costChange(), 40) && atMost(row.costChange(), 120)));
}

TEST_F(Transitions, DropAHiddenSymbolThatNoWayLimitsTwice) {
  const Term free = Term::of(summary::symbols::hidden(0));
  const Formula onOneWay = atLeast(free, x) && atMost(free, y);
  const Formula onTwoWays = (atLeast(free, x) && atLeast(z, 0)) || (atMost(free, y) && atLeast(z, 5));
  EXPECT_EQ(summary::simplified({onTwoWays, {}, 1}).hiddenCount(), 0);
  EXPECT_TRUE(entails(summary::simplified({onOneWay, {}, 1}).guard(), atMost(x, y)));
  // Both sides have the same part, and so it lies twice on one way.
  const Formula twice = (onTwoWays || atLeast(n, 9)) && ((onTwoWays && atLeast(n, 1)) || atLeast(n, 7));
  EXPECT_EQ(summary::simplified({twice, {}, 1}).hiddenCount(), 1);
}

} // namespace
} // namespace tickbound
