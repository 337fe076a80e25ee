#include "analyzer/smt/linearization.h"
#include "analyzer/smt/nonlinear.h"
#include "analyzer/smt/projection.h"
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

  /// Holds each model against its formula, and each refutation against Z3 with true products, which knows
  /// nothing of `linearFacts`.
  void askInScopes(Query& query, std::vector<Formula> conjuncts, int depth, int scale) {
    for (int count = 0; count < 3; ++count) {
      conjuncts.push_back(randomFormula(pick(0, 3), scale));
      const SatResult answer = query.find(conjuncts.back());
      const Formula whole = Formula::all(conjuncts);
      EXPECT_TRUE(!answer.model || implicant(whole, *answer.model)) << whole.toString();
      if (answer.provedNone) {
        const SatResult expected = oracle.check(conjuncts, 30'000);
        EXPECT_FALSE(expected.model) << whole.toString();
        confirmed += expected.provedNone ? 1 : 0;
      }
      conjuncts.back() = randomFormula(pick(0, 2), scale) && randomFormula(2, scale);
      if (depth > 0) {
        Query::Scope scope(query);
        scope.add(conjuncts.back());
        askInScopes(query, conjuncts, depth - 1, scale);
      }
      conjuncts.pop_back();
    }
  }

  void askRandomly(Solver& asked, int formulas) {
    for (int count = 0; count < formulas; ++count) {
      const int scale = std::array{1, 3, 12}[count % 3];
      Query query(asked, randomFormula(3, scale) && randomFormula(4, scale) && randomFormula(2, scale));
      askInScopes(query, {query.formula()}, 2, scale);
    }
  }

  Z3Session oracle{Z3Session::Products::Exact};
  int confirmed = 0;
};

/// A first tier that always gives one answer.
class Stubborn : public FirstTier {
public:
  explicit Stubborn(Answer answer) : answer_(answer) {}
  void add(const Formula& /*formula*/) override {}
  void push() override {}
  void pop() override {}
  Answer decide(long /*steps*/) override { return answer_; }
  Model model() override { throw std::logic_error("it has no model"); }
  [[nodiscard]] long atoms() const override { return 0; }
  [[nodiscard]] long work() const override { return 0; }

private:
  Answer answer_;
};

Solver::FirstTiers always(FirstTier::Answer answer) {
  return [answer] { return std::make_unique<Stubborn>(answer); };
}

TEST_F(Solving, AgreesWithZ3OnRandomFormulasInNestedScopes) {
  askRandomly(solver, 200);
  const SolverStatistics& counts = solver.statistics();
  EXPECT_GT(confirmed, 1000);
  EXPECT_GT(counts.satisfiable, 1000);
  EXPECT_LT(counts.toZ3, (counts.refuted + counts.satisfiable) / 100);
}

TEST_F(Solving, Z3AloneKeepsToScopes) {
  Solver alone({.usesZ3Alone = true});
  askRandomly(alone, 15);
  EXPECT_GT(confirmed, 50);
  EXPECT_GT(alone.statistics().satisfiable, 50);
}

TEST_F(Solving, Z3TakesWhatTheFirstTierGivesUpOn) {
  Solver tiered({}, {}, always(FirstTier::Answer::Unknown));
  Query query(tiered, equal(x, y * 2) && atLeast(y, 3) && atMost(x, 7));
  EXPECT_TRUE(query.entails(equal(x, 6)));
  EXPECT_EQ(query.find().model.value().valueOf(y), 3);
  EXPECT_EQ(tiered.statistics().toZ3, 2);
}

TEST_F(Solving, CertifyingCatchesAWrongFirstTier) {
  Solver trusting({}, {}, always(FirstTier::Answer::Unsatisfiable));
  EXPECT_TRUE(Query(trusting, atLeast(x, 1)).entails(atLeast(x, 2)));
  Solver certifying({.certifies = true}, {}, always(FirstTier::Answer::Unsatisfiable));
  EXPECT_TRUE(Query(certifying, atLeast(x, 2)).entails(atLeast(x, 1)));
  EXPECT_THROW(Query(certifying, atLeast(x, 1)).entails(atLeast(x, 2)), std::logic_error);
}

/// Certification takes these facts for granted.
TEST_F(Solving, LinearFactsHoldOfTrueValues) {
  std::vector<Term> terms{x * y, x * x, x * x * y, plus(x) * y};
  for (const Curve& curve :
       {Curve::logarithm(2), Curve::logarithm({161, 100}), Curve::root(2), Curve::root(3),
        Curve::power({3, 2}), Curve::exponential(2), Curve::exponential({81, 50})})
    terms.insert(terms.end(), {Term::curved(curve, x), Term::curved(curve, x / 3 + y)});
  for (const Term& term : terms)
    for (const Summand& summand : term.summands())
      for (int first = -20; first <= 40; ++first)
        for (const int second : {-3, -1, 0, 1, 2, 9})
          ASSERT_TRUE(linearFacts(summand.monomial).holds([&](Symbol symbol) {
            return symbol == xId ? first : second;
          })) << term
              << " at " << first << ", " << second;
}

TEST_F(Solving, FindsTrueValuesOfProducts) {
  EXPECT_EQ(findExact(solver, equal(x * y, 91) && greater(x, y) && greater(y, 1)).model.value().valueOf(x),
            13);
  EXPECT_TRUE(findExact(solver, less(x * x + y * y, x * y * 2)).provedNone);
}

TEST_F(Solving, DecidesBitwiseFacts) {
  const auto isByte = [](const Term& value) { return atLeast(value, -128) && atMost(value, 127); };
  const Formula bytes = isByte(x) && isByte(y) && isByte(z) && isByte(n);
  const std::vector<BitwiseFact> facts{{BitwiseOp::Xor, zId, x, y}, {BitwiseOp::Xor, nId, z, y}};
  EXPECT_TRUE(solver.findWithBits(bytes && unequal(n, x), facts, 11).provedNone);
  EXPECT_EQ(solver.findWithBits(bytes && equal(x, 5) && equal(z, -2), facts, 11).model.value().valueOf(y),
            -5);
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
