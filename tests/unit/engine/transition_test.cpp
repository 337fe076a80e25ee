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
    EXPECT_TRUE(areEquivalent(either(either(a, b), c), either(c, either(b, a))));
    EXPECT_TRUE(areEquivalent(a.then(either(b, c)), either(a.then(b), a.then(c))));
    EXPECT_TRUE(areEquivalent(either(a, b).then(c), either(a.then(c), b.then(c))));
    EXPECT_TRUE(areEquivalent(either(Transition().then(a), Transition::none().then(b)), a));
    EXPECT_TRUE(areEquivalent(simplified(either(a, b).then(c)), either(a, b).then(c)));
  }
  EXPECT_GT(runsCompared, 100 * trials);
}

TEST_F(Transitions, ObeyTheTensorLaws) {
  for (int trial = 0; trial < trials; ++trial) {
    const std::array steps{randomStep(), randomStep(), randomStep(), randomStep(), randomStep()};
    const auto& [a, b, c, d, inner] = steps;
    EXPECT_TRUE(areEquivalent(transposed(transposed(a)), a));
    EXPECT_TRUE(areEquivalent(transposed(a.then(b)), transposed(b).then(transposed(a))));
    EXPECT_TRUE(areEquivalent(detensored(inner, coupled(a, b)), a.then(inner).then(b)));
    EXPECT_TRUE(areEquivalent(detensored(inner, coupled(a, b).then(coupled(c, d))),
                              a.then(c).then(inner).then(d).then(b)));
    EXPECT_TRUE(areEquivalent(detensored(inner, either(coupled(a, b), coupled(c, d))),
                              either(a.then(inner).then(b), c.then(inner).then(d))));
  }
  EXPECT_GT(runsCompared, 40 * trials);
}

TEST_F(Transitions, ComparisonTellsThemApart) {
  EXPECT_FALSE(areEquivalent(Transition::assign(xId, x + 1), Transition::assign(xId, x + 2)));
  EXPECT_FALSE(areEquivalent(tick(1), either(tick(1), tick(2)).restricted(atLeast(x, 0))));
}

TEST_F(Transitions, LocalsSurviveAnInnerActivation) {
  const auto isLocal = [](Symbol symbol) { return symbol == zId; };
  const Transition saveAndRestore =
      projectedTensor(coupled(step({}, {{zId, x}, {xId, 0}}), Transition::assign(xId, x + z)), isLocal);
  const Transition twice = detensored(Transition::assign(xId, x + 5), saveAndRestore.then(saveAndRestore));
  EXPECT_TRUE(areEquivalent(twice, Transition::assign(xId, x + 5)));
}

TEST_F(Transitions, FreeChoicesInARowStaySmall) {
  Transition row;
  for (int count = 0; count < 40; ++count) row = either(row.then(tick(1)), row.then(tick(3)));
  EXPECT_LE(row.guard().atomCount(), 80U);
  EXPECT_TRUE(entails(row.guard(), atLeast(row.costChange(), 40) && atMost(row.costChange(), 120)));
}

} // namespace
} // namespace tickbound
