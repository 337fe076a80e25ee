#include "analyzer/envelope/envelope.h"
#include "analyzer/envelope/fit.h"
#include "tests/unit/engine/support.h"

namespace tickbound {
namespace {

class Envelopes : public EngineTest {
protected:
  /// z and the symbols after n are no inputs.
  std::optional<Term> boundOn(const Term& target, const Formula& formula) {
    return envelope::envelopeOf(
               solver, formula, target, [](Symbol symbol) { return symbol != zId && symbol <= nId; },
               envelope::KnownSign::None)
        .formula;
  }
};

TEST_F(Envelopes, HaveTheSimplestTightForm) {
  EXPECT_EQ(boundOn(z * 6 + 6, equal(z, plus(n))), plus(n) * 6 + 6);
  EXPECT_EQ(boundOn(z, equal(z, plus(y - x) + plus(n) * 2)), plus(y - x) + plus(n) * 2);
  EXPECT_EQ(boundOn(-z, atLeast(z * 3, n) && atLeast(z, 0)), -plus(n) / 3);
}

TEST_F(Envelopes, HaveNoFormulaWhereThereIsNoBound) {
  EXPECT_FALSE(boundOn(z, atMost(z, n) || less(n, 0)));
  EXPECT_FALSE(boundOn(z * n, atLeast(z, 0)));
}

TEST_F(Envelopes, MaximizePolynomialsOverHiddenSymbols) {
  const Term sum = Term::of(nId + 1);
  const auto bound =
      boundOn(sum, equal(sum * 2, z * n * 2 - z * (z - 1)) && atLeast(z, 0) && atMost(z, plus(n)));
  ASSERT_TRUE(bound);
  for (int input = -3; input < 12; ++input)
    EXPECT_EQ(bound->substitute(nId, input), Term(std::max(input, 0) * (input + 1) / 2));
}

TEST_F(Envelopes, CopeWithManyIndependentParts) {
  Formula parts;
  Term total;
  Term expected;
  for (Symbol input = 0; input < 9; ++input) {
    const Term part = Term::of(100 + input);
    parts = parts && equal(part, plus(Term::of(input)));
    total += part;
    expected += plus(Term::of(input));
  }
  EXPECT_EQ(envelope::envelopeOf(
                solver, parts, total, [](Symbol symbol) { return symbol < 100; }, envelope::KnownSign::None)
                .formula,
            expected);
}

TEST_F(Envelopes, FitsLieAboveRandomPieces) {
  for (int trial = 0; trial < 40; ++trial) {
    std::vector<envelope::Piece> pieces;
    while (pieces.size() < 3) {
      const auto affine = [this] { return randomTerm().substitute(zId, 0); };
      envelope::Piece piece{{Constraint::nonNegative(affine()), Constraint::nonNegative(affine())}, affine()};
      if (trial % 2 == 0) piece.value = *piece.value * affine();
      if (!polyhedra::generatorsOf(piece.region).empty()) pieces.push_back(std::move(piece));
    }
    const Term bound = envelope::fitAbove(envelope::essentialPieces(pieces));
    for (const int xValue : {-900, -5, -2, -1, 0, 1, 2, 3, 7, 1000})
      for (const int yValue : {-700, -4, -2, -1, 0, 1, 2, 3, 6, 1100}) {
        const auto at = [&](Symbol symbol) { return Rational(symbol == xId ? xValue : yValue); };
        for (const auto& [region, value] : pieces)
          ASSERT_TRUE(!Formula::all(region).holds(at) || bound.evaluate(at) >= value->evaluate(at))
              << bound << " against " << *value;
      }
  }
}

} // namespace
} // namespace tickbound
