#include "analyzer/ir/code/parsed_file.h"

#include "analyzer/ir/byte_format.h"

namespace tickbound::encoding {

using namespace code;

void withMembers(
    OneOf<OperandPath::value_type, std::pair<const Bytes, Datum>, std::pair<Bytes, Datum>> auto& record,
    const auto& use) {
  auto& [first, second] = record;
  use(first, second);
}

void withMembers(OneOf<ParsedFile, Scalar, Operand, Register, SourceLoop, Datum> auto& record,
                 const auto& use) {
  auto& [first, second, third] = record;
  use(first, second, third);
}

void withMembers(OneOf<Parameter> auto& record, const auto& use) {
  auto& [first, second, third, fourth] = record;
  use(first, second, third, fourth);
}

void withMembers(OneOf<Field, Block, Module> auto& record, const auto& use) {
  auto& [first, second, third, fourth, fifth] = record;
  use(first, second, third, fourth, fifth);
}

void withMembers(OneOf<Unit> auto& record, const auto& use) {
  auto& [file, pointerBytes, redZoneBytes, pushesOnCalls, isFreestanding, spillBytes] = record;
  use(file, pointerBytes, redZoneBytes, pushesOnCalls, isFreestanding, spillBytes);
}

void withMembers(OneOf<Type> auto& record, const auto& use) {
  auto& [shape, name, tag, scalar, size, isConst, element, fields] = record;
  use(shape, name, tag, scalar, size, isConst, element, fields);
}

void withMembers(OneOf<Access> auto& record, const auto& use) {
  auto& [first, second, third, fourth, fifth, sixth, seventh] = record;
  use(first, second, third, fourth, fifth, sixth, seventh);
}

void withMembers(OneOf<Instruction> auto& record, const auto& use) {
  auto& [op, result, operands, amount, text, access, owner, path, line, written] = record;
  use(op, result, operands, amount, text, access, owner, path, line, written);
}

// Structured bindings cannot take a derived record apart. These two leave out what only linking sets.
void withMembers(OneOf<Function> auto& record, const auto& use) {
  use(record.name, record.symbol, record.aliasOf, record.unit, record.isExternal, record.isDefined,
      record.isWeak, record.place, record.isInSystemHeader, record.isInline, record.isOfSystem,
      record.writesNothing, record.runsUncalled, record.isOnlyInline, record.isIntrinsic, record.hasPrototype,
      record.isVariadic, record.isDestructor, record.isHandler, record.obstacles, record.parameters,
      record.result, record.registers, record.blocks, record.loops, record.declaredBytes,
      record.outgoingBytes, record.alignmentBytes, record.assumptions);
}

void withMembers(OneOf<Object> auto& record, const auto& use) {
  use(record.name, record.symbol, record.aliasOf, record.unit, record.isExternal, record.isDefined,
      record.isWeak, record.type, record.isStatic, record.isAtFileScope, record.contents, record.isConstant,
      record.isExposed);
}

} // namespace tickbound::encoding

namespace tickbound::inline ir::code {
namespace {

/// Moves the ids in a module past those of another.
class Shift {
public:
  explicit Shift(const Module& before)
      : types_(before.types.size()), objects_(before.objects.size()), functions_(before.functions.size()),
        units_(before.units.size()) {}

  void operator()(Type& type) const {
    type.element += types_;
    for (Field& field : type.fields) field.type += types_;
  }

  void operator()(Operand& operand) const {
    if (operand.kind == Operand::Kind::Object) operand.id += objects_;
    if (operand.kind == Operand::Kind::Function) operand.id += functions_;
  }

  void operator()(Object& object) const {
    object.unit += units_;
    object.type += types_;
    if (!object.contents) return;
    for (auto& [offset, datum] : *object.contents) (*this)(datum.value);
  }

  void operator()(Function& function) const {
    function.unit += units_;
    for (Parameter& parameter : function.parameters) parameter.type += types_;
    for (Block& block : function.blocks)
      if (block.selector) (*this)(*block.selector);
    forEachInstruction(function, [this](Instruction& instruction) {
      if (instruction.record) *instruction.record += types_;
      for (Operand& operand : instruction.operands) (*this)(operand);
    });
  }

private:
  std::uint32_t types_, objects_, functions_, units_;
};

} // namespace

std::string encoded(const ParsedFile& file) { return encoding::PlainWriter().bytesOf(file); }

ParsedFile decodedFile(std::string_view bytes) { return encoding::PlainReader(bytes).next<ParsedFile>(); }

void append(Module part, Module& whole) {
  const auto moveOver = [shift = Shift(whole)](auto& from, auto& to) {
    for (auto& entity : from) shift(to.emplace_back(std::move(entity)));
  };
  moveOver(part.types, whole.types);
  moveOver(part.objects, whole.objects);
  moveOver(part.functions, whole.functions);
  whole.units.insert(whole.units.end(), part.units.begin(), part.units.end());
}

} // namespace tickbound::inline ir::code
