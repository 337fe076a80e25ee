#pragma once

#include "analyzer/ir/metric.h"
#include "analyzer/lowering/checks.h"
#include "bounds/results/assertion.h"
#include "verification/search/memory.h"
#include "verification/search/path.h"

namespace tickbound::verification::search {

/// Where runs begin.
struct Start {
  code::FunctionId function = 0;
  /// Whether globals have their initial values. Otherwise they are inputs.
  bool isEntry = false;
  Metric metric;
  /// May narrow the values of a choice, given its kind and its source.
  std::function<std::optional<Range>(std::string_view, const std::string&)> narrowed = {};
  /// Then the code must have the library's work if that is the metric, and a run of unknown cost is given up.
  bool tracksPeak = false;
};

/// What an input points to.
struct Pointee {
  /// A C expression for the pointer.
  std::string pointer;
  code::Bytes size = 0;
  bool isAccessed = false;
};

/// A call whose arguments are all constants.
using ConstantCall = std::pair<code::FunctionId, std::vector<Rational>>;

struct Frame {
  code::FunctionId function = 0;
  code::BlockId block = code::Function::entry;
  std::size_t next = 0;
  std::vector<Value> registers = {};
  std::map<code::ObjectId, BlockId> locals = {};
  /// For each loop with an annotated limit, the executions that are left.
  std::map<LoopId, Term> allowances = {};
  /// For remembering the result, if the call has no effects.
  std::optional<ConstantCall> call = {};
  std::size_t effectsOnEntry = 0;
  Term costOnEntry = {};
};

/// A run that has got some way. Copies share their frames and blocks until they change them.
struct State {
  Path path;
  std::vector<std::shared_ptr<Frame>> frames;
  /// A static object's block has the object's id.
  std::map<BlockId, std::shared_ptr<Block>> blocks;
  BlockId nextBlock = 0;
  Term cost;
  bool isCostKnown = true;
  /// Counts the choices, and the uses of memory and of the cost.
  std::size_t effects = 0;
  /// Whether the allocation at hand fails, once that is chosen.
  std::optional<Term> allocationFails;
  /// The decisions and the pauses on the way here.
  std::size_t depth = 0;
  /// In a run that was handed on: whether the condition that parted it from the other holds.
  bool partingTruth = false;
  /// With `tracksPeak`: the highest cost so far, at the path's examples.
  Rational peak = {};
  /// Whether it has freed an input, whose size it does not know.
  bool hasFreedInput = false;
};

/// Why the machine stopped.
struct Stop {
  enum class Kind : std::uint8_t { Paused, Ended, Failed, GaveUp };
  Kind kind;
  /// The assertion that failed.
  lowering::CheckId check = 0;
};

/// Runs three-address code exactly, or gives the run up. Without a script its choices are unknowns: it goes
/// the way of the path's example, and hands on the runs that go otherwise. Such a run starts its instruction
/// again, so an instruction makes all its decisions before it changes anything.
class Machine {
public:
  using Alternatives = std::function<void(State)>;

  Machine(Solver& solver, const code::Module& module, Start start, Alternatives alternatives);
  /// One that makes the given choices, and so computes with constants alone.
  Machine(Solver& solver, const code::Module& module, Start start, std::vector<Rational> script);

  /// A state with no frames starts the run. It pauses at the limits on its work and on the state's depth.
  Stop run(State& state, long workLimit, std::size_t depthLimit);

  /// In units of about one instruction.
  [[nodiscard]] long work() const { return work_; }
  /// The first reason why a run was given up, if one was.
  [[nodiscard]] const std::string& gap() const { return gap_; }
  /// The first input of which not all values were tried, if there is one.
  [[nodiscard]] const std::string& narrowing() const { return narrowing_; }
  /// The choices made from the script, and the calls that are open in the state.
  [[nodiscard]] results::Witness witness(const State& state) const;
  /// Those of a run by script, in the order in which it met them.
  [[nodiscard]] const std::map<BlockId, Pointee>& pointees() const { return pointees_; }

private:
  using Instruction = code::Instruction;
  using Operand = code::Operand;
  using Scalar = code::Scalar;
  using Bytes = code::Bytes;

  // machine.cpp
  void begin();
  void step();
  void leaveBlock(const code::Block& block);
  void perform(const Instruction& instruction);
  Value evaluate(const Instruction& instruction, const Scalar& type);
  Value unknownValue(const Instruction& instruction, const Scalar& type);
  void call(const Instruction& instruction);
  void leaveFunction();
  void finishCall(const Value& result, const std::optional<Scalar>& type);
  void countExecution(const Instruction& instruction);
  void charge(const std::string& callee, bool isFree);
  /// The name of the call that the instruction at hand helps to stand for.
  [[nodiscard]] const std::string& modelledCallee() const;
  Value valueOf(const Operand& operand);
  Term numberOf(const Operand& operand);
  bool isTrue(const Operand& operand);
  Frame& frame();
  [[nodiscard]] const code::Function& function() const;

  // decisions.cpp
  bool isNonNegative(const Term& term);
  bool isZero(const Term& term);
  bool decide(const Constraint& condition);
  /// Leaves out the runs in which the term is negative, and says whether any are left.
  bool keepNonNegative(const Term& term);
  /// Goes through the term's values one by one.
  Rational constantOf(const Term& term);
  Term choose(Range range, const char* kind, const std::function<std::string()>& source);
  [[noreturn]] void giveUp(const std::string& reason);
  [[nodiscard]] SourcePlace place() const;

  // arithmetic.cpp
  const Range& rangeOf(const Scalar& type);
  Value converted(const Value& value, const Scalar& type);
  Term wrapped(const Term& value, const Range& range);
  Term fitted(const Term& value, const Instruction& instruction, const Scalar& type);
  Value compute(const Instruction& instruction, const Scalar& type);
  Term multiply(const Term& a, const Term& b);
  Term divide(const Instruction& instruction, const Scalar& type, const Term& a, const Term& b);
  Term shift(const Instruction& instruction, const Scalar& type, const Term& a, const Term& b);
  Term combineBits(BitwiseOp op, const Term& a, const Term& b);
  Term commonBits(const Term& a, const Term& b);
  Value comparePointers(const Instruction& instruction, const Value& a, const Value& b);

  // accesses.cpp
  Value addressOf(code::ObjectId id);
  Block staticBlock(code::ObjectId id);
  Value addBlock(Block block);
  Value inputPointer(const std::string& name, code::TypeId pointee);
  const Block& blockAt(const Value& address);
  Block& ownBlock(BlockId id);
  bool isNull(const Value& pointer);
  Contents& contentsAt(const Value& address);
  /// The constant offset of an access that stays within its block.
  Bytes offsetOf(const Value& address, Bytes size);
  Value load(const Value& address, const code::Access& access);
  void store(const Value& address, const code::Access& access, const Value& value);
  void overwrite(const Instruction& instruction);
  Term stringLength(Value address);
  Value allocate(const Instruction& instruction);
  void release(const Value& address);
  void declareArray(const Instruction& instruction);

  // evaluation_order.cpp
  /// Whether C lets a call that may write memory run either before or after the load.
  bool mayBeOvertaken(const Instruction& load);
  [[nodiscard]] bool mayWrite(const Instruction& instruction, std::set<code::FunctionId>& seen) const;

  Solver& solver_;
  const code::Module& module_;
  Start start_;
  std::string metricName_;
  Alternatives alternatives_;
  std::vector<Rational> script_;
  std::vector<results::Choice> chosen_;
  std::map<BlockId, Pointee> pointees_;
  State* state_ = nullptr;
  unsigned line_ = 0;
  long work_ = 0;
  std::string gap_, narrowing_;
  /// The result and the cost of each constant call that had no effects.
  std::map<ConstantCall, std::pair<Value, Term>> results_;
  std::map<Scalar, Range> ranges_;
  std::map<const Instruction*, bool> overtaken_;
};

} // namespace tickbound::verification::search
