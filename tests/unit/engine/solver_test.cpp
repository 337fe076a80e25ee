#include "tests/oracle/oracle.h"
#include "tests/unit/engine/support.h"

namespace tickbound {
namespace {

class Solving : public EngineTest {
protected:
  /// With `scale` above 1, corners are seldom whole, and some constants are those of wide types.
  Formula randomAtom(int scale) {
    Term term = pick(-6 * scale, 6 * scale);
    if (scale > 1 && pick(0, 9) == 0) term += Rational(2).pow(pick(0, 1) == 0 ? 31 : 64) * pick(-1, 1);
    for (int count = pick(1, 3); count > 0; --count) {
      Term part = Term::of(static_cast<Symbol>(pick(0, 5)));
      const int kind = pick(0, 19);
      if (kind == 0) part = plus(part - x);
      if (kind == 1) part = Term::floor(part / pick(2, 5));
      if (kind == 2) part = part * y;
      term += part * pick(-scale, scale);
    }
    return pick(0, 3) == 0 ? equal(term, 0) : atLeast(term, 0);
  }

  Formula randomFormula(int depth, int scale) {
    if (depth == 0) return randomAtom(scale);
    std::vector<Formula> parts;
    for (int count = pick(2, 3); count > 0; --count)
      parts.push_back(randomFormula(pick(0, depth - 1), scale));
    return depth % 2 == 0 ? Formula::any(parts) : Formula::all(parts);
  }

  void askInScopes(Query& query, int depth, int scale) {
    for (int count = 0; count < 3; ++count) {
      query.find(randomFormula(pick(0, 3), scale));
      if (depth == 0) continue;
      Query::Scope scope(query);
      scope.add(randomFormula(pick(0, 2), scale) && randomFormula(2, scale));
      askInScopes(query, depth - 1, scale);
    }
  }
};

TEST_F(Solving, AgreesWithZ3OnRandomFormulasInNestedScopes) {
  Oracle oracle;
  Solver audited(oracle.auditor());
  for (int count = 0; count < 300; ++count) {
    const int scale = std::array{1, 3, 12}[count % 3];
    Query query(audited, randomFormula(3, scale) && randomFormula(4, scale) && randomFormula(2, scale));
    askInScopes(query, 2, scale);
  }
  const Oracle::Tally& tally = oracle.tally();
  EXPECT_EQ(tally.faults, std::vector<std::string>());
  EXPECT_GT(tally.proofs, 1000);
  EXPECT_GT(tally.models, 1000);
  EXPECT_LT(tally.unknowns, (tally.proofs + tally.models) / 200);
}

TEST_F(Solving, TheOracleNoticesWrongAnswers) {
  Oracle oracle;
  oracle.auditor()({atLeast(x, 1)}, {std::nullopt, true});
  oracle.auditor()({atLeast(x, 1)}, {Model([](const Monomial&) { return Rational(); }), false});
  EXPECT_EQ(oracle.tally().faults.size(), 2U);
}

TEST_F(Solving, RefutesWhatHasOnlyFractionalSolutions) {
  EXPECT_TRUE(Query(solver, equal(x, y * 2) && equal(x, z * 2 + 1)).excludes({}));
  // An endless prism whose cross-section holds no whole point.
  EXPECT_TRUE(Query(solver, atLeast(x * 3 - y * 3 + z, 1) && atMost(x * 3 - y * 3 - z, 2) && equal(z, 0))
                  .excludes({}));
}

TEST_F(Solving, RefutesTwoOddNumbersInARow) {
  // As C's `%` has it, so that no equation shows the parity.
  const auto isOdd = [](const Term& value) {
    const Term half =
        Term::floor(Term::positivePart(value) / 2) - Term::floor(Term::positivePart(-value) / 2);
    return unequal(value, half * 2);
  };
  EXPECT_TRUE(Query(solver, isOdd(x) && isOdd(x + 1) && atLeast(x, y) && atLeast(y, 0)).excludes({}));
}

TEST_F(Solving, FindsWholePointsFarFromTheOrigin) {
  const Rational period = Rational(2).pow(64);
  const auto model = Query(solver, equal(x * 7, y * period + 3) && atLeast(y, 1)).find().model;
  ASSERT_TRUE(model);
  EXPECT_EQ(model->valueOf(x * 7 - y * period), 3);
  EXPECT_TRUE(model->valueOf(x).isInteger());
}

TEST_F(Solving, GivesUpOnAHardFormulaAndGoesOn) {
  // 14 pigeons in 13 holes, which takes exponentially many conflicts if `n` is 1.
  Formula crowded;
  for (Symbol first = 10; first < 24; ++first) {
    crowded = crowded && atLeast(Term::of(first), 1) && atMost(Term::of(first), 13);
    for (Symbol second = 10; second < first; ++second)
      crowded = crowded && unequal(Term::of(first), Term::of(second));
  }
  Query query(solver, crowded || equal(n, 0));
  const SatResult hard = query.find(equal(n, 1));
  EXPECT_FALSE(hard.model || hard.provedNone);
  EXPECT_TRUE(query.find(equal(n, 0)).model);
}

} // namespace
} // namespace tickbound
