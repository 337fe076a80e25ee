#pragma once

#include "analyzer/pointsto/analysis.h"

namespace tickbound::pointsto {

/// Only writes gain by telling escaped memory from unknown. A read would need further instances for nothing.
inline Target asRead(Target at) {
  if (at.region == Region::escaped) at.region = Region::unknown;
  return at;
}

/// Follows pointers through the flow graph of one instance, and adds what it finds to the summary.
class Dataflow {
public:
  Dataflow(Analysis& analysis, InstanceId id);
  /// Returns whether the summary grew.
  bool run();

private:
  struct State {
    /// For the named registers that are assigned more than once.
    FlatMap<code::RegisterId, Targets> variables;
    StoredPointers memory;
  };
  /// What one pass over the graph finds. Only the last pass counts.
  struct Findings {
    ByteRanges writes, relied;
    Clobber clobber = Clobber::Nothing;
    /// The function's own come before its callees'.
    FlatMap<Cell, CellUse> ownCells, calleeCells;
    std::set<Region> handedOut, called;
    /// The bytes that are copied from one known place to another, and where they come from.
    std::vector<std::pair<ByteRange, Target>> copies;
  };
  /// A call being worked out.
  struct Site {
    std::vector<Targets> arguments;
    Region block;
    Callee callee;
    /// The callee first. Empty for a callback.
    std::span<const code::Operand> operands = {};
  };
  /// Two regions that a callee takes to be separate, and a call does not keep apart.
  struct Overlap {
    Region read, written;
  };

  // dataflow.cpp
  void classifyRegisters();
  /// Returns whether another is needed.
  bool pass(std::vector<std::optional<State>>& states);
  /// Returns whether control goes on.
  bool step(const code::Instruction& instruction, const Region& site);
  void stepLoad(const code::Instruction& instruction);
  void stepStore(const code::Instruction& instruction);
  void stepOverwrite(const code::Instruction& instruction);
  void storeZeros(const ByteRange& extent, code::TypeId type, Bytes offset);
  void stepComparison(const code::Instruction& instruction);
  void stepAdvance(const code::Instruction& instruction);
  Targets read(const code::Operand& operand);
  void define(std::optional<code::RegisterId> target, const Targets& value);
  void anchor(const Target& base, const Target& other);

  // conclusion.cpp
  bool conclude(std::optional<State> atExit);
  void concludeOpaque();
  bool concludeCells();
  void addCopiedCells();
  bool concludeExit(const State& atExit);
  [[nodiscard]] Targets coarsened(const Targets& targets) const;
  void coarsen(std::optional<State>& atExit);
  [[nodiscard]] bool isOwn(Region region) const;

  // contents.cpp
  Targets load(const Targets& address);
  Targets entryContents(const Target& at);
  Targets staticContents(const code::Object& object, const Target& at);
  Targets entryTargets(Region input);
  /// All that pointers lead to from `start`.
  Targets reachableFrom(const Targets& start, std::set<Region> avoided = {});
  Targets limited(Targets targets);
  void store(const ByteRange& extent, const Targets& value, bool isStrong);
  void clobber(Clobber level);
  void expose(const Targets& pointer);
  /// Where inputs may overlap, no separation is relied on.
  void noteReliance(const ByteRange& extent);
  void noteWrite(const ByteRange& extent);
  std::optional<Cell> useString(const Targets& pointer, FlatMap<Cell, CellUse>& cells);

  // call_dataflow.cpp
  bool stepCall(const code::Instruction& instruction, const Region& block);
  void callUnknown(const code::Function* callee, const std::vector<Targets>& arguments, const Region& block,
                   CallPlan& plan);
  void callConfined(const code::Instruction& call, const std::vector<Targets>& arguments, CallPlan& plan);
  /// Returns what the callee returns, if it does.
  std::optional<Targets> callDefined(Site& site);
  std::set<code::FunctionId> handOut(const Targets& pointer, bool& mayBeUnknown);
  std::set<code::FunctionId> functionsIn(const Targets& pointer, bool& mayBeUnknown);
  InstanceId chooseInstance(Site& site);
  Context refined(Site& site, const Instance& callee);
  void bindTables(Site& site, const Instance& callee, Context& context);
  void checkAnchor(Site& site, Region region, const Anchor& anchored, Context& context);
  std::optional<Overlap> overlapAt(Site& site, const Instance& callee);
  bool editsInPlace(Site& site, const Instance& callee, const Overlap& overlap);
  void takeEffects(Site& site, const Instance& callee);
  void takeCells(Site& site, const Instance& callee);
  Targets imageOf(Site& site, Region region);
  Targets imageOf(Site& site, const Target& target);
  /// Where the callee's target lies if its region is at `base`.
  Target imageAt(const Site& site, const Target& base, const Target& target);
  void addImage(Site& site, const Target& target, Targets& result);

  Analysis& analysis_;
  InstanceId id_;
  Instance& self_;
  const code::Function& function_;
  std::vector<code::BlockId> order_;
  std::vector<bool> isReassigned_, isTestedForZero_;
  /// In this pass. A register that grows before its first read calls for no other pass.
  std::vector<bool> wasRead_;
  std::map<code::BlockId, bool> isOnCycle_;
  State state_;
  Findings found_;
  bool hasChanged_ = false;
  /// Set when a finding changes what pointers meant before it.
  bool mustRestart_ = false;
};

} // namespace tickbound::pointsto
