#include "tests/unit/pipeline/support.h"
#include "verification/verifier.h"

namespace tickbound {
namespace {

using results::Verdict;

class Verification : public PipelineTest {
protected:
  /// The one assertion of the source.
  results::Assertion answerTo(const std::string& source) {
    frontend::FrontendRequest request;
    request.marksChecks = true;
    read(source, request);
    const verification::Verifier verifier(lowered.program, *linked.code, {}, std::nullopt, {}, {});
    return verifier.answer(verification::planQuestions(lowered.program, *linked.code, {}, {0}).at(0)).at(0);
  }
};

TEST_F(Verification, ASummaryProvesAllInputs) {
  const auto answer =
      answerTo("void f(int n) { int s = 0; for (int i = 0; i < n; i++) s += 2; assert(s != 7); }");
  EXPECT_EQ(answer.verdict, Verdict::Proved);
  EXPECT_EQ(answer.method, "summaries");
}

TEST_F(Verification, AWitnessHasTheFailingInput) {
  EXPECT_EQ(
      answerTo("void f(int n) { if (n > 0 && n < 1000) assert(n * n != 289); }").witness.choices.at(0).value,
      17);
}

TEST_F(Verification, BitVectorsProveIdentities) {
  EXPECT_EQ(answerTo("void f(int x, int y) { assert((x & y) == ~(~x | ~y)); }").verdict, Verdict::Proved);
}

TEST_F(Verification, BitVectorsFindWitnesses) {
  const auto answer =
      answerTo("void f(unsigned x, unsigned y) { assert((x ^ y) != 0x1234 || y != 0xff00); }");
  EXPECT_EQ(answer.witness.choices.at(0).value, 0x1234 ^ 0xff00);
}

} // namespace
} // namespace tickbound
