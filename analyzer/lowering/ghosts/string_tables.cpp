#include "analyzer/lowering/input_names.h"
#include "analyzer/lowering/procedure_builder.h"

// The strings of an array such as `argv` are too many for a cell each. The array has one input, the length of
// its longest string, and each pointer that is taken from it carries the address of its terminator.
namespace tickbound::lowering {
namespace {

using code::Instruction;
using code::Op;
using code::Operand;
using pointsto::Region;
using pointsto::Targets;

class StringTables final : public GhostMeasure {
public:
  using GhostMeasure::GhostMeasure;

  void enter() override;
  std::optional<Value> evaluate(const Instruction& instruction) override;
  void after(const Instruction& instruction) override;
  std::optional<Term> argumentFor(const CallFrame& frame, const pointsto::Cell& cell) override;
  void extend(const CallFrame& frame, action::Call& call) override;

private:
  /// The array of strings that the address lies in, if that is an input and stays as it is.
  [[nodiscard]] std::optional<Region> stringTableAt(const Targets& address) const;
  [[nodiscard]] std::optional<Region> stringTableReadBy(const Instruction& load) const;
  Term longestStringIn(Region table);
  /// The distance from the pointer to its terminator, if it carries one.
  std::optional<Term> restOfTableString(const Operand& pointer);
  std::optional<Term> lengthOfTableString(const Operand& pointer, const std::string& origin);

  std::map<code::RegisterId, VariableId> terminators_;
  std::map<Region, VariableId> longestStrings_;
};

bool derivesPointer(const code::Instruction& instruction) {
  return instruction.op == Op::Copy || instruction.op == Op::Advance || instruction.op == Op::Search;
}

std::optional<Region> StringTables::stringTableAt(const Targets& address) const {
  const pointsto::Target* table = address.sole();
  return table != nullptr && self_.isTableOfStrings(table->region) &&
                 self_.isUnchanged({{table->region, 0, 1}}) &&
                 self_.isUnchanged({{table->region.beyond(), 0, 1}})
             ? std::optional(table->region)
             : std::nullopt;
}

std::optional<Region> StringTables::stringTableReadBy(const Instruction& load) const {
  if (load.op != Op::Load || !load.access.type.isPointer() || load.access.isVolatile) return std::nullopt;
  const Targets address = self_.targetsOf(load.operands[0]);
  return address.sole() != nullptr && !address.sole()->isExact() ? stringTableAt(address) : std::nullopt;
}

void StringTables::enter() {
  std::set<code::RegisterId> carriers;
  const auto carries = [&](const Instruction& one) {
    return stringTableReadBy(one) ||
           (derivesPointer(one) && one.operands[0].isRegister() && carriers.contains(one.operands[0].id));
  };
  for (bool hasGrown = true; std::exchange(hasGrown, false);)
    forEachInstruction(function_, [&](const Instruction& one) {
      if (one.result && function_.registers[*one.result].type.isPointer() && carries(one))
        hasGrown |= carriers.insert(*one.result).second;
    });
  for (const code::Parameter& parameter : function_.parameters) carriers.erase(parameter.value);
  for (bool hasShrunk = !carriers.empty(); std::exchange(hasShrunk, false);)
    forEachInstruction(function_, [&](const Instruction& one) {
      const bool isIndeterminate = one.op == Op::Unknown && one.amount == 1;
      if (one.result && !isIndeterminate && !carries(one)) hasShrunk |= carriers.erase(*one.result) > 0;
    });
  if (self_.returningTwice.empty())
    for (const code::RegisterId id : carriers) terminators_[id] = emitter_.addVariable(std::nullopt);
}

Term StringTables::longestStringIn(Region table) {
  // The callers within a cycle have been built, and pass nothing.
  if (!whole_.precedesCallers(number_) || self_.context.isOpaque)
    return emitter_.unknown(sizeRange(), "the length of a string in an array");
  const auto [known, isNew] = longestStrings_.try_emplace(table);
  if (isNew) {
    procedure_.parameters.push_back(known->second = builder_.addInput(longestStringVariable(self_, table)));
    whole_.stringTablesOf(number_).push_back(table);
  }
  return Term::of(known->second);
}

void StringTables::after(const Instruction& instruction) {
  const auto own = instruction.result ? terminators_.find(*instruction.result) : terminators_.end();
  if (own == terminators_.end()) return;
  if (derivesPointer(instruction))
    return emitter_.assign(own->second, {Term::of(terminators_.at(instruction.operands[0].id))});
  if (const std::optional<Region> table = stringTableReadBy(instruction)) {
    const Term longest = longestStringIn(*table);
    const Term length = emitter_.unknown(sizeRange(), "the length of `" + instruction.text + "`",
                                         [&](const Term& value) { return atMost(value, longest); });
    emitter_.assign(own->second, {builder_.pointerOf(Operand::ofRegister(own->first)).number + length});
  }
}

std::optional<Term> StringTables::restOfTableString(const Operand& pointer) {
  const auto end = pointer.isRegister() ? terminators_.find(pointer.id) : terminators_.end();
  return end != terminators_.end() ? std::optional(Term::of(end->second) - builder_.pointerOf(pointer).number)
                                   : std::nullopt;
}

std::optional<Term> StringTables::lengthOfTableString(const Operand& pointer, const std::string& origin) {
  const std::optional<Term> rest = restOfTableString(pointer);
  if (!rest) return std::nullopt;
  // A pointer may have gone back before the start of its string, where there may be other zeros.
  return emitter_.unknown(sizeRange(), origin,
                          [&](const Term& length) { return less(*rest, 0) || atMost(length, *rest); });
}

std::optional<Value> StringTables::evaluate(const Instruction& instruction) {
  if (instruction.op == Op::StringLength) {
    const std::optional<Term> length = lengthOfTableString(instruction.operands[0], instruction.text);
    return length ? std::optional(Value{*length}) : std::nullopt;
  }
  const std::optional<Term> rest =
      instruction.op == Op::Load ? restOfTableString(instruction.operands[0]) : std::nullopt;
  if (!rest) return std::nullopt;
  return Value{emitter_.unknown(
      instruction.access.type.range(), "read from `" + instruction.text + "`",
      [&](const Term& character) { return unequal(*rest, 0) || emitter_.isZero(character); })};
}

std::optional<Term> StringTables::argumentFor(const CallFrame& frame, const pointsto::Cell& cell) {
  if (!cell.isString || cell.offset != 0 || cell.region.kind() != Region::Kind::Parameter ||
      cell.region.index() >= frame.arguments.size())
    return std::nullopt;
  return lengthOfTableString(frame.arguments[cell.region.index()], untrackedArgumentOf(frame));
}

void StringTables::extend(const CallFrame& frame, action::Call& call) {
  for (const Region table : whole_.stringTablesOf(frame.procedure)) {
    const auto image = frame.callee.images.find(table);
    const std::optional<Region> own =
        image != frame.callee.images.end() ? stringTableAt(image->second) : std::nullopt;
    call.arguments.push_back(own ? longestStringIn(*own)
                                 : emitter_.unknown(sizeRange(), "the length of a string in an array"));
  }
}

} // namespace

std::unique_ptr<GhostMeasure> stringTables(ProcedureBuilder& builder) {
  return std::make_unique<StringTables>(builder);
}

} // namespace tickbound::lowering
