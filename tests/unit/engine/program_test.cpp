#include "analyzer/ir/liveness.h"
#include "analyzer/summary/procedures/forward_pass.h"
#include "analyzer/transform/counters.h"
#include "analyzer/transform/slicing.h"
#include "analyzer/transform/thinning.h"
#include "tests/unit/engine/support.h"

namespace tickbound {
namespace {

/// `for (x = 0, y = 0; x < n; x++) { if (z > 0) y++; tick(x); }` with x a byte.
class Programs : public EngineTest {
protected:
  static constexpr NodeId head = 5;
  static constexpr std::size_t branch = 5, tickEdge = 8, increment = 9;

  Programs() {
    program.variables.edit().resize(4);
    program.variables.edit()[xId].range = Range{0, 255};
    Procedure& procedure = program.procedures.emplace_back();
    procedure.parameters = {zId, nId};
    procedure.nodeCount = 12;
    procedure.loops.emplace_back();
    procedure.edges = {{0, 2, action::Assign{xId, 0}},
                       {2, 3, action::Assign{yId, 0}},
                       {3, head, action::EnterLoop{0}},
                       {head, 1, action::Assume{atLeast(x, n)}},
                       {head, 6, action::Assume{less(x, n)}},
                       {6, 7, action::Assume{greater(z, 0)}},
                       {6, 8, action::Assume{atMost(z, 0)}},
                       {7, 8, action::Assign{yId, y + 1}},
                       {8, 9, action::Tick{x}},
                       {9, 10, action::Assign{xId, x + 1, true}},
                       {10, head, action::Turn{0}}};
    transform::addLoopCounters(program);
  }

  summary::AnnotatedGraph flowGiven(const Formula& onEntry) {
    summary::AnnotatedGraph flow(program, program.procedures.front());
    summary::runForwardPass(solver, flow, {}, onEntry);
    return flow;
  }

  Program program;
};

TEST_F(Programs, LivenessFollowsTheLoop) {
  const auto live = liveLocals(program, program.procedures.front());
  EXPECT_EQ(live[Procedure::entry], (SymbolSet{zId, nId}));
  EXPECT_EQ(live[head], (SymbolSet{xId, yId, zId, nId}));
}

TEST_F(Programs, SlicingDropsABranchThatCostsTheSameEitherWay) {
  transform::slice(program);
  const auto& edges = program.procedures.front().edges;
  EXPECT_TRUE(std::holds_alternative<action::Skip>(edges[branch].action));
  EXPECT_EQ(liveLocals(program, program.procedures.front())[head], (SymbolSet{xId, nId}));
}

TEST_F(Programs, OneVariableIsLiveWhereAllAre) {
  const Procedure& procedure = program.procedures.front();
  const auto live = liveLocals(program, procedure);
  for (const VariableId variable : {xId, yId, zId, nId})
    for (NodeId node = 0; node < procedure.nodeCount; ++node)
      EXPECT_EQ(whereLive(procedure, variable)[node], live[node].contains(variable))
          << variable << ' ' << node;
}

TEST_F(Programs, BypassingSkipsRemovesAnEmptyBranchAndKeepsTheLoop) {
  transform::slice(program);
  Procedure& procedure = program.procedures.front();
  const auto isSkip = [](const Edge& edge) { return std::holds_alternative<action::Skip>(edge.action); };
  const auto others = std::ranges::count_if(procedure.edges, std::not_fn(isSkip));
  transform::bypassSkips(procedure);
  EXPECT_EQ(std::ssize(procedure.edges), others);
  EXPECT_TRUE(std::ranges::none_of(procedure.edges, isSkip));
  const LoopNest nest(successorsOf(procedure));
  EXPECT_EQ(nest.members().size(), 1);
  EXPECT_EQ(nest.headsFirst().size(), procedure.nodeCount);
}

TEST_F(Programs, InvariantsRuleOutAWrapAndARelease) {
  const summary::AnnotatedGraph flow = flowGiven(atLeast(n, 0) && atMost(n, 200));
  EXPECT_TRUE(entails(Formula::all(flow.invariants.at(head)), atLeast(y, 0) && atMost(x, n)));
  EXPECT_EQ(flow.risks[increment].periodsAbove, 0);
  EXPECT_FALSE(flow.risks[tickEdge].mayRelease);
}

TEST_F(Programs, APossibleWrapStays) {
  const summary::AnnotatedGraph flow = flowGiven({});
  EXPECT_EQ(flow.risks[increment].periodsAbove, 1);
  EXPECT_FALSE(entails(Formula::all(flow.invariants.at(head)), atMost(y, x)));
}

} // namespace
} // namespace tickbound
