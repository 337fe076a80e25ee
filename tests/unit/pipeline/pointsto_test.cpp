#include "analyzer/pointsto/analysis.h"
#include "analyzer/pointsto/listing.h"
#include "tests/unit/pipeline/support.h"

namespace tickbound {
namespace {

class PointsTo : public PipelineTest {
protected:
  /// The lines on `f` that start with the word.
  std::string factsOn(const std::string& source, const std::string& word) {
    read(source);
    pointsto::Analysis analysis(module);
    const pointsto::InstanceId id = analysis.instanceFor(functionNamed("f"));
    std::istringstream lines(pointsto::listingOf(analysis[id]));
    std::string facts;
    for (std::string line; std::getline(lines, line);)
      if (line.starts_with("  " + word)) facts += line.substr(word.size() + 3) + ";";
    return facts;
  }
};

TEST_F(PointsTo, FieldsAreToldApart) {
  EXPECT_EQ(factsOn("struct s { int a, b; }; void f(struct s* p) { p->b = p->a; }", "mod"),
            "*p at 4, 4 bytes;");
}

TEST_F(PointsTo, ACalleesWritesAreMappedToTheArguments) {
  EXPECT_EQ(factsOn("static void set(short* q) { q[1] = 0; } void f(short** p) { set(p[1] + 2); }", "mod"),
            "*(*p at 8) at 6, 2 bytes;");
}

TEST_F(PointsTo, ALoopWidensToAStride) {
  EXPECT_EQ(factsOn("int* f(int* p, int n) { while (n--) p += 2; return p; }", "returns"), "*p at 0 + 8k;");
}

TEST_F(PointsTo, AStoreToAKnownPlaceIsAStrongUpdate) {
  EXPECT_EQ(factsOn("int* f(int* a, int* b) { int* t[1] = {a}; t[0] = b; return t[0]; }", "returns"),
            "*b at 0;");
}

TEST_F(PointsTo, CodeWithNoBodyChangesWhatItCanReach) {
  EXPECT_EQ(factsOn("void g(void); void f(void) { g(); }", "mod"), "all that unknown code can reach;");
}

} // namespace
} // namespace tickbound
