#include "analyzer/lowering/constants.h"
#include "analyzer/lowering/input_names.h"
#include "analyzer/lowering/procedure_builder.h"

#include <algorithm>

// A string is tracked by one number: the index of a zero byte in it.
namespace tickbound::lowering {

using pointsto::Targets;

bool ProcedureBuilder::isExactLength(const Cell& string) const {
  return self_.summary.cells.contains(string) && self_.isUnchanged(string.extent()) &&
         !whole_.versionOf(number_).hasEditedStrings;
}

std::optional<pointsto::Cell> ProcedureBuilder::stringOf(const Targets& pointer) const {
  if (pointer.sole() == nullptr) return std::nullopt;
  const Cell string = Cell::stringAt(*pointer.sole());
  return cells_.contains(string) ? std::optional(string) : std::nullopt;
}

Term ProcedureBuilder::stringLength(const Targets& pointer, const std::optional<Term>& offset,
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
  Term rest = Term::of(cells_.at(*string).number) - index;
  const bool isExact = takesAnyZero || isExactLength(*string);
  if (isExact && index.isZero()) return rest;
  return emitter_.unknown(sizeRange(), origin, [&](const Term& length) {
    return less(index, 0) || (index.isZero() ? Formula::truth(false) : less(rest, 0)) ||
           (isExact ? equal(length, rest) : atMost(length, rest));
  });
}

void ProcedureBuilder::resumeString(const Cell& string, const std::optional<Term>& start,
                                    const Term& length) {
  const VariableId own = cells_.at(string).number;
  emitter_.havoc(own, "the length of a string that a callee edits",
                 start ? less(*start, 0) || equal(Term::of(own), *start + length) : Formula());
}

Value ProcedureBuilder::loadCharacter(const Instruction& instruction, const Cell& string,
                                      const Slot& length) {
  const Term index = pointerOf(instruction.operands[0]).number - Rational(string.offset);
  const Term end = Term::of(length.number);
  const bool isExact = isExactLength(string);
  return {emitter_.unknown(instruction.access.type.range(), "read from `" + instruction.text + "`",
                           [&](const Term& character) {
                             const Formula isZero = emitter_.isZero(character);
                             return (less(index, end) && (isExact ? less(index, 0) || !isZero : Formula())) ||
                                    (equal(index, end) && isZero) || greater(index, end);
                           })};
}

/// Newlib's `isdigit` and the like are macros that read its table at 1 past the character. In every locale,
/// the terminator is a control character and nothing else.
std::optional<Value> ProcedureBuilder::loadCharacterClass(const Instruction& instruction) {
  constexpr int control = 040;
  const Targets address = self_.targetsOf(instruction.operands[0]);
  const code::Object* table = address.sole() != nullptr ? self_.objectOf(address.sole()->region) : nullptr;
  if (table == nullptr || table->name != "_ctype_" || table->isDefined || instruction.access.size != 1)
    return std::nullopt;
  const Term offset = pointerOf(instruction.operands[0]).number;
  return Value{
      emitter_.unknown(instruction.access.type.range(), "read from `" + instruction.text + "`",
                       [&](const Term& traits) { return unequal(offset, 1) || equal(traits, control); })};
}

void ProcedureBuilder::storeCharacter(const Instruction& instruction, const Cell& string,
                                      const Slot& length) {
  const Term offset = pointerOf(instruction.operands[0]).number;
  if (instruction.operands[1].smallConstant() == 0) {
    // An input keeps the zero that bounds can name, unless it is emptied.
    if (!self_.summary.cells.contains(string) || offset == Term(Rational(string.offset)))
      terminate(self_.targetsOf(instruction.operands[0]), offset);
    return;
  }
  const Formula isHarmless =
      unequal(offset - Rational(string.offset), Term::of(length.number)) || !truthOf(instruction.operands[1]);
  const std::string origin =
      "the length of a string whose end line " + std::to_string(instruction.line) + " may overwrite";
  emitter_.assign(length.number,
                  {emitter_.unknown(emitter_.variable(length.number).range, origin, [&](const Term& after) {
                    return equal(after, Term::of(length.number)) || !isHarmless;
                  })});
}

void ProcedureBuilder::terminate(const Targets& pointer, const Term& offset) {
  const std::optional<Cell> string = stringOf(pointer);
  if (!string) return;
  const VariableId length = cells_.at(*string).number;
  const Term index = offset - Rational(string->offset);
  // No access before the start of an object or of an array member is defined.
  if (!string->region.isInput() || string->size != 0 || emitter_.isNonNegative(index))
    emitter_.assign(length, {index});
  else
    emitter_.assign(
        length, {emitter_.unknown(emitter_.variable(length).range, "the length of a string",
                                  [&](const Term& after) { return less(index, 0) || equal(after, index); })});
}

} // namespace tickbound::lowering
