#include "analyzer/lowering/constants.h"
#include "analyzer/lowering/input_names.h"
#include "analyzer/lowering/procedure_builder.h"

#include <algorithm>

// A string is tracked by one number: the index of a zero byte in it.
namespace tickbound::lowering {
namespace {

using code::Instruction;
using code::Op;
using pointsto::Cell;
using pointsto::Targets;

class StringLengths final : public GhostMeasure {
public:
  using GhostMeasure::GhostMeasure;

  void enter() override;
  std::optional<Value> evaluate(const Instruction& instruction) override;
  bool store(const Instruction& instruction, const Cell& cell) override;
  void after(const Instruction& instruction) override;
  std::optional<Term> argumentFor(const CallFrame& frame, const Cell& cell) override;
  void extend(const CallFrame& frame, action::Call& call) override;
  void resume(const CallFrame& frame) override;

private:
  /// The callee leaves a zero in the string, `length` bytes after `start`.
  struct Returning {
    Cell string;
    Term start;
    VariableId length;
  };

  /// Whether the cell is the place of the first zero byte; otherwise it is only that of some zero byte.
  [[nodiscard]] bool isExactLength(const Cell& string) const;
  /// The tracked string that a pointer points into.
  [[nodiscard]] std::optional<Cell> stringOf(const Targets& pointer) const;
  [[nodiscard]] VariableId lengthOf(const Cell& string) const {
    return builder_.variableOf(string).value_or(0);
  }
  /// With `takesAnyZero`, the distance to the zero that is tracked, which need not be the first.
  Term stringLength(const Targets& pointer, const std::optional<Term>& offset, const std::string& origin,
                    bool takesAnyZero);
  Value loadCharacter(const Instruction& instruction, const Cell& string);
  void storeCharacter(const Instruction& instruction, const Cell& string);
  void terminate(const Targets& pointer, const Term& offset);

  std::vector<Returning> returning_;
};

bool StringLengths::isExactLength(const Cell& string) const {
  return self_.summary.cells.contains(string) && self_.isUnchanged(string.extent()) &&
         !whole_.versionOf(number_).hasEditedStrings;
}

std::optional<Cell> StringLengths::stringOf(const Targets& pointer) const {
  if (pointer.sole() == nullptr) return std::nullopt;
  const Cell string = Cell::stringAt(*pointer.sole());
  return builder_.variableOf(string) ? std::optional(string) : std::nullopt;
}

Term StringLengths::stringLength(const Targets& pointer, const std::optional<Term>& offset,
                                 const std::string& origin, bool takesAnyZero) {
  if (const std::optional<Range> lengths = constantStringLength(self_, pointer))
    return lengths->low == lengths->high
               ? lengths->low
               : emitter_.unknown(lengths, origin, [&](const Term& length) {
                   return atLeast(length, lengths->low) && atMost(length, lengths->high);
                 });
  const std::optional<Cell> string = stringOf(pointer);
  if (!string || !offset) return emitter_.unknown(sizeRange(), origin);
  const Term index = *offset - Rational(string->offset);
  Term rest = Term::of(lengthOf(*string)) - index;
  const bool isExact = takesAnyZero || isExactLength(*string);
  if (isExact && index.isZero()) return rest;
  return emitter_.unknown(sizeRange(), origin, [&](const Term& length) {
    return less(index, 0) || (index.isZero() ? Formula::truth(false) : less(rest, 0)) ||
           (isExact ? equal(length, rest) : atMost(length, rest));
  });
}

Value StringLengths::loadCharacter(const Instruction& instruction, const Cell& string) {
  const VariableId length = lengthOf(string);
  const Term index = builder_.pointerOf(instruction.operands[0]).number - Rational(string.offset);
  const Term end = Term::of(length);
  const bool isExact = isExactLength(string);
  return {emitter_.unknown(instruction.access.type.range(), "read from `" + instruction.text + "`",
                           [&](const Term& character) {
                             const Formula isZero = emitter_.isZero(character);
                             return (less(index, end) && (isExact ? less(index, 0) || !isZero : Formula())) ||
                                    (equal(index, end) && isZero) || greater(index, end);
                           })};
}

void StringLengths::storeCharacter(const Instruction& instruction, const Cell& string) {
  const VariableId length = lengthOf(string);
  const Term offset = builder_.pointerOf(instruction.operands[0]).number;
  if (instruction.operands[1].smallConstant() == 0) {
    // An input keeps the zero that bounds can name, unless it is emptied.
    if (!self_.summary.cells.contains(string) || offset == Term(Rational(string.offset)))
      terminate(self_.targetsOf(instruction.operands[0]), offset);
    return;
  }
  const Formula isHarmless = unequal(offset - Rational(string.offset), Term::of(length)) ||
                             !builder_.truthOf(instruction.operands[1]);
  const std::string origin =
      "the length of a string whose end line " + std::to_string(instruction.line) + " may overwrite";
  emitter_.assign(length, {emitter_.unknown(emitter_.variable(length).range, origin, [&](const Term& after) {
                    return equal(after, Term::of(length)) || !isHarmless;
                  })});
}

void StringLengths::terminate(const Targets& pointer, const Term& offset) {
  const std::optional<Cell> string = stringOf(pointer);
  if (!string) return;
  const VariableId length = lengthOf(*string);
  const Term index = offset - Rational(string->offset);
  // No access before the start of an object or of an array member is defined.
  if (!string->region.isInput() || string->size != 0 || emitter_.isNonNegative(index))
    emitter_.assign(length, {index});
  else
    emitter_.assign(
        length, {emitter_.unknown(emitter_.variable(length).range, "the length of a string",
                                  [&](const Term& after) { return less(index, 0) || equal(after, index); })});
}

std::optional<Value> StringLengths::evaluate(const Instruction& instruction) {
  if (instruction.op != Op::Load && instruction.op != Op::StringLength) return std::nullopt;
  const Targets pointer = self_.targetsOf(instruction.operands[0]);
  if (instruction.op == Op::StringLength)
    return Value{
        stringLength(pointer, builder_.pointerOf(instruction.operands[0]).number, instruction.text, false)};
  const std::optional<Cell> string = stringOf(pointer);
  if (!string || builder_.mayBeOvertaken(instruction, string->extent())) return std::nullopt;
  return loadCharacter(instruction, *string);
}

bool StringLengths::store(const Instruction& instruction, const Cell& cell) {
  if (instruction.access.size != 1 || instruction.access.isBitField ||
      cell != stringOf(self_.targetsOf(instruction.operands[0])))
    return false;
  storeCharacter(instruction, cell);
  return true;
}

void StringLengths::after(const Instruction& instruction) {
  const std::vector<code::Operand>& operands = instruction.operands;
  if (instruction.op == Op::Terminate)
    return terminate(self_.targetsOf(operands[0]),
                     builder_.pointerOf(operands[0]).number + builder_.numberOf(operands[1]));
  const bool isCopy = instruction.op == Op::CopyBytes;
  if (!isCopy && instruction.op != Op::Overwrite) return;
  const code::Bytes size = operands[isCopy ? 2 : 1].smallConstant().value_or(0);
  const Targets address = self_.targetsOf(operands[0]);
  const pointsto::Target* to = address.sole();
  if (to == nullptr || !to->isExact() || size <= 0) return;
  // The last zero is the one that later stores are least likely to hit.
  if (!isCopy && operands[2].smallConstant() == 0) terminate(address, Rational(to->offset + size - 1));
  const Targets source = isCopy ? self_.targetsOf(operands[1]) : Targets();
  if (source.sole() == nullptr || !source.sole()->isExact()) return;
  if (const std::optional<Range> length = constantStringLength(self_, source); length && length->high < size)
    terminate(address, length->high + to->offset);
}

/// The strings that an instance edits in place. It gives their lengths back.
std::vector<Cell> editedBy(const pointsto::Instance& instance) {
  std::vector<Cell> strings;
  for (const auto& [reader, writer] : instance.context.writers)
    if (const Cell string = Cell::stringAt({writer}); instance.summary.cells.contains(string))
      strings.push_back(string);
  return strings;
}

void StringLengths::enter() {
  for (const Cell& string : editedBy(self_)) procedure_.results.push_back(lengthOf(string));
}

std::optional<Term> StringLengths::argumentFor(const CallFrame& frame, const Cell& cell) {
  if (!cell.isString) return std::nullopt;
  const std::optional<Term> start = builder_.originOf(frame, cell.region);
  const bool takesAnyZero =
      whole_.versionOf(frame.procedure).hasEditedStrings ||
      (std::ranges::count(editedBy(frame.instance), cell) > 0 && frame.instance.isWritten(cell.extent()));
  return stringLength(frame.callee.imageOf(cell.start()),
                      start ? std::optional(*start + Rational(cell.offset)) : std::nullopt,
                      untrackedArgumentOf(frame), takesAnyZero);
}

void StringLengths::extend(const CallFrame& frame, action::Call& call) {
  returning_.clear();
  for (const Cell& edited : editedBy(frame.instance)) {
    const VariableId length = emitter_.addVariable(sizeRange());
    call.results.emplace_back(length);
    const std::optional<Cell> own = stringOf(frame.callee.imageOf(edited.start()));
    const std::optional<Term> start = builder_.originOf(frame, edited.region);
    if (own && start && !own->start().isConfined())
      returning_.push_back({*own, emitter_.frozen(*start), length});
  }
}

void StringLengths::resume(const CallFrame& /*frame*/) {
  for (const auto& [string, start, length] : returning_)
    emitter_.havoc(lengthOf(string), "the length of a string that a callee edits",
                   less(start, 0) || equal(Term::of(lengthOf(string)), start + Term::of(length)));
}

} // namespace

std::unique_ptr<GhostMeasure> stringLengths(ProcedureBuilder& builder) {
  return std::make_unique<StringLengths>(builder);
}

} // namespace tickbound::lowering
