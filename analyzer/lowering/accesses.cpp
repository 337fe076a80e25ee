#include "analyzer/lowering/constants.h"
#include "analyzer/lowering/procedure_builder.h"

#include <algorithm>

// Loads and stores, as reads and writes of the variables that stand for cells.
namespace tickbound::lowering {

using code::Bytes;
using pointsto::ByteRange;
using pointsto::Target;
using pointsto::Targets;

namespace {

/// Bit-fields may share a byte and no bit.
bool shareBits(const pointsto::Cell& a, const pointsto::Cell& b) {
  if (!a.isBitField || !b.isBitField || a.region != b.region) return true;
  const Bytes gap =
      8 * (b.offset - a.offset) + static_cast<Bytes>(b.firstBit) - static_cast<Bytes>(a.firstBit);
  return gap < static_cast<Bytes>(a.type.bits) && -gap < static_cast<Bytes>(b.type.bits);
}

/// Whether two cells are the signed and the unsigned view of the same bytes.
bool isRetyped(pointsto::Cell cell, const pointsto::Cell& other) {
  cell.type.isSigned = other.type.isSigned;
  return cell == other && cell.type.range();
}

} // namespace

std::optional<ProcedureBuilder::Slot> ProcedureBuilder::slotOf(const Cell& cell) const {
  if (const auto own = cells_.find(cell); own != cells_.end()) return own->second;
  const auto global = globals_.find(cell);
  return global != globals_.end() ? std::optional(Slot{global->second}) : std::nullopt;
}

void ProcedureBuilder::forEachCellIn(const ByteRange& extent,
                                     const std::function<void(const Cell&, const Slot&)>& visit) const {
  auto overlaps = self_.overlapWith(extent);
  for (const auto& [cell, slot] : cells_)
    if (overlaps(cell.extent())) visit(cell, slot);
  for (const auto& [cell, variable] : globals_)
    if (overlaps(cell.extent())) visit(cell, {variable});
}

void ProcedureBuilder::clobber(pointsto::Clobber level, const std::string& origin,
                               const CellFilter& isSpared) {
  const auto isChanged = [&](const Cell& cell) {
    return self_.isChangedBy(level, cell.region) && !(isSpared && isSpared(cell));
  };
  for (const auto& [cell, slot] : cells_)
    if (isChanged(cell)) havoc(slot, origin);
  for (const auto& [cell, variable] : globals_)
    if (isChanged(cell)) emitter_.havoc(variable, origin);
}

Value ProcedureBuilder::load(const Instruction& instruction) {
  if (instruction.access.type.isPointer()) assumeOrderOfAccess(instruction);
  if (instruction.access.isVolatile)
    return unknownValue(instruction.access.type, "read from the volatile `" + instruction.text + "`");
  if (const std::optional<Value> traits = loadCharacterClass(instruction)) return *traits;
  if (const auto cell = self_.cellsRead.find(&instruction); cell != self_.cellsRead.end())
    if (const std::optional<Slot> slot = slotOf(cell->second)) {
      const bool isOvertaken = mayBeOvertaken(instruction, cell->second.extent());
      // The offset of a pointer is relative to what it points to at this point, so that is left in Clang's
      // order.
      if (isOvertaken && !cell->second.type.isPointer())
        return unknownValue(instruction.access.type,
                            "`" + instruction.text +
                                "`, which may be read before or after a call changes it");
      if (!cell->second.isString) return read(*slot);
    }
  const Value value = loadUnknown(instruction);
  if (const Operand& address = instruction.operands[0];
      instruction.access.size == 1 && !instruction.access.isBitField && !value.number.isConstant())
    if (const auto place =
            bytePlaceAt(self_.targetsOf(address), pointerOf(address).number, instruction.access.type))
      byteUses_.reads.emplace(*value.number.symbols().begin(), *place);
  return value;
}

std::optional<BytePlace> ProcedureBuilder::bytePlaceAt(const Targets& address, const Term& offset,
                                                       const code::Scalar& type) const {
  const Target* at = address.sole();
  if (at == nullptr || !at->region.isInput() || !at->region.isSingle() || !offset.isAffine())
    return std::nullopt;
  // That other inputs do not overlap it is checked, and listed, only for the bytes that are relied on.
  const ByteRange whole = Cell::stringAt(*at).extent();
  const bool isRelied = std::ranges::any_of(self_.summary.relied, [&](const auto& region) {
    return region.first == at->region &&
           (region.second.contains(whole) || region.second.contains({{at->region, 0, 1}}));
  });
  return isRelied && self_.isUnchanged(whole) ? std::optional(BytePlace{at->region, type, offset})
                                              : std::nullopt;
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

Value ProcedureBuilder::loadUnknown(const Instruction& instruction) {
  const std::string origin = "read from `" + instruction.text + "`";
  const Operand& address = instruction.operands[0];
  if (instruction.access.size == 1 && !instruction.access.isBitField)
    if (std::optional<Value> character = valueByGhosts(instruction)) return *character;
  const std::optional<Value> value =
      loadConstant(self_.targetsOf(address), pointerOf(address).number, instruction.access, origin);
  return value ? *value : unknownValue(instruction.access.type, origin);
}

std::optional<Value> ProcedureBuilder::loadConstant(const Targets& address, const std::optional<Term>& offset,
                                                    const code::Access& access, const std::string& origin) {
  const std::vector<Run> runs = constantRuns(self_, address, access);
  if (runs.empty()) return std::nullopt;
  Range range = runs.front().values;
  for (const Run& run : runs)
    range = {std::min(range.low, run.values.low), std::max(range.high, run.values.high)};
  const auto liesInItsRun = [&](const Term& value) {
    Formula isInRange = atLeast(value, range.low) && atMost(value, range.high);
    if (!offset) return isInRange;
    std::vector<Formula> cases;
    for (auto run = runs.begin(); run != runs.end(); ++run)
      cases.push_back(atLeast(value, run->values.low) && atMost(value, run->values.high) &&
                      (run == runs.begin() ? Formula() : atLeast(*offset, Rational(run->firstOffset))) &&
                      (run + 1 == runs.end() ? Formula() : less(*offset, Rational(run[1].firstOffset))));
    return Formula::any(cases) && isInRange;
  };
  const Term value = range.low == range.high ? range.low : emitter_.unknown(range, origin, liesInItsRun);
  if (!access.type.isPointer()) return Value{value};
  return Value{emitter_.unknown(std::nullopt, origin), value};
}

void ProcedureBuilder::store(const Instruction& instruction) {
  const code::Access& access = instruction.access;
  assumeOrderOfAccess(instruction);
  const Targets address = self_.targetsOf(instruction.operands[0]);
  const Target* sole = address.sole();
  const std::optional<Cell> own =
      sole != nullptr && sole->isExact() ? std::optional(Cell::of(*sole, access)) : std::nullopt;
  std::map<Cell, Slot> changed;
  for (const Target& at : address)
    forEachCellIn({at, access.size}, [&](const Cell& cell, const Slot& slot) {
      if (!own || shareBits(*own, cell)) changed.emplace(cell, slot);
    });
  // The stored value is kept, so it stays true as the cells change.
  for (const auto& [cell, slot] : changed) {
    if (cell == own && !losesOffset(cell, self_.targetsOf(instruction.operands[1])))
      write(slot, valueAs(instruction.operands[1], access.type));
    else if (own && isRetyped(cell, *own))
      write(slot, valueAs(instruction.operands[1], cell.type));
    else if (std::ranges::none_of(ghosts_,
                                  [&](const auto& ghost) { return ghost->store(instruction, cell); }))
      havoc(slot, "may be changed by the store on line " + std::to_string(instruction.line));
  }
}

void ProcedureBuilder::overwrite(const Instruction& instruction) {
  const bool isCopy = instruction.op == code::Op::CopyBytes;
  const std::optional<Bytes> size = instruction.operands[isCopy ? 2 : 1].smallConstant();
  if (size == 0) return;
  const Targets address = self_.targetsOf(instruction.operands[0]);
  const Target* to = address.sole();
  const bool isExact = to != nullptr && to->isExact() && size > 0;
  const bool isZero = !isCopy && instruction.operands[2].smallConstant() == 0;
  const Targets source = isCopy ? self_.targetsOf(instruction.operands[1]) : Targets();
  const Target* from = source.sole() != nullptr && source.sole()->isExact() ? source.sole() : nullptr;

  const auto newValue = [&](const Cell& cell) -> std::optional<Value> {
    if (!isExact || cell.isGhost() || cell.region != to->region || cell.offset < to->offset ||
        cell.offset + cell.size > to->offset + size.value_or(0))
      return std::nullopt;
    if (isZero) return Value{0, 0};
    if (from == nullptr || cell.type.isPointer() || cell.isBitField) return std::nullopt;
    const Cell original = cell.at({from->region, from->offset - to->offset});
    if (mayBeOvertaken(instruction, original.extent())) return std::nullopt;
    if (const std::optional<Slot> slot = slotOf(original))
      return Value{emitter_.frozen(Term::of(slot->number))};
    const code::Object* object = self_.objectOf(from->region);
    const auto constant = object != nullptr && object->isConstant
                              ? initialValue(*self_.module, *object, original.offset, cell.size, cell.type)
                              : std::nullopt;
    return constant ? std::optional(Value{*constant}) : std::nullopt;
  };
  std::map<Cell, std::pair<Slot, std::optional<Value>>> changed;
  for (const Target& at : address)
    forEachCellIn({at, std::max<Bytes>(size.value_or(0), 0)}, [&](const Cell& cell, const Slot& slot) {
      changed.try_emplace(cell, slot, newValue(cell));
    });
  for (const auto& [cell, change] : changed) {
    if (change.second)
      write(change.first, *change.second);
    else
      havoc(change.first, "may be overwritten on line " + std::to_string(instruction.line));
  }
}

} // namespace tickbound::lowering
