#include "analyzer/frontend/clang/body_reader.h"
#include "analyzer/support/limits.h"

namespace tickbound::frontend {

using namespace clang;
using code::Bytes;
using code::Op;
using code::Operand;
using code::Scalar;

namespace {

/// Whether the array may reach beyond its declared size, as the last member of a struct often does if it has
/// at most `mostElements`.
bool isOpenEnded(const Expr& array, std::uint64_t mostElements) {
  const auto* member = dyn_cast<MemberExpr>(array.IgnoreParens());
  const auto* field = member != nullptr ? dyn_cast<FieldDecl>(member->getMemberDecl()) : nullptr;
  if (field == nullptr || field->getParent()->isUnion()) return field != nullptr;
  const auto* type = dyn_cast_or_null<ConstantArrayType>(field->getType()->getAsArrayTypeUnsafe());
  const auto fields = field->getParent()->fields();
  // An array of no elements marks a place among the other members.
  return type == nullptr || type->getZExtSize() == 0 ||
         (type->getZExtSize() <= mostElements && std::next(llvm::find(fields, field)) == fields.end());
}

/// Whether the list has one node for many elements.
bool embedsFile(const InitListExpr& list) {
  return llvm::any_of(list.inits(),
                      [](const Expr* element) { return isa<EmbedExpr>(element->IgnoreParenImpCasts()); });
}

} // namespace

BodyReader::Place BodyReader::placeAt(const Operand& address, QualType type, bool isInUnion) {
  Place place{{}, address, unit_.accessOf(type), isInUnion};
  place.access.isVolatile |= isOpaque_;
  return place;
}

BodyReader::Place BodyReader::placeOf(const Expr& expression) {
  const auto known = places_.find(expression.IgnoreParens());
  return known != places_.end() ? known->second : placeAt(valueOf(expression), expression.getType());
}

BodyReader::Place BodyReader::placeOf(const VarDecl& variable) {
  if (const auto known = variables_.find(&variable); known != variables_.end()) return known->second;
  const QualType type = variable.getType();
  const bool isOnlyRead = variable.hasLocalStorage() && type->isArrayType() &&
                          outline_.otherUses.lookup(&variable) == 0 && !variable.hasAttr<CleanupAttr>();
  if (!variable.hasLocalStorage() || !type->isScalarType() || outline_.addressTaken.contains(&variable) ||
      variable.hasAttr<CleanupAttr>())
    return variables_[&variable] = placeAt(Operand::ofObject(unit_.objectOf(variable, isOnlyRead)), type);
  const code::RegisterId id = function_.addRegister(
      {unit_.scalarOf(type), variable.getNameAsString(), type.getUnqualifiedType().getAsString()});
  return variables_[&variable] = {id, {}, unit_.accessOf(type)};
}

BodyReader::Place BodyReader::counterOf(const CounterRole& role) {
  Place place = placeOf(*role.variable);
  place.access.type = Scalar::counter();
  place.access.firstBit = role.loop;
  return place;
}

BodyReader::Place BodyReader::readPlace(const Expr& expression) {
  const QualType type = expression.getType();
  if (const auto* name = dyn_cast<DeclRefExpr>(&expression); name && isa<VarDecl>(name->getDecl()))
    return placeOf(*cast<VarDecl>(name->getDecl()));
  if (const auto* member = dyn_cast<MemberExpr>(&expression)) return readMember(*member);
  if (const auto* subscript = dyn_cast<ArraySubscriptExpr>(&expression)) return readSubscript(*subscript);
  if (const auto* unary = dyn_cast<UnaryOperator>(&expression); unary && unary->getOpcode() == UO_Deref)
    return placeAt(valueOf(*unary->getSubExpr()), type);
  if (isa<StringLiteral>(expression)) return placeAt(Operand::ofObject(unit_.literalOf(expression)), type);
  if (const auto* name = dyn_cast<PredefinedExpr>(&expression); name && name->getFunctionName() != nullptr)
    // GCC and Clang spell the pretty name differently.
    return placeAt(name->getIdentKind() == PredefinedIdentKind::PrettyFunction
                       ? emitValue(Scalar::pointer(), {Op::Private})
                       : Operand::ofObject(unit_.literalOf(*name->getFunctionName())),
                   type);
  if (const auto* literal = dyn_cast<CompoundLiteralExpr>(&expression)) {
    Place place = placeAt(Operand::ofObject(unit_.addTemporary(type)), type);
    function_.declaredBytes += unit_.sizeOf(type);
    initialize(place, type, *literal->getInitializer());
    return place;
  }
  // A part of a complex number or of a vector.
  if (const auto* unary = dyn_cast<UnaryOperator>(&expression))
    return unnamedPart(*unary->getSubExpr(), type);
  if (const auto* element = dyn_cast<ExtVectorElementExpr>(&expression))
    return unnamedPart(*element->getBase(), type);
  return placeAt({}, type);
}

BodyReader::Place BodyReader::unnamedPart(const Expr& whole, QualType type) {
  const Place place = placeOf(whole);
  if (place.variable)
    return context_.hasSameUnqualifiedType(whole.getType(), type)
               ? place
               : placeAt(emitValue(Scalar::pointer(), {Op::Private}), type);
  return placeAt(advance(place.address, context_.CharTy, {}, 1), type, true);
}

BodyReader::Place BodyReader::fieldAt(const Place& record, const FieldDecl& declaration, QualType type) {
  const code::Field field = unit_.fieldOf(declaration);
  const Operand address =
      emitValue(Scalar::pointer(), {.op = Op::Advance,
                                    .operands = {record.address, Operand::ofConstant(field.offset)},
                                    .amount = 1,
                                    .record = unit_.typeOf(context_.getRecordType(declaration.getParent()))});
  Place place = placeAt(address, type, record.isInUnion || declaration.getParent()->isUnion());
  place.access.isOwnField = !place.isInUnion;
  place.access.isCharacter = false;
  if (field.bits != 0) {
    place.access.type.bits = field.bits;
    place.access.size = (field.firstBit + field.bits + 7) / 8;
    place.access.firstBit = field.firstBit;
    place.access.isBitField = true;
  }
  return place;
}

BodyReader::Place BodyReader::readMember(const MemberExpr& member) {
  const Place record = member.isArrow() ? Place{{}, valueOf(*member.getBase())} : placeOf(*member.getBase());
  return fieldAt(record, *cast<FieldDecl>(member.getMemberDecl()), member.getType());
}

BodyReader::Place BodyReader::readSubscript(const ArraySubscriptExpr& subscript) {
  const Expr& base = *subscript.getBase();
  if (!base.getType()->isPointerType()) return unnamedPart(base, subscript.getType());
  const Operand index = valueOf(*subscript.getIdx());
  const Expr& array = *base.IgnoreParenImpCasts();
  const ConstantArrayType* type = context_.getAsConstantArrayType(array.getType());
  if (type != nullptr && index.isRegister() && !isOpenEnded(array, 1) &&
      !outline_.addressOperands.contains(&subscript))
    emit({Op::CheckIndex, {}, {index}, type->getSExtSize(), unit_.textOf(subscript)});
  const bool isInUnion = array.getType()->isArrayType() && placeOf(array).isInUnion;
  return placeAt(advance(valueOf(base), subscript.getType(), index, 1), subscript.getType(), isInUnion);
}

Operand BodyReader::decay(const Expr& array) {
  Operand address = placeOf(array).address;
  const auto* member = dyn_cast<MemberExpr>(array.IgnoreParens());
  if (member == nullptr) return address;
  constexpr std::uint64_t longestPlaceholder = 16; // `sa_data` of `struct sockaddr` has 14
  const auto& field = *cast<FieldDecl>(member->getMemberDecl());
  const bool standsForStruct = outline_.measured.contains(&field) ||
                               (field.getFieldIndex() == 0 && outline_.measured.contains(field.getParent()));
  const bool isFree = standsForStruct || outline_.unconfinedArrays.contains(member) ||
                      isOpenEnded(array, member->isArrow() ? longestPlaceholder : 1);
  return emitValue(Scalar::pointer(),
                   {Op::Confine, {}, {address}, isFree ? 0 : unit_.sizeOf(array.getType())});
}

void BodyReader::overwrite(const Place& place, QualType type) {
  emit({Op::Overwrite, {}, {place.address, sizeOf(type), {}}});
}

Operand BodyReader::sizeOf(QualType type) {
  if (const Bytes size = unit_.sizeOf(type); size != 0) return Operand::ofConstant(size);
  const ArrayType* array = context_.getAsArrayType(type);
  if (array == nullptr || isa<IncompleteArrayType>(array)) return {};
  const auto* variable = dyn_cast<VariableArrayType>(array);
  if (variable != nullptr && variable->getSizeExpr() == nullptr) return {};
  const Operand count = variable != nullptr
                            ? valueOf(*variable->getSizeExpr())
                            : Operand::ofConstant(cast<ConstantArrayType>(array)->getZExtSize());
  return emitValue(Scalar::counter(), {Op::Multiply, {}, {count, sizeOf(array->getElementType())}});
}

Operand BodyReader::displaced(const Operand& address, Bytes offset) {
  return offset == 0 ? address : advance(address, context_.CharTy, Operand::ofConstant(offset), 1);
}

Operand BodyReader::load(const Place& place, const std::string& text) {
  const Scalar type = place.variable ? function_.registers[*place.variable].type : place.access.type;
  if (type.kind == Scalar::Kind::Untracked) return {};
  if (!place.variable)
    return emitValue(type,
                     {.op = Op::Load, .operands = {place.address}, .text = text, .access = place.access});
  Operand value = emitValue(type, {Op::Copy, {}, {Operand::ofRegister(*place.variable)}});
  // Nothing else can reach a local whose address is not taken, even if it is volatile.
  if (!isOpaque_) return value;
  if (type.isPointer()) emit({Op::Expose, {}, {value}});
  return emitValue(type, {.op = Op::Unknown, .text = "read from `" + text + "`"});
}

Operand BodyReader::store(const Place& place, const Operand& value) {
  Operand stored =
      convert(value, place.variable ? function_.registers[*place.variable].type : place.access.type);
  if (place.variable)
    emit({Op::Copy, place.variable, {stored}});
  else
    emit({.op = Op::Store, .operands = {place.address, stored}, .access = place.access});
  return stored;
}

std::uint64_t BodyReader::scalarCount(QualType type) const {
  if (type->isScalarType()) return 1;
  if (const ConstantArrayType* array = context_.getAsConstantArrayType(type))
    return std::min(array->getZExtSize(), limits::reading::mostParts + 1) *
           scalarCount(array->getElementType());
  if (!type->isStructureType()) return limits::reading::mostParts + 1;
  std::uint64_t count = 0;
  for (const FieldDecl* field : type->getAsRecordDecl()->fields())
    count += field->getType()->isStructureType() ? scalarCount(field->getType()) : 1;
  return count;
}

void BodyReader::assign(const Place& place, QualType type, const Operand& value) {
  if (type->isScalarType()) {
    store(place, value);
  } else if (type->isStructureType() && scalarCount(type) <= limits::reading::mostParts) {
    for (const FieldDecl* field : type->getAsRecordDecl()->fields()) {
      const QualType part = field->getType();
      if (field->isUnnamedBitField() || unit_.sizeOf(part) == 0) continue;
      const Place from = fieldAt({{}, value}, *field, part);
      assign(fieldAt(place, *field, part), part,
             part->isScalarType() ? load(from, field->getNameAsString()) : from.address);
    }
  } else {
    emit({Op::CopyBytes, {}, {place.address, value, sizeOf(type)}});
  }
}

Operand BodyReader::copyOf(const Operand& address, QualType type) {
  Operand copy = Operand::ofObject(unit_.addTemporary(type));
  function_.declaredBytes += unit_.sizeOf(type);
  assign(placeAt(copy, type), type, address);
  return copy;
}

void BodyReader::initialize(const Place& place, QualType type, const Expr& initializer) {
  if (!type->isScalarType() && isa<InitListExpr, StringLiteral>(initializer.IgnoreParens()))
    emit({Op::Overwrite, {}, {place.address, sizeOf(type), Operand::ofConstant(0)}});
  initializeParts(place, type, initializer);
}

void BodyReader::initializeParts(const Place& place, QualType type, const Expr& initializer) {
  const auto* repeated = dyn_cast<OpaqueValueExpr>(&initializer);
  const Expr& value =
      *(repeated != nullptr && repeated->getSourceExpr() != nullptr ? repeated->getSourceExpr()
                                                                    : &initializer)
           ->IgnoreParens();
  const auto* list = dyn_cast<InitListExpr>(&value);
  if (type->isScalarType() &&
      (isa<ImplicitValueInitExpr>(value) || (list != nullptr && list->getNumInits() == 0))) {
    store(place, type->isPointerType() ? Operand::null() : Operand::ofConstant(0));
  } else if (isa<ImplicitValueInitExpr>(value)) {
    return;
  } else if (list == nullptr) {
    assign(place, type, valueOf(value));
  } else if (list->isTransparent() || list->isStringLiteralInit() || type->isScalarType()) {
    initializeParts(place, type, *list->getInit(0));
  } else if (type->isRecordType()) {
    forEachFieldInitializer(*list, [&](const FieldDecl& field, const Expr& part) {
      initializeParts(fieldAt(place, field, field.getType()), field.getType(), part);
    });
  } else if (const ArrayType* array = context_.getAsArrayType(type); array != nullptr && !embedsFile(*list)) {
    const QualType element = array->getElementType();
    for (unsigned index = 0; index < list->getNumInits(); ++index)
      initializeParts(
          placeAt(displaced(place.address, index * unit_.sizeOf(element)), element, place.isInUnion), element,
          *list->getInit(index));
  } else {
    overwrite(place, type);
  }
}

} // namespace tickbound::frontend
