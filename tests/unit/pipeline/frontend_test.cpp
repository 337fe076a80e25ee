#include "analyzer/frontend/commands/flags.h"
#include "tests/unit/pipeline/support.h"

namespace tickbound {
namespace {

using code::Op;

class Frontend : public PipelineTest {
protected:
  [[nodiscard]] std::vector<code::Instruction> instructionsOf(const std::string& function, Op op) const {
    std::vector<code::Instruction> found;
    forEachInstruction(module.functions.at(functionNamed(function)),
                       [&](const code::Instruction& instruction) {
                         if (instruction.op == op) found.push_back(instruction);
                       });
    return found;
  }
};

TEST_F(Frontend, OnlyUnsignedArithmeticWraps) {
  read("int s(int a) { return a + 1; } unsigned u(unsigned a) { return a + 1; }");
  EXPECT_EQ(instructionsOf("s", Op::Add).at(0).amount, 0);
  EXPECT_EQ(instructionsOf("u", Op::Add).at(0).amount, 1);
}

TEST_F(Frontend, PointersAdvanceByTheTargetsSizes) {
  frontend::FrontendRequest request;
  request.compilerFlags = {"--target=msp430"};
  read("int* next(int* p) { return p - 1; }", request);
  EXPECT_EQ(instructionsOf("next", Op::Advance).at(0).amount, -2);
}

TEST_F(Frontend, AnUnevaluatedOperandLeavesNoCall) {
  read("int g(void); int f(void) { return sizeof g() + g(); }");
  EXPECT_EQ(instructionsOf("f", Op::Call).size(), 1U);
}

TEST_F(Frontend, ABackwardJumpIsALoop) {
  read("void f(int n) { again: if (n--) goto again; goto out; out:; }");
  EXPECT_EQ(instructionsOf("f", Op::Turn).size(), 1U);
}

TEST_F(Frontend, AnUnknownAttributeGivesUnknownCode) {
  read("__attribute__((mystery)) void f(void) {} __attribute__((cold)) void g(void) {}");
  EXPECT_FALSE(instructionsOf("f", Op::UnknownCode).empty());
  EXPECT_TRUE(instructionsOf("g", Op::UnknownCode).empty());
}

TEST_F(Frontend, ASyntaxErrorNamesItsLine) {
  read("int a;\nint b = ;");
  EXPECT_EQ(lowered.errors.at(0).place.line, 2U);
}

TEST(Flags, AreSortedByWhatTheyChange) {
  const frontend::SortedFlags flags =
      frontend::sortFlags({"-Wall", "-fwrapv", "-g", "-funsigned-bitfields"}, {});
  EXPECT_EQ(flags.kept, std::vector<std::string>{"-fwrapv"});
  EXPECT_EQ(flags.unhonoured, std::vector<std::string>{"-funsigned-bitfields"});
}

} // namespace
} // namespace tickbound
