#include "analyzer/frontend/clang/unit_reader.h"

#include "analyzer/frontend/clang/body_reader.h"
#include "analyzer/frontend/clang/spelling.h"

#include <clang/Basic/TargetInfo.h>
#include <llvm/ADT/StringExtras.h>

namespace tickbound::frontend {

using namespace clang;
using code::Bytes;
using code::Operand;

namespace {

void readLinkage(const NamedDecl& latest, code::Linkage& linkage) {
  linkage.symbol = linkage.name = latest.getNameAsString();
  for (const Decl* other : latest.redecls()) {
    if (const auto* label = other->getAttr<AsmLabelAttr>()) linkage.symbol = label->getLabel();
    if (const auto* alias = other->getAttr<AliasAttr>()) linkage.aliasOf = alias->getAliasee();
  }
}

bool isHandler(const FunctionDecl& function) {
  return llvm::any_of(function.attrs(), [](const Attr* attribute) {
    return !attribute->isImplicit() &&
           llvm::is_contained({"interrupt", "signal", "used"}, llvm::StringRef(attribute->getSpelling()));
  });
}

/// Whether the start-up code calls the functions that the variable lists.
bool listsConstructors(const VarDecl& variable) {
  const auto* section = variable.getAttr<SectionAttr>();
  return section != nullptr && (section->getName().contains("init") || section->getName().contains("ctors"));
}

} // namespace

QualType passedType(QualType type) {
  const RecordDecl* record = type->getAsRecordDecl();
  return record != nullptr && record->hasAttr<TransparentUnionAttr>() && !record->field_empty()
             ? record->field_begin()->getType()
             : type;
}

Rational toRational(const llvm::APSInt& value) {
  return Rational::parse(llvm::toString(value, 10)).value_or(0);
}

void forEachFieldInitializer(const InitListExpr& list,
                             llvm::function_ref<void(const FieldDecl&, const Expr&)> visit) {
  const RecordDecl& record = *list.getType()->getAsRecordDecl();
  unsigned index = 0;
  for (const FieldDecl* field : record.fields()) {
    if (field->isUnnamedBitField() || (record.isUnion() && field != list.getInitializedFieldInUnion()))
      continue;
    if (index < list.getNumInits()) visit(*field, *list.getInit(index++));
  }
}

UnitReader::UnitReader(ASTContext& context, const UnitOptions& options, code::Module& module)
    : context_(context), options_(options), module_(module),
      unit_(static_cast<code::UnitId>(module.units.size())), coverage_(context, options.extensions) {
  const llvm::Triple& target = context.getTargetInfo().getTriple();
  const bool hasRedZone = (target.getArch() == llvm::Triple::x86_64 && !target.isOSWindows()) ||
                          (target.isAArch64() && target.isOSDarwin());
  const Bytes redZone = target.isPPC64() ? 288 : hasRedZone ? 128 : 0;
  const Bytes word = sizeOf(context.VoidPtrTy);
  const Bytes argumentRegisters = target.isX86() ? 0 : target.isARM() || target.isThumb() ? 4 : 8;
  module.units.push_back({options.file, word, redZone, target.isX86(),
                          context.getLangOpts().Freestanding != 0, argumentRegisters * word});
}

std::vector<Remark> UnitReader::read() {
  for (const Decl* declaration : context_.getTranslationUnitDecl()->decls()) {
    if (context_.getSourceManager().isInSystemHeader(declaration->getLocation())) continue;
    if (const auto* function = dyn_cast<FunctionDecl>(declaration)) {
      if (function->isThisDeclarationADefinition() || function->hasAttr<AliasAttr>()) functionOf(*function);
    } else if (const auto* variable = dyn_cast<VarDecl>(declaration)) {
      if (variable->isThisDeclarationADefinition() != VarDecl::DeclarationOnly ||
          variable->hasAttr<AliasAttr>())
        objectOf(*variable);
    }
  }
  while (!unreadBodies_.empty()) {
    for (const FunctionDecl* definition : std::exchange(unreadBodies_, {})) {
      const code::FunctionId id = functionOf(*definition);
      code::Function function = BodyReader(*this, *definition, module_.functions[id]).read();
      // An initialiser in its own body may have named it.
      function.isHandler = module_.functions[id].isHandler;
      function.runsUncalled = module_.functions[id].runsUncalled;
      module_.functions[id] = std::move(function);
    }
  }
  return std::move(errors_);
}

code::Scalar UnitReader::scalarOf(QualType type) const {
  type = type.getAtomicUnqualifiedType();
  if (type->isPointerType() || type->isNullPtrType()) return code::Scalar::pointer();
  if (!type->isIntegralOrEnumerationType()) return {};
  return code::Scalar::integer(context_.getIntWidth(type), type->isSignedIntegerOrEnumerationType());
}

Bytes UnitReader::sizeOf(QualType type) const {
  if (type->isIncompleteType() || type->isFunctionType() || type->isPlaceholderType() ||
      !type->isConstantSizeType())
    return 0;
  return context_.getTypeSizeInChars(type).getQuantity();
}

code::Access UnitReader::accessOf(QualType type) const {
  code::Access access{.type = scalarOf(type), .size = sizeOf(type)};
  access.isVolatile = type.isVolatileQualified() || type->isAtomicType();
  access.isCharacter = context_.hasSameUnqualifiedType(type, context_.CharTy);
  return access;
}

code::Field UnitReader::fieldOf(const FieldDecl& field) {
  const std::uint64_t bit = context_.getFieldOffset(&field);
  return {field.getNameAsString(), typeOf(field.getType()), static_cast<Bytes>(bit / 8),
          field.isBitField() ? field.getBitWidthValue(context_) : 0, static_cast<unsigned>(bit % 8)};
}

code::TypeId UnitReader::typeOf(QualType type) {
  const auto [known, isNew] = types_.try_emplace(type.getAsOpaquePtr(), module_.types.size());
  const code::TypeId id = known->second;
  if (!isNew) return id;
  module_.types.emplace_back();
  code::Type read;
  read.name = type.getUnqualifiedType().getAsString(context_.getPrintingPolicy());
  read.scalar = scalarOf(type);
  read.size = sizeOf(type);
  read.isConst = type.isConstant(context_);
  if (type->isPointerType()) {
    read.shape = code::Type::Shape::Pointer;
    read.element = typeOf(type->getPointeeType());
  } else if (const ArrayType* array = context_.getAsArrayType(type)) {
    read.shape = code::Type::Shape::Array;
    read.element = typeOf(array->getElementType());
  } else if (type->isFunctionType()) {
    read.shape = code::Type::Shape::Function;
    read.element = typeOf(type->castAs<FunctionType>()->getReturnType());
    if (const auto* prototype = type->getAs<FunctionProtoType>())
      for (const QualType parameter : prototype->getParamTypes())
        read.fields.push_back({{}, typeOf(parameter)});
  } else if (type->isRecordType() && !type->isIncompleteType()) {
    read.shape = code::Type::Shape::Record;
    read.tag = type.getCanonicalType().getUnqualifiedType().getAsString(context_.getPrintingPolicy());
    for (const FieldDecl* field : type->getAsRecordDecl()->fields())
      if (!field->isUnnamedBitField()) read.fields.push_back(fieldOf(*field));
  }
  module_.types[id] = std::move(read);
  return id;
}

code::FunctionId UnitReader::functionOf(const FunctionDecl& declaration) {
  const auto [known, isNew] =
      functions_.try_emplace(declaration.getCanonicalDecl(), module_.functions.size());
  if (!isNew) return known->second;
  const FunctionDecl* definition = nullptr;
  const SourceManager& sources = context_.getSourceManager();
  const bool isOnlyInline = declaration.hasBody(definition) && definition->isInlined() &&
                            definition->isExternallyVisible() &&
                            !definition->isInlineDefinitionExternallyVisible();
  // The C library offers such bodies to the optimiser; its functions stay the library's at every -O.
  const bool hasBody =
      definition != nullptr && definition->doesThisDeclarationHaveABody() &&
      !(isOnlyInline && definition->hasAttr<GNUInlineAttr>() && !definition->hasAttr<AlwaysInlineAttr>() &&
        sources.isInSystemHeader(definition->getLocation()));
  const FunctionDecl& latest = *declaration.getMostRecentDecl();
  const FunctionDecl& best = hasBody ? *definition : latest;
  code::Function function;
  readLinkage(latest, function);
  function.unit = unit_;
  function.isExternal = best.isExternallyVisible();
  function.isDefined = hasBody;
  function.isWeak = latest.isWeak();
  function.place = placeOf(best.getLocation());
  function.isInSystemHeader = sources.isInSystemHeader(best.getLocation());
  function.isInline = best.isInlined();
  function.writesNothing = latest.hasAttr<ConstAttr>() || latest.hasAttr<PureAttr>();
  function.isOnlyInline = hasBody && isOnlyInline;
  const unsigned builtin = latest.getBuiltinID();
  function.isIntrinsic = builtin != 0 && !context_.BuiltinInfo.isLibFunction(builtin) &&
                         !context_.BuiltinInfo.isPredefinedLibFunction(builtin);
  function.hasPrototype = best.hasPrototype();
  function.isVariadic = best.isVariadic();
  function.isDestructor = latest.hasAttr<DestructorAttr>();
  function.runsUncalled = latest.hasAttr<ConstructorAttr>() || function.isDestructor;
  function.isHandler = isHandler(latest);
  for (const FunctionDecl* other : declaration.redecls())
    function.isOfSystem |= sources.isInSystemHeader(other->getLocation());
  if (hasBody) function.assumptions = options_.assumptions;
  for (const ParmVarDecl* parameter : best.parameters()) {
    const QualType type = passedType(parameter->getType());
    const code::Scalar scalar = type->isRecordType() ? code::Scalar::pointer() : scalarOf(type);
    const code::TypeId typeId = typeOf(type);
    const std::string name = parameter->getNameAsString();
    const code::RegisterId value = function.addRegister({scalar, name, module_.types[typeId].name});
    function.parameters.push_back({value, name, typeId, type->isRecordType()});
  }
  if (const QualType type = best.getReturnType(); type->isRecordType())
    function.parameters.insert(function.parameters.begin(),
                               {function.addRegister({code::Scalar::pointer()}), "", typeOf(type), true});
  else if (!type->isVoidType())
    function.result = function.addRegister({scalarOf(type), "result"});
  if (hasBody) unreadBodies_.push_back(definition);
  module_.functions.push_back(std::move(function));
  return known->second;
}

code::ObjectId UnitReader::addObject(code::Object object) {
  object.unit = unit_;
  module_.objects.push_back(std::move(object));
  return static_cast<code::ObjectId>(module_.objects.size() - 1);
}

code::ObjectId UnitReader::addTemporary(QualType type) {
  code::Object object;
  object.type = typeOf(type);
  return addObject(std::move(object));
}

code::ObjectId UnitReader::objectOf(const VarDecl& declaration, bool isOnlyRead) {
  if (const auto known = objects_.find(declaration.getCanonicalDecl()); known != objects_.end())
    return known->second;
  const VarDecl& latest = *declaration.getMostRecentDecl();
  const QualType type = latest.getType();
  const Expr* initializer = isa<ParmVarDecl>(latest) ? nullptr : latest.getAnyInitializer();
  const bool isVolatile = context_.getBaseElementType(type).isVolatileQualified();
  const bool isConstant = (type.isConstant(context_) || isOnlyRead) && !isVolatile && !latest.isWeak();
  code::Object object;
  readLinkage(latest, object);
  object.type = typeOf(type);
  // A constant local table is the same in every activation.
  object.isStatic = latest.hasGlobalStorage() || (isConstant && initializer != nullptr &&
                                                  initializer->isConstantInitializer(context_, false));
  object.isAtFileScope = latest.hasGlobalStorage() && !latest.isStaticLocal();
  object.isExternal = latest.hasExternalFormalLinkage();
  object.isDefined = latest.hasDefinition() != VarDecl::DeclarationOnly;
  object.isWeak = latest.isWeak();
  // The linker or the start-up code may give these other contents, or other names.
  object.isExposed =
      latest.hasAttr<SectionAttr>() || latest.hasAttr<UsedAttr>() || latest.hasAttr<AsmLabelAttr>();
  const bool hasContents = object.isStatic && object.isDefined && !object.isWeak &&
                           !latest.hasAttr<AliasAttr>() && (initializer != nullptr || !object.isExposed);
  object.isConstant = isConstant && hasContents;
  const code::ObjectId id = objects_[declaration.getCanonicalDecl()] = addObject(std::move(object));
  if (!hasContents) return id;
  Contents contents;
  if (initializer != nullptr) readContents(*initializer, 0, contents);
  for (const auto& [offset, datum] : contents)
    if (datum.value.kind == Operand::Kind::Function && listsConstructors(latest))
      module_.functions[datum.value.id].runsUncalled = true;
  module_.objects[id].contents = std::move(contents);
  return id;
}

code::ObjectId UnitReader::literalOf(const Expr& literal) {
  if (const auto known = objects_.find(&literal); known != objects_.end()) return known->second;
  const auto* compound = dyn_cast<CompoundLiteralExpr>(&literal);
  code::Object object;
  object.type = typeOf(literal.getType());
  object.isStatic = object.isDefined = true;
  object.isConstant = compound == nullptr || literal.getType().isConstant(context_);
  readContents(compound != nullptr ? *compound->getInitializer() : literal, 0, object.contents.emplace());
  return objects_[&literal] = addObject(std::move(object));
}

void UnitReader::readContents(const Expr& initializer, Bytes offset, Contents& contents) {
  const Expr& value = *initializer.IgnoreParens();
  if (isa<ImplicitValueInitExpr>(value)) return;
  if (const auto* list = dyn_cast<InitListExpr>(&value)) {
    readListContents(*list, offset, contents);
  } else if (const auto* literal = dyn_cast<CompoundLiteralExpr>(value.IgnoreParenLValueCasts());
             literal != nullptr && literal->getType()->isRecordType()) {
    readContents(*literal->getInitializer(), offset, contents);
  } else if (const auto* text = dyn_cast<StringLiteral>(&value);
             text != nullptr && text->getCharByteWidth() == 1) {
    const Bytes length = std::min<Bytes>(text->getLength(), sizeOf(text->getType()));
    for (Bytes index = 0; index < length; ++index)
      contents[offset + index] = {1, Operand::ofConstant(text->getCodeUnit(index))};
  } else {
    contents[offset] = datumOf(value);
  }
}

void UnitReader::readListContents(const InitListExpr& list, Bytes offset, Contents& contents) {
  if (list.isTransparent() || list.isStringLiteralInit()) {
    readContents(*list.getInit(0), offset, contents);
  } else if (list.getType()->isArrayType()) {
    readElements(list, offset, contents);
  } else if (list.getType()->isRecordType()) {
    forEachFieldInitializer(list, [&](const FieldDecl& declaration, const Expr& value) {
      const code::Field field = fieldOf(declaration);
      if (field.bits == 0)
        readContents(value, offset + field.offset, contents);
      else
        contents[offset + field.offset] = {(field.firstBit + field.bits + 7) / 8, {}};
    });
  } else {
    contents[offset] = {sizeOf(list.getType()), {}};
  }
}

void UnitReader::readElements(const InitListExpr& list, Bytes offset, Contents& contents) {
  const QualType type = context_.getAsArrayType(list.getType())->getElementType();
  const Bytes size = sizeOf(type);
  for (const Expr* element : list.inits()) {
    const auto* embedded = element != nullptr ? dyn_cast<EmbedExpr>(element->IgnoreParenImpCasts()) : nullptr;
    if (embedded == nullptr) {
      if (element != nullptr) readContents(*element, offset, contents);
      offset += size;
      continue;
    }
    const llvm::StringRef bytes = embedded->getDataStringLiteral()->getBytes().substr(
        embedded->getStartingElementPos(), embedded->getDataElementCount());
    for (const unsigned char byte : bytes) {
      const bool isKept = type->isIntegerType() && !type->isBooleanType();
      contents[offset] = {size, isKept ? Operand::ofConstant(byte) : Operand()};
      offset += size;
    }
  }
}

code::Datum UnitReader::datumOf(const Expr& initializer) {
  code::Datum datum{sizeOf(initializer.getType()), {}};
  Expr::EvalResult result;
  if (!initializer.getType()->isScalarType() || !initializer.EvaluateAsRValue(result, context_)) {
    // Pointers may hide in it, so what it names is within reach of anything.
    forEachNode(initializer, [&](const Stmt& part) {
      const auto* name = dyn_cast<DeclRefExpr>(&part);
      if (const auto* variable = name != nullptr ? dyn_cast<VarDecl>(name->getDecl()) : nullptr) {
        const code::ObjectId object = objectOf(*variable);
        module_.objects[object].isExposed = true;
      } else if (const auto* function = name != nullptr ? dyn_cast<FunctionDecl>(name->getDecl()) : nullptr) {
        const code::FunctionId id = functionOf(*function);
        module_.functions[id].isHandler = true;
      }
    });
  } else if (result.Val.isInt()) {
    datum.value = Operand::ofConstant(toRational(result.Val.getInt()));
  } else if (result.Val.isLValue()) {
    const APValue::LValueBase base = result.Val.getLValueBase();
    const auto* declaration = base.dyn_cast<const ValueDecl*>();
    const auto* literal = base.dyn_cast<const Expr*>();
    datum.displacement = result.Val.getLValueOffset().getQuantity();
    if (const auto* function = dyn_cast_or_null<FunctionDecl>(declaration))
      datum.value = Operand::ofFunction(functionOf(*function));
    else if (const auto* variable = dyn_cast_or_null<VarDecl>(declaration))
      datum.value = Operand::ofObject(objectOf(*variable));
    else if (isa_and_nonnull<StringLiteral, CompoundLiteralExpr>(literal))
      datum.value = Operand::ofObject(literalOf(*literal));
    else if (result.Val.isNullPointer())
      datum.value = Operand::null();
  }
  return datum;
}

SourcePlace UnitReader::placeOf(SourceLocation location) const {
  const SourceManager& sources = context_.getSourceManager();
  const PresumedLoc place = sources.getPresumedLoc(sources.getExpansionLoc(location), false);
  if (place.isInvalid()) return {options_.file};
  return {options_.displayName(place.getFilename()), place.getLine(), place.getColumn()};
}

std::string UnitReader::textOf(const Stmt& statement) const { return sourceTextOf(statement, context_); }

void UnitReader::reportError(SourceLocation location, std::string message) {
  errors_.push_back({placeOf(location), "annotation", std::move(message), {}, {}});
}

std::vector<Remark> readUnit(ASTContext& context, const UnitOptions& options, code::Module& module) {
  return UnitReader(context, options, module).read();
}

} // namespace tickbound::frontend
