#include "analyzer/frontend/clang/body_reader.h"
#include "analyzer/frontend/clang/spelling.h"

#include "analyzer/support/text.h"

#include <clang/AST/ParentMapContext.h>
#include <clang/Basic/TargetInfo.h>

namespace tickbound::frontend {

using namespace clang;
using code::Op;
using code::Operand;
using code::Scalar;

namespace {

Op operationOf(BinaryOperatorKind kind) {
  switch (kind) {
  case BO_Add: return Op::Add;
  case BO_Sub: return Op::Subtract;
  case BO_Mul: return Op::Multiply;
  case BO_Div: return Op::Divide;
  case BO_Rem: return Op::Remainder;
  case BO_Shl: return Op::ShiftLeft;
  case BO_Shr: return Op::ShiftRight;
  case BO_And: return Op::And;
  case BO_Or: return Op::Or;
  case BO_Xor: return Op::Xor;
  case BO_LT:
  case BO_GT: return Op::Less;
  case BO_LE:
  case BO_GE: return Op::LessOrEqual;
  case BO_EQ: return Op::Equal;
  default: return Op::NotEqual;
  }
}

/// Old code uses `malloc` undeclared, and converts the `int` that this is taken to return at once.
bool givesUndeclaredPointer(ASTContext& context, const CallExpr& call) {
  const FunctionDecl* callee = call.getDirectCallee();
  if (callee == nullptr || !callee->isImplicit() || callee->isDefined() || !call.getType()->isIntegerType())
    return false;
  return llvm::any_of(context.getParents(call), [](const DynTypedNode& parent) {
    const auto* cast = parent.get<CastExpr>();
    return cast != nullptr && cast->getCastKind() == CK_IntegralToPointer;
  });
}

/// The most that a call's arguments may take on the stack.
code::Bytes pushedBytes(const UnitReader& unit, const CallExpr& call) {
  constexpr code::Bytes alignment = 16;
  const code::Bytes word = unit.sizeOf(unit.context().VoidPtrTy);
  int freeRegisters = word == 8 ? (call.getType()->isRecordType() ? 5 : 6) : 0;
  code::Bytes bytes = 0;
  for (const Expr* argument : call.arguments()) {
    const code::Bytes size = unit.sizeOf(argument->getType());
    const int words = static_cast<int>((size + word - 1) / word);
    freeRegisters -= std::min(words, 2);
    if (freeRegisters < 0 || words > 1) bytes += words * word;
  }
  return (bytes + alignment - 1) / alignment * alignment;
}

/// A freestanding build does not mark these.
bool returnsTwice(const FunctionDecl& function) {
  return function.hasAttr<ReturnsTwiceAttr>() ||
         isAmongWords(function.getName().ltrim('_'),
                      "setjmp sigsetjmp builtin_setjmp vfork getcontext savectx");
}

/// Whether a pointer goes back by some bytes and takes another type, as in `container_of`. Going back by a
/// plain number to a scalar, as in `*(uint32_t*)(end - 4)`, stays within the array.
bool leadsToContainer(const CastExpr& cast) {
  const auto* step = dyn_cast<BinaryOperator>(cast.getSubExpr()->IgnoreParenCasts());
  if (step == nullptr || step->getOpcode() != BO_Sub || !step->getType()->isPointerType()) return false;
  const QualType from = step->getType()->getPointeeType();
  const QualType to = cast.getType()->getPointeeType();
  const Expr* distance = step->getRHS()->IgnoreParenCasts();
  if (!from->isCharType() && !from->isVoidType()) return false;
  return to->isRecordType() || isa<OffsetOfExpr>(distance) ||
         (isa<ExplicitCastExpr>(cast) && !to->isCharType() && !isa<IntegerLiteral>(distance));
}

/// The conversion of `p` in an integer like `((uintptr_t)p + 15) & ~15`, which stays in the object of `p`. A
/// variable or a large constant may be the distance to another object, and a mask may strip a tag.
const CastExpr* alignedPointerIn(const Expr& integer, const ASTContext& context) {
  constexpr int farthest = 4096;
  const Expr* inner = integer.IgnoreParens();
  if (context.getTypeSize(inner->getType()) != context.getTypeSize(context.VoidPtrTy)) return nullptr;
  if (const auto* cast = dyn_cast<CastExpr>(inner)) {
    if (cast->getCastKind() == CK_PointerToIntegral)
      return cast->getType()->isUnsignedIntegerType() &&
                     !cast->getSubExpr()->getType()->isFunctionPointerType()
                 ? cast
                 : nullptr;
    return cast->getCastKind() == CK_IntegralCast || cast->getCastKind() == CK_NoOp
               ? alignedPointerIn(*cast->getSubExpr(), context)
               : nullptr;
  }
  const auto* binary = dyn_cast<BinaryOperator>(inner);
  const auto constant = binary != nullptr ? binary->getRHS()->getIntegerConstantExpr(context) : std::nullopt;
  if (!constant || !inner->getType()->isUnsignedIntegerType()) return nullptr;
  const bool staysNear = binary->isAdditiveOp() || binary->getOpcode() == BO_Or
                             ? constant->ule(farthest)
                             : binary->getOpcode() == BO_And && (~*constant).ule(farthest);
  return staysNear ? alignedPointerIn(*binary->getLHS(), context) : nullptr;
}

/// Whether a `va_arg` takes from the function's own arguments, and not from a list that it was handed.
bool takesOwnArgument(const VAArgExpr& taking, const FunctionDecl& function) {
  const auto* name = dyn_cast<DeclRefExpr>(taking.getSubExpr()->IgnoreParenImpCasts());
  const auto* list = name != nullptr ? dyn_cast<VarDecl>(name->getDecl()) : nullptr;
  bool isStarted = false;
  bool isCopied = false;
  forEachNode(*function.getBody(), [&](const Stmt& node) {
    const auto* call = dyn_cast<CallExpr>(&node);
    const FunctionDecl* callee = call != nullptr ? call->getDirectCallee() : nullptr;
    isCopied |= callee != nullptr && callee->getName().ends_with("va_copy");
    if (callee == nullptr || !callee->getName().ends_with("va_start") || call->getNumArgs() == 0) return;
    const auto* started = dyn_cast<DeclRefExpr>(call->getArg(0)->IgnoreParenImpCasts());
    isStarted |= started != nullptr && started->getDecl() == list;
  });
  return isStarted && !isCopied && list->isLocalVarDecl() && list->hasLocalStorage();
}

/// GCC computes in the width of a bit-field that is wider than an int, and Clang in that of its type.
bool hasWideBitField(const Expr& operation, const ASTContext& context) {
  return llvm::any_of(operation.children(), [&](const Stmt* operand) {
    const FieldDecl* field = cast<Expr>(operand)->getSourceBitField();
    const unsigned width = field != nullptr ? field->getBitWidthValue(context) : 0;
    return width > context.getIntWidth(context.IntTy) && width < context.getIntWidth(field->getType());
  });
}

/// Beside a wide bit-field, GCC cuts such an operand to the field's width.
bool hasSignedOperand(const Expr& operation, const ASTContext& context) {
  return llvm::any_of(operation.children(), [&](const Stmt* child) {
    const Expr& operand = *cast<Expr>(child)->IgnoreParenImpCasts();
    const std::optional<llvm::APSInt> value = operand.getIntegerConstantExpr(context);
    return value ? value->isNegative() : operand.getType()->isSignedIntegerType();
  });
}

/// In C, GCC gives `__PRETTY_FUNCTION__` the function's name, and Clang its whole declaration.
bool usesPrettyName(const Expr& expression) {
  bool isFound = false;
  forEachNode(expression, [&](const Stmt& node) {
    const auto* name = dyn_cast<PredefinedExpr>(&node);
    isFound |= name != nullptr && name->getIdentKind() == PredefinedIdentKind::PrettyFunction;
  });
  return isFound;
}

/// Whether an operand is a null pointer constant: `(char*)0 + n` and `p - (char*)0` are old ways to convert.
bool countsFromNull(const BinaryOperator& operation, ASTContext& context) {
  return llvm::any_of(std::array{operation.getLHS(), operation.getRHS()}, [&](const Expr* operand) {
    return operand->getType()->isPointerType() &&
           operand->IgnoreParenCasts()->isNullPointerConstant(context, Expr::NPC_NeverValueDependent) !=
               Expr::NPCK_NotNull;
  });
}

/// Nothing for another call. GCC aligns the block for the target's widest vectors.
std::optional<code::Bytes> alignmentOfAlloca(const ASTContext& context, const CallExpr& call) {
  if (call.getBuiltinCallee() == 0 || call.getNumArgs() == 0) return std::nullopt;
  const llvm::StringRef name = call.getDirectCallee()->getName();
  if (name != "alloca" && !name.starts_with("__builtin_alloca")) return std::nullopt;
  if (Expr::EvalResult bits; call.getNumArgs() == 2 && call.getArg(1)->EvaluateAsInt(bits, context))
    return bits.Val.getInt().getExtValue() / 8;
  const TargetInfo& target = context.getTargetInfo();
  return target.hasFeature("avx512f") ? 64 : target.hasFeature("avx") ? 32 : 0;
}

} // namespace

void BodyReader::readExpression(const Expr& expression) {
  if (expression.isGLValue() || isa<MemberExpr, StringLiteral, CompoundLiteralExpr>(expression)) {
    Place place = readPlace(expression);
    if (outline_.selfReferences.contains(&expression)) overwrite(place, expression.getType());
    // A member of a struct that a call returned is a value already, and so is a transparent union.
    if (expression.isPRValue())
      values_[&expression] =
          expression.getType()->isScalarType() ? load(place, unit_.textOf(expression)) : place.address;
    places_[&expression] = std::move(place);
  } else if (const auto role = outline_.counterRoles.find(&expression);
             role == outline_.counterRoles.end() || !isa<UnaryOperator, BinaryOperator>(expression) ||
             !(role->second.kind == CounterRole::Kind::Test || expression.HasSideEffects(context_))) {
    Operand value = readValue(expression);
    // A struct's value is only its address, and a neighbouring operand may yet change what lies there.
    if (!path_.empty() && expression.getType()->isRecordType() && isa<CastExpr, BinaryOperator>(expression))
      value = copyOf(value, expression.getType());
    values_[&expression] = value;
  } else {
    const Operand value = readCounterUse(role->second);
    values_[&expression] = value;
  }
  const Expr* join = outline_.joinedBy.lookup(&expression);
  if (join == nullptr || join->getType()->isVoidType()) return;
  emit({Op::Copy,
        joinRegister(*join),
        {isa<BinaryOperator>(join) ? truthOf(expression) : valueOf(expression)}});
}

Operand BodyReader::readValue(const Expr& expression) {
  const auto isConstant = [&](const Stmt* part) {
    const auto* operand = dyn_cast_or_null<Expr>(part);
    return operand != nullptr && values_.lookup(operand->IgnoreParens()).kind == Operand::Kind::Constant;
  };
  const bool mayFold = isa<UnaryExprOrTypeTraitExpr, OffsetOfExpr, CastExpr, ConstantExpr>(expression) ||
                       llvm::all_of(expression.children(), isConstant);
  if (Expr::EvalResult result; mayFold && !isOpaque_ && !isa<OpaqueValueExpr>(expression) &&
                               expression.getType()->isIntegralOrEnumerationType() &&
                               expression.EvaluateAsInt(result, context_) && !usesPrettyName(expression))
    return Operand::ofConstant(toRational(result.Val.getInt()));

  if (const auto* cast = dyn_cast<CastExpr>(&expression)) return readCast(*cast);
  if (const auto* unary = dyn_cast<UnaryOperator>(&expression)) return readUnary(*unary);
  if (const auto* binary = dyn_cast<BinaryOperator>(&expression)) return readBinary(*binary);
  if (const auto* call = dyn_cast<CallExpr>(&expression)) return readCall(*call);
  if (isa<AbstractConditionalOperator>(expression)) return Operand::ofRegister(joinRegister(expression));
  if (const auto* wrapper = dyn_cast<FullExpr>(&expression)) return valueOf(*wrapper->getSubExpr());
  if (const auto* opaque = dyn_cast<OpaqueValueExpr>(&expression);
      opaque && opaque->getSourceExpr() != nullptr)
    return valueOf(*opaque->getSourceExpr());
  if (const auto* name = dyn_cast<DeclRefExpr>(&expression); name && isa<FunctionDecl>(name->getDecl()))
    return Operand::ofFunction(unit_.functionOf(*cast<FunctionDecl>(name->getDecl())));
  if (const auto* block = dyn_cast<StmtExpr>(&expression)) {
    const auto* last = dyn_cast_or_null<ValueStmt>(block->getSubStmt()->getStmtExprResult());
    return last != nullptr && last->getExprStmt() != nullptr ? valueOf(*last->getExprStmt()) : Operand();
  }
  if (isa<InitListExpr, ImplicitValueInitExpr, FloatingLiteral, NoInitExpr>(expression)) return {};
  Operand unmodelled = readUnmodelled(expression);
  if (const auto* taking = dyn_cast<VAArgExpr>(&expression);
      taking && expression.getType()->isPointerType() && !isOpaque_ && takesOwnArgument(*taking, definition_))
    return emitValue(Scalar::pointer(),
                     {.op = Op::Variadic, .text = "the value of `" + unit_.textOf(expression) + "`"});
  return unmodelled;
}

Operand BodyReader::readUnmodelled(const Expr& expression) {
  for (const Stmt* child : expression.children()) {
    const auto* operand = dyn_cast_or_null<Expr>(child);
    if (operand == nullptr || !operand->getType()->isPointerType() ||
        !values_.contains(operand->IgnoreParens()))
      continue;
    emit({Op::Expose, {}, {valueOf(*operand)}});
    if (!isa<AtomicExpr, VAArgExpr>(expression)) continue;
    const QualType pointee = operand->getType()->getPointeeType();
    if (!pointee.isConstQualified()) emit({Op::Overwrite, {}, {valueOf(*operand), sizeOf(pointee), {}}});
  }
  return unknown(expression);
}

Operand BodyReader::unknown(const Expr& expression) {
  const QualType type = expression.getType();
  const Scalar scalar = type->isRecordType() ? Scalar::pointer() : unit_.scalarOf(type);
  if (scalar.kind == Scalar::Kind::Untracked) return {};
  return emitValue(scalar, {.op = Op::Unknown, .text = "the value of `" + unit_.textOf(expression) + "`"});
}

Operand BodyReader::valueOf(const Expr& expression) {
  const Expr* inner = expression.IgnoreParens();
  if (const auto known = values_.find(inner); known != values_.end()) return known->second;
  if (const auto known = places_.find(inner); known != places_.end()) return known->second.address;
  // The graph leaves these out.
  if (const auto* wrapper = dyn_cast<FullExpr>(inner)) return valueOf(*wrapper->getSubExpr());
  if (const auto* opaque = dyn_cast<OpaqueValueExpr>(inner); opaque && opaque->getSourceExpr() != nullptr)
    return valueOf(*opaque->getSourceExpr());
  return {};
}

code::RegisterId BodyReader::joinRegister(const Expr& expression) {
  const auto [known, isNew] = joins_.try_emplace(&expression);
  if (!isNew) return known->second;
  Scalar type =
      expression.getType()->isRecordType() ? Scalar::pointer() : unit_.scalarOf(expression.getType());
  if (isa<BinaryOperator>(expression)) type = Scalar::truth();
  return known->second = function_.addRegister({type});
}

Operand BodyReader::truthOf(const Expr& expression) {
  const Scalar type = unit_.scalarOf(expression.getType());
  if (type.kind == Scalar::Kind::Untracked)
    return emitValue(Scalar::truth(),
                     {.op = Op::Unknown, .text = "the test of `" + unit_.textOf(expression) + "`"});
  const Operand zero = type.isPointer() ? Operand::null() : Operand::ofConstant(0);
  return emitValue(Scalar::truth(), {Op::NotEqual, {}, {valueOf(expression), zero}});
}

Operand BodyReader::readCast(const CastExpr& cast) {
  const Expr& operand = *cast.getSubExpr();
  const Scalar type = unit_.scalarOf(cast.getType());
  switch (cast.getCastKind()) {
  case CK_LValueToRValue:
    if (cast.getType()->isRecordType() && operand.getType().isVolatileQualified()) return unknown(cast);
    return cast.getType()->isRecordType() ? placeOf(operand).address
                                          : load(placeOf(operand), unit_.textOf(operand));
  case CK_ArrayToPointerDecay: return decay(operand);
  case CK_FunctionToPointerDecay:
  case CK_BuiltinFnToFnPtr:
  case CK_AtomicToNonAtomic:
  case CK_NonAtomicToAtomic:
  case CK_AddressSpaceConversion:
  case CK_NoOp: return valueOf(operand);
  case CK_BitCast:
    if (type.isPointer() && leadsToContainer(cast))
      return emitValue(
          type, {Op::Unconfine, {}, {valueOf(operand)}, 0, "the value of `" + unit_.textOf(cast) + "`"});
    return type.isPointer() ? valueOf(operand) : unknown(cast);
  case CK_NullToPointer: return Operand::null();
  case CK_IntegralCast: return convert(valueOf(operand), type);
  case CK_IntegralToBoolean:
  case CK_PointerToBoolean: return truthOf(operand);
  case CK_IntegralToPointer: return readPointerFromInteger(cast);
  case CK_PointerToIntegral: {
    if (isOpaque_) return readUnmodelled(cast);
    emit({Op::Expose, {}, {valueOf(operand)}});
    const Scalar address = Scalar::integer(8 * static_cast<unsigned>(unit_.sizeOf(operand.getType())), false);
    // Compilers differ on how an address is extended to a wider type.
    if (type.bits > address.bits) return unknown(cast);
    return convert(
        emitValue(address,
                  {Op::Address, {}, {valueOf(operand)}, 0, "the value of `" + unit_.textOf(cast) + "`"}),
        type);
  }
  case CK_ToVoid: return {};
  default: return readUnmodelled(cast);
  }
}

Operand BodyReader::readPointerFromInteger(const CastExpr& cast) {
  Operand value = valueOf(*cast.getSubExpr());
  if (value.isRegister() && function_.registers[value.id].type.isPointer()) return value;
  // A fixed address is a device's register, or a marker.
  if (value.kind == Operand::Kind::Constant) return emitValue(Scalar::pointer(), {Op::Private});
  const CastExpr* original = isOpaque_ ? nullptr : alignedPointerIn(*cast.getSubExpr(), context_);
  if (original == nullptr) return unknown(cast);
  const Operand distance = emitValue(Scalar::counter(), {Op::Subtract, {}, {value, valueOf(*original)}});
  const Operand start = emitValue(Scalar::pointer(), {Op::Unconfine,
                                                      {},
                                                      {valueOf(*original->getSubExpr())},
                                                      0,
                                                      "the value of `" + unit_.textOf(cast) + "`"});
  return emitValue(Scalar::pointer(), {Op::Advance, {}, {start, distance}, 1});
}

Operand BodyReader::readUnary(const UnaryOperator& unary) {
  const Expr& operand = *unary.getSubExpr();
  const QualType type = unary.getType();
  if (unary.isIncrementDecrementOp()) return readIncrement(unary);
  switch (unary.getOpcode()) {
  case UO_AddrOf:
  case UO_Deref: // of a pointer to a function or to void
  case UO_Plus: return valueOf(operand);
  case UO_Minus: return arithmetic(Op::Subtract, type, Operand::ofConstant(0), valueOf(operand), unary);
  case UO_Not: return arithmetic(Op::Subtract, type, Operand::ofConstant(-1), valueOf(operand), unary);
  case UO_LNot:
    return emitValue(Scalar::truth(), {Op::Equal, {}, {truthOf(operand), Operand::ofConstant(0)}});
  default: return unknown(unary);
  }
}

Operand BodyReader::readIncrement(const UnaryOperator& unary) {
  const Place place = placeOf(*unary.getSubExpr());
  const QualType type = unary.getType().getAtomicUnqualifiedType();
  const Operand before = load(place, unit_.textOf(*unary.getSubExpr()));
  const Operand step = Operand::ofConstant(unary.isIncrementOp() ? 1 : -1);
  Operand after;
  if (type->isPointerType()) {
    after = advance(before, type->getPointeeType(), step, 1);
  } else {
    const bool isPromoted = context_.isPromotableIntegerType(type);
    after =
        arithmetic(Op::Add, isPromoted ? context_.getPromotedIntegerType(type) : type, before, step, unary);
    if (type->isBooleanType())
      after = emitValue(Scalar::truth(), {Op::NotEqual, {}, {after, Operand::ofConstant(0)}});
  }
  after = store(place, after);
  return unary.isPrefix() ? after : before;
}

Operand BodyReader::arithmetic(Op op, QualType type, const Operand& left, const Operand& right,
                               const Expr& source) {
  const Scalar scalar = unit_.scalarOf(type);
  if (!scalar.isNumber()) return {};
  const bool mayCarry = op == Op::Add || op == Op::Subtract || op == Op::Multiply || op == Op::ShiftLeft;
  if (hasWideBitField(source, context_) && (mayCarry || hasSignedOperand(source, context_)))
    return emitValue(scalar, {.op = Op::Unknown, .text = "the value of `" + unit_.textOf(source) + "`"});
  const bool wraps = !scalar.isSigned || isOpaque_ || context_.getLangOpts().isSignedOverflowDefined();
  const bool isExact = op == Op::Add || op == Op::Subtract || op == Op::Multiply;
  return emitValue(scalar, {op, {}, {left, right}, wraps ? 1 : 0, isExact ? "" : unit_.textOf(source)});
}

Operand BodyReader::advance(const Operand& pointer, QualType pointee, const Operand& count, int direction) {
  const code::Bytes size = pointee->isVoidType() ? 1 : unit_.sizeOf(pointee);
  if (size == 0) return emitValue(Scalar::pointer(), {Op::Advance, {}, {pointer, {}}, 1});
  return emitValue(Scalar::pointer(), {Op::Advance, {}, {pointer, count}, direction * size});
}

Operand BodyReader::readBinary(const BinaryOperator& binary) {
  if (binary.isAssignmentOp()) return readAssignment(binary);
  if (binary.isLogicalOp()) return Operand::ofRegister(joinRegister(binary));
  if (binary.isCommaOp()) return valueOf(*binary.getRHS());
  const BinaryOperatorKind kind = binary.getOpcode();
  const Expr* left = binary.getLHS();
  const Expr* right = binary.getRHS();
  if (kind == BO_GT || kind == BO_GE || (kind == BO_Add && right->getType()->isPointerType()))
    std::swap(left, right);
  const QualType type = left->getType();
  if (binary.isComparisonOp()) {
    if (unit_.scalarOf(type).kind == Scalar::Kind::Untracked)
      return emitValue(Scalar::truth(),
                       {.op = Op::Unknown, .text = "the floating-point test `" + unit_.textOf(binary) + "`"});
    if (hasWideBitField(binary, context_) && hasSignedOperand(binary, context_)) return unknown(binary);
    code::Instruction test{operationOf(kind), {}, {valueOf(*left), valueOf(*right)}};
    if (type->isPointerType()) {
      test.amount = std::max<code::Bytes>(unit_.sizeOf(type->getPointeeType()), 1);
      test.text = unit_.textOf(binary);
    }
    return emitValue(Scalar::truth(), std::move(test));
  }
  if (!type->isPointerType())
    return arithmetic(operationOf(kind), binary.getType(), valueOf(*left), valueOf(*right), binary);
  if (countsFromNull(binary, context_)) return readUnmodelled(binary);
  const QualType pointee = type->getPointeeType();
  if (!right->getType()->isPointerType())
    return advance(valueOf(*left), pointee, valueOf(*right), kind == BO_Add ? 1 : -1);
  const code::Bytes size = pointee->isVoidType() ? 1 : unit_.sizeOf(pointee);
  if (size == 0) return unknown(binary);
  return emitValue(unit_.scalarOf(binary.getType()),
                   {Op::Distance, {}, {valueOf(*left), valueOf(*right)}, size, unit_.textOf(binary)});
}

Operand BodyReader::readAssignment(const BinaryOperator& assignment) {
  const Place place = placeOf(*assignment.getLHS());
  const QualType type = assignment.getType().getAtomicUnqualifiedType();
  const Operand right = valueOf(*assignment.getRHS());
  if (type->isRecordType()) {
    assign(place, type, right);
    return place.address;
  }
  const auto* compound = dyn_cast<CompoundAssignOperator>(&assignment);
  if (compound == nullptr) return store(place, right);
  const Op op = operationOf(BinaryOperator::getOpForCompoundAssignment(assignment.getOpcode()));
  const Operand before = load(place, unit_.textOf(*assignment.getLHS()));
  if (type->isPointerType())
    return store(place, advance(before, type->getPointeeType(), right, op == Op::Add ? 1 : -1));
  const Operand left = convert(before, unit_.scalarOf(compound->getComputationLHSType()));
  Operand after = arithmetic(op, compound->getComputationResultType(), left, right, assignment);
  if (type->isBooleanType())
    after = emitValue(Scalar::truth(), {Op::NotEqual, {}, {after, Operand::ofConstant(0)}});
  return store(place, after.kind == Operand::Kind::Unknown ? unknown(assignment) : after);
}

Operand BodyReader::readCall(const CallExpr& call) {
  const FunctionDecl* callee = call.getDirectCallee();
  const unsigned builtin = call.getBuiltinCallee();
  if (Expr::EvalResult result; builtin != 0 && callee->getName().starts_with("__builtin_") &&
                               call.getType()->isIntegralOrEnumerationType() &&
                               call.EvaluateAsInt(result, context_) && !usesPrettyName(call))
    return Operand::ofConstant(toRational(result.Val.getInt()));
  code::Instruction instruction{.op = Op::Call, .text = unit_.textOf(*call.getCallee())};
  if (callee == nullptr) instruction.written = std::exchange(instruction.text, pointerTextOf(call, context_));
  instruction.operands = {callee != nullptr ? Operand::ofFunction(unit_.functionOf(*callee))
                                            : valueOf(*call.getCallee())};
  if (const QualType pointer = call.getCallee()->getType(); callee == nullptr && pointer->isPointerType())
    instruction.record = unit_.typeOf(pointer->getPointeeType());
  const QualType type = call.getType();
  Operand result;
  if (type->isRecordType())
    instruction.operands.push_back(result = Operand::ofObject(unit_.addTemporary(type)));
  for (const Expr* argument : call.arguments()) instruction.operands.push_back(readArgument(*argument));
  function_.outgoingBytes = std::max(function_.outgoingBytes, pushedBytes(unit_, call));
  if (const std::optional<code::Bytes> alignment = alignmentOfAlloca(context_, call)) {
    function_.alignmentBytes = std::max(function_.alignmentBytes, *alignment);
    // Where GCC is made to inline the function, the block stays until the caller returns.
    if (definition_.hasAttr<AlwaysInlineAttr>()) emit({Op::GrowStack, {}, {instruction.operands[1]}, 2});
  }
  if (type->isRecordType() || type->isVoidType())
    emit(std::move(instruction));
  else
    result = emitValue(givesUndeclaredPointer(context_, call) ? Scalar::pointer() : unit_.scalarOf(type),
                       std::move(instruction));
  if (callee != nullptr && returnsTwice(*callee))
    emit({.op = Op::ReturnsTwice, .text = callee->getNameAsString()});
  return result;
}

Operand BodyReader::readArgument(const Expr& argument) {
  const QualType type = argument.getType();
  if (!type->isRecordType()) return valueOf(argument);
  const QualType passed = passedType(type);
  return passed->isRecordType() ? copyOf(valueOf(argument), type)
                                : load(placeAt(valueOf(argument), passed), unit_.textOf(argument));
}

void BodyReader::emit(code::Instruction instruction) {
  instruction.line = line_;
  if (llvm::is_contained({Op::Load, Op::Store, Op::CopyBytes, Op::Call}, instruction.op))
    instruction.path = path_;
  function_.blocks[current_].instructions.push_back(std::move(instruction));
}

Operand BodyReader::emitValue(Scalar type, code::Instruction instruction) {
  const code::RegisterId result = function_.addRegister({type});
  instruction.result = result;
  emit(std::move(instruction));
  return Operand::ofRegister(result);
}

Operand BodyReader::convert(const Operand& value, Scalar type) {
  if (type.kind == Scalar::Kind::Untracked) return {};
  if (type.isPointer() || (value.isRegister() && function_.registers[value.id].type == type)) return value;
  const std::optional<Range> range = type.range();
  if (value.kind == Operand::Kind::Constant &&
      (!range || (range->low <= value.constant && value.constant <= range->high)))
    return value;
  return emitValue(type, {Op::Copy, {}, {value}});
}

} // namespace tickbound::frontend
