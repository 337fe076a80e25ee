#include "analyzer/summary/iteration/domains.h"
#include "analyzer/summary/iteration/star.h"
#include "tests/unit/engine/support.h"

namespace tickbound {
namespace {

class Star : public EngineTest {
protected:
  summary::Closure close(const summary::Transition& body) { return summary::star(solver, body, hints); }
  /// `while (condition) body`
  summary::Transition loop(const Formula& condition, const summary::Transition& body) {
    return close(summary::Transition::assume(condition).then(body))
        .turns.then(summary::Transition::assume(!condition));
  }

  summary::LoopHints hints{{}, [](Symbol) { return std::nullopt; }};
};

TEST_F(Star, CoversEveryUnrolling) {
  for (int trial = 0; trial < 40; ++trial) {
    summary::Transition body = randomStep();
    if (trial % 2 == 0) body = summary::either(body, randomStep());
    const summary::Transition closure = close(body).turns;
    summary::Transition unrolled;
    for (int turns = 0; turns <= 4; ++turns, unrolled = unrolled.then(body))
      ASSERT_TRUE(covers(closure, unrolled)) << turns << " turns of " << body.toString();
  }
  EXPECT_GT(runsCompared, 2000);
}

TEST_F(Star, SolvesStratifiedRecurrences) {
  const summary::Transition run =
      step({}, {{xId, 0}, {yId, 0}}).then(loop(less(x, 10), step({}, {{xId, x + 1}, {yId, y + x}})));
  const summary::Transition exact = summary::simplified(run.restricted(equal(run.after(x), 10)));
  EXPECT_TRUE(entails(run.guard(), equal(run.after(x), 10)));
  EXPECT_TRUE(entails(exact.guard(), equal(exact.after(y), 45)));
}

TEST_F(Star, FindsPotentialsAmongIntervalTerms) {
  const summary::Transition drain =
      loop(greater(y, 0), summary::Transition::assign(yId, y - 1).then(tick(1)));
  const summary::Transition run =
      loop(greater(x, 0), summary::Transition::assign(xId, x - 1)
                              .then(summary::either(summary::Transition::assign(yId, y + 1), drain)));
  EXPECT_TRUE(entails(run.guard(), atMost(run.costChange(), plus(x) + plus(y))));
}

TEST_F(Star, SplitsOnAConditionThatNeverChanges) {
  const summary::Transition move =
      summary::either(step(greater(z, 0), {{xId, x + 1}}), step(atMost(z, 0), {{xId, x - 1}}));
  const summary::Transition run = loop(greater(x, 0) && less(x, n), move.then(tick(1)));
  EXPECT_TRUE(entails(run.guard(), atMost(run.costChange(), plus(n))));
}

TEST_F(Star, ProvesTerminationOnlyWhereItHolds) {
  EXPECT_TRUE(close(step(greater(x, 0), {{xId, x + y}, {yId, y - 1}})).ends);
  EXPECT_TRUE(close(summary::either(step(greater(y, 0), {{yId, y - 1}}),
                                    step(greater(x, 0), {{xId, x - 1}, {yId, n}})))
                  .ends);
  EXPECT_TRUE(close(step(greater(x, 0), {{xId, 10 - x * 2}})).ends);
  EXPECT_FALSE(close(step(greater(x, 0), {{xId, x + y}})).ends);
  EXPECT_FALSE(close(step(unequal(x, 0), {{xId, x - 1}})).ends);
  EXPECT_FALSE(close(step(greater(x, 0), {{xId, x * 2}})).ends);
  EXPECT_FALSE(close(step(greater(x, 0), {{xId, 9 - x * 2}})).ends);
}

TEST_F(Star, WideningKeepsOnlyTheLawsThatStillHold) {
  summary::LoopBody first(solver, step(greater(x, 0), {{xId, x - 1}}).then(tick(1)), hints);
  summary::LoopBody second(
      solver, summary::either(first.turn(), step(greater(x, 1), {{xId, x - 2}}).then(tick(2))), hints);
  summary::Abstraction abstraction = summary::abstractInductively(first);
  EXPECT_FALSE(abstraction.widen(first));
  EXPECT_TRUE(abstraction.widen(second));
  EXPECT_FALSE(abstraction.widen(second));
  EXPECT_TRUE(covers(abstraction.close(), second.turn().then(second.turn())));
}

} // namespace
} // namespace tickbound
