#pragma once

#include "analyzer/lowering/dead_havocs.h"
#include "analyzer/lowering/emitter.h"
#include "analyzer/lowering/ghosts/ghost_measure.h"
#include "analyzer/lowering/graph_passes.h"
#include "analyzer/lowering/program_builder.h"

namespace tickbound::lowering {

/// Builds the procedure of one instance.
///
/// Its parameters are the function's, then the cells of its summary, then the distances of its anchors, then
/// those of the ghost measures; a pointer passes only its `block`, since offsets count from where it
/// points on entry. Its results are the function's, then the cells that it stores, then those of the
/// measures; a pointer gives its offset and its `block`.
class ProcedureBuilder {
public:
  using Instruction = code::Instruction;
  using Operand = code::Operand;
  using Cell = pointsto::Cell;

  ProcedureBuilder(ProgramBuilder& whole, ProcedureId number);
  Procedure build();

  // For the ghost measures.
  Value pointerOf(const Operand& operand);
  Term numberOf(const Operand& operand);
  Formula truthOf(const Operand& operand);
  Variable withOwnName(Variable input);
  VariableId addInput(Variable variable);
  void assume(std::string kind, std::string message, unsigned line);
  [[nodiscard]] bool mayBeOvertaken(const Instruction& read, const pointsto::ByteRange& extent) const;
  /// The caller's offset of the place from which the callee counts in a region.
  std::optional<Term> originOf(const CallFrame& frame, pointsto::Region region);
  /// Of a cell of its own that is tracked.
  [[nodiscard]] std::optional<VariableId> variableOf(const Cell& cell) const {
    const auto slot = cells_.find(cell);
    return slot != cells_.end() ? std::optional(slot->second.number) : std::nullopt;
  }
  [[nodiscard]] NodeId startOf(code::BlockId block) const { return blockStarts_[block]; }

private:
  friend class GhostMeasure;
  using CellFilter = std::function<bool(const Cell&)>;

  /// The variables of a register or a cell.
  struct Slot {
    VariableId number;
    std::optional<VariableId> block = {};
  };

  // interface.cpp
  void addParameters();
  /// Whether a pointer cell is set and never read. Its offset is unknown while it has its old value, so that
  /// callers may count it from the region of the new one.
  static bool isOutputOnly(const pointsto::Instance& instance, const Cell& cell);
  /// Whether such a cell may be given its old value again.
  [[nodiscard]] bool losesOffset(const Cell& cell, const pointsto::Targets& value) const;
  void forgetGlobalsOfOthers();
  Term entryOffset(pointsto::Region region);
  void addResults();
  void assumeConfiguredRanges();
  void assumeSeparation();

  // procedure_builder.cpp
  [[nodiscard]] GlobalUses globalUses() const;
  void classifyRegisters();
  void lowerBlock(code::BlockId id);
  void lowerExits(code::BlockId id);
  /// Returns whether control goes on.
  bool lowerInstruction(const Instruction& instruction);
  void lowerControl(const Instruction& instruction);
  void growStack(const Instruction& instruction);
  Value evaluate(const Instruction& instruction, const code::Scalar& type);
  std::optional<Value> valueByGhosts(const Instruction& instruction);
  Value valueOf(const Operand& operand);
  /// The operand as a value of that type, whatever its own is.
  Value valueAs(const Operand& operand, const code::Scalar& type);
  [[nodiscard]] code::Scalar typeOf(const Operand& operand) const;
  Value unknownValue(const code::Scalar& type, const std::string& origin);
  Value boundedValue(const Instruction& instruction, const code::Scalar& type);
  void define(code::RegisterId target, Value value);
  Slot addSlot(const code::Scalar& type, const std::string& name, const std::string& typeName);
  Slot slotOf(code::RegisterId id);
  static Value read(const Slot& slot);
  void write(const Slot& slot, Value value);
  void havoc(const Slot& slot, const std::string& origin);

  // pointers.cpp
  Value comparePointers(const Instruction& instruction, const code::Scalar& type);
  [[nodiscard]] bool shareOrigin(const pointsto::Targets& first, const pointsto::Targets& second) const;
  Value allocate(const Instruction& instruction);
  /// The offset of the start of a new block.
  Term newOffset(const Instruction& instruction);
  Value addressOf(const Instruction& instruction, const code::Scalar& type);
  void addBaseAddresses();
  Value advance(const Instruction& instruction);
  /// The size of the array member that the pointer has just been made from, if the count is a member of the
  /// same struct; and how that count is written.
  [[nodiscard]] std::optional<std::pair<code::Bytes, std::string>>
  roomForFillLevel(const Instruction& advance) const;
  Value containerOf(const Instruction& instruction);
  Value fallback(const Instruction& instruction);
  Value search(const Instruction& instruction);

  // accesses.cpp
  [[nodiscard]] std::optional<Slot> slotOf(const Cell& cell) const;
  /// Visits the tracked cells that a write may change.
  void forEachCellIn(const pointsto::ByteRange& extent,
                     const std::function<void(const Cell&, const Slot&)>& visit) const;
  void clobber(pointsto::Clobber level, const std::string& origin, const CellFilter& isSpared = {});
  Value load(const Instruction& instruction);
  std::optional<Value> loadConstant(const pointsto::Targets& address, const std::optional<Term>& offset,
                                    const code::Access& access, const std::string& origin);
  std::optional<Value> loadCharacterClass(const Instruction& instruction);
  Value loadUnknown(const Instruction& instruction);
  /// Nothing unless it is a byte of an input that stays the same.
  [[nodiscard]] std::optional<BytePlace> bytePlaceAt(const pointsto::Targets& address, const Term& offset,
                                                     const code::Scalar& type) const;
  void store(const Instruction& instruction);
  void overwrite(const Instruction& instruction);

  // evaluation_order.cpp
  /// The calls that a compiler may run either before or after the instruction.
  [[nodiscard]] std::vector<const Instruction*> callsBeside(const Instruction& instruction) const;
  [[nodiscard]] bool mayChange(const Instruction& call, const pointsto::ByteRange& extent) const;
  /// Whether a body that the call runs reads or writes bytes that `isSought` accepts.
  [[nodiscard]] bool usesAny(const Instruction& call,
                             const std::function<bool(const pointsto::ByteRange&)>& isSought) const;
  void assumeOrder(const Instruction& call);
  void assumeOrderOfAccess(const Instruction& access);

  // calls.cpp
  void lowerCall(const Instruction& call);
  void callUnknownTarget(const Instruction& call, const std::string& message, const std::string& help,
                         const pointsto::CallPlan* plan = nullptr);
  CallFrame frameFor(const pointsto::Callee& callee, const std::vector<Operand>& arguments);
  void callExternal(const Instruction& call, const code::Function& callee, const pointsto::CallPlan& plan);
  void callDefined(const CallFrame& frame, const std::optional<Slot>& result, const code::Scalar& resultType);
  std::vector<Term> argumentsFor(const CallFrame& frame);
  Term ghostFor(const CallFrame& frame, const Cell& cell);
  Term distanceFor(const CallFrame& frame, pointsto::Region end, const pointsto::Anchor& anchor,
                   const std::string& origin);
  /// `arguments` are the callee's other ones.
  Term byteFor(const CallFrame& frame, const BytePlace& place, const std::vector<Term>& arguments);
  /// Adds the byte to the call's results, and says where it will lie once they have been received.
  std::optional<BytePlace> receiveByte(const CallFrame& frame, const BytePlace& place, action::Call& call);
  /// The caller's value of the pointer that leads the callee to one of its inputs.
  std::optional<Value> pointerTo(const CallFrame& frame, pointsto::Region region);

  /// The caller's own cell for one of the callee's.
  [[nodiscard]] static std::optional<Cell> imageOf(const CallFrame& frame, const Cell& cell);
  std::optional<Term> originOf(const CallFrame& frame, const pointsto::Targets& pointer);
  void forgetWritten(const CallFrame& frame, const std::set<Cell>& returned);

  ProgramBuilder& whole_;
  ProcedureId number_;
  pointsto::InstanceId id_;
  const pointsto::Instance& self_;
  const code::Function& function_;
  const ProgramBuilder::Globals& globals_;
  Procedure procedure_;
  Emitter emitter_;
  std::vector<NodeId> blockStarts_;
  /// Whether a register lives within one block, and so needs no variable.
  std::vector<bool> isTransient_;
  std::vector<unsigned> usesLeft_;
  /// By register: the last instruction that gives it a value.
  std::vector<const Instruction*> definitions_;
  FlatMap<code::RegisterId, Slot> registers_;
  FlatMap<Cell, Slot> cells_;
  std::map<pointsto::Region, VariableId> distances_;
  /// The address from which the offsets in a region count, where the function takes one as an integer.
  std::map<pointsto::Region, Term> baseAddresses_;
  std::set<std::string> inputNames_;
  std::set<std::string> assumed_;
  std::vector<IndexLimit> indexLimits_;
  ByteUses byteUses_;
  std::vector<std::unique_ptr<GhostMeasure>> ghosts_;
  /// The bytes of stack that each `GrowStack` holds.
  std::vector<std::pair<const Instruction*, VariableId>> stackHeld_;
};

} // namespace tickbound::lowering
