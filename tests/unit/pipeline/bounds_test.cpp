#include "analyzer/summary/interprocedural/summaries.h"
#include "bounds/extractor.h"
#include "driver/batches/whole_program.h"
#include "tests/unit/pipeline/support.h"

namespace tickbound {
namespace {

class Extraction : public PipelineTest {
protected:
  /// Of `f`, under `ticks`.
  bounds::FunctionBounds boundsOf(const std::string& source) {
    read(source);
    instrument(lowered.program, {});
    const driver::WholeProgram whole(lowered.program);
    summary::Summaries summaries(solver, whole.sliced(), std::nullopt);
    const ProcedureId id = procedureNamed("f");
    n = Term::of(lowered.program.procedures.at(id).parameters.at(0));
    return bounds::Extractor(solver, whole.sliced(), whole.sliced().procedures[id])
        .costBounds(summaries.factsOf(id).summary);
  }

  Solver solver;
  /// The first parameter.
  Term n;
};

TEST_F(Extraction, BranchesGiveABand) {
  const auto found = boundsOf("void f(int n) { for (int i = 0; i < n; i++) tick(nondet() ? 2 : 3); }");
  EXPECT_EQ(found.final.lower.formula, Term::positivePart(n) * 2);
  EXPECT_EQ(found.peak.upper.formula, Term::positivePart(n) * 3);
}

TEST_F(Extraction, ThePeakOutlastsARelease) {
  const auto found = boundsOf("void f(int n) { tick(5); tick(-4); }");
  EXPECT_EQ(found.final.upper.formula, Term(1));
  EXPECT_EQ(found.peak.lower.formula, Term(5));
}

TEST_F(Extraction, AnEndlessRunHasNoWorstCase) {
  const auto found = boundsOf("void f(int n) { for (;;) tick(1); }");
  EXPECT_TRUE(found.neverReturns);
  EXPECT_FALSE(found.peak.upper.formula);
}

TEST_F(Extraction, ACaseCoversOnlyTheInputsThatEnd) {
  const bounds::Bound worst = boundsOf("void f(int n) { for (; n != 0; n--) tick(1); }").peak.upper;
  const auto covers = [&](int value) {
    return std::ranges::any_of(
        worst.cases, [&](const bounds::Case& one) { return one.when.holds([&](Symbol) { return value; }); });
  };
  EXPECT_FALSE(worst.formula);
  EXPECT_TRUE(covers(7));
  EXPECT_FALSE(covers(-1));
}

} // namespace
} // namespace tickbound
