#include "analyzer/frontend/clang/coverage.h"

namespace tickbound::frontend {

using namespace clang;

namespace {

/// Of Clang 19's StmtNodes.inc, all else is of other languages, of blocks, SEH or matrices, or changes a part
/// of an initialiser that was already given, on which GCC and Clang disagree.
bool isUnderstood(const Stmt& node) {
  const bool isControl = isa<CompoundStmt, DeclStmt, NullStmt, IfStmt, SwitchStmt, CaseStmt, DefaultStmt,
                             ForStmt, WhileStmt, DoStmt, BreakStmt, ContinueStmt, ReturnStmt, LabelStmt,
                             GotoStmt, IndirectGotoStmt, AttributedStmt, GCCAsmStmt>(node);
  const bool isModelled =
      isa<BinaryOperator, UnaryOperator, ConditionalOperator, BinaryConditionalOperator, ImplicitCastExpr,
          CStyleCastExpr, CallExpr, MemberExpr, ArraySubscriptExpr, DeclRefExpr, ParenExpr, FullExpr,
          StmtExpr, OpaqueValueExpr, ChooseExpr, GenericSelectionExpr, CompoundLiteralExpr, InitListExpr,
          EmbedExpr, ImplicitValueInitExpr, IntegerLiteral, CharacterLiteral, StringLiteral, PredefinedExpr,
          UnaryExprOrTypeTraitExpr, OffsetOfExpr, TypeTraitExpr, AtomicExpr, VAArgExpr>(node);
  const bool onlyGivesValue =
      isa<FloatingLiteral, FixedPointLiteral, ImaginaryLiteral, AddrLabelExpr, SourceLocExpr,
          ShuffleVectorExpr, ConvertVectorExpr, ExtVectorElementExpr>(node);
  // `true`, `false` and `nullptr` of C23 share their nodes with C++.
  return isControl || isModelled || onlyGivesValue || node.getStmtClass() == Stmt::CXXBoolLiteralExprClass ||
         node.getStmtClass() == Stmt::CXXNullPtrLiteralExprClass;
}

/// Those that are evaluated where the type is written: a typedef has evaluated its own.
void addSizeExpressions(QualType type, std::vector<const Expr*>& into) {
  while (!type.isNull() && type->isVariablyModifiedType() && !isa<TypedefType>(type.getTypePtr())) {
    const Type* written = type.getTypePtr();
    if (const auto* of = dyn_cast<TypeOfExprType>(written)) {
      into.push_back(of->getUnderlyingExpr());
      return;
    }
    if (const auto* array = dyn_cast<VariableArrayType>(written);
        array != nullptr && array->getSizeExpr() != nullptr)
      into.push_back(array->getSizeExpr());
    if (const auto* array = dyn_cast<ArrayType>(written))
      type = array->getElementType();
    else if (const auto* pointer = dyn_cast<PointerType>(written))
      type = pointer->getPointeeType();
    else if (const auto* function = dyn_cast<FunctionType>(written))
      type = function->getReturnType();
    else if (const auto* atomic = dyn_cast<AtomicType>(written))
      type = atomic->getValueType();
    else if (const QualType plainer = written->getLocallyUnqualifiedSingleStepDesugaredType();
             plainer.getTypePtr() != written)
      type = plainer;
    else
      return;
  }
}

/// What C evaluates at a node for the sake of an array of variable length. Clang's graph has only some of it.
std::vector<const Expr*> sizeExpressionsAt(const Stmt& node) {
  std::vector<const Expr*> sizes;
  if (const auto* declarations = dyn_cast<DeclStmt>(&node)) {
    for (const Decl* declaration : declarations->decls()) {
      if (const auto* variable = dyn_cast<VarDecl>(declaration))
        addSizeExpressions(variable->getType(), sizes);
      if (const auto* name = dyn_cast<TypedefNameDecl>(declaration))
        addSizeExpressions(name->getUnderlyingType(), sizes);
    }
  } else if (const auto* size = dyn_cast<UnaryExprOrTypeTraitExpr>(&node)) {
    if (size->isArgumentType())
      addSizeExpressions(size->getArgumentType(), sizes);
    else if (size->getTypeOfArgument()->isVariablyModifiedType())
      sizes.push_back(size->getArgumentExpr());
  } else if (const auto* conversion = dyn_cast<ExplicitCastExpr>(&node)) {
    addSizeExpressions(conversion->getTypeAsWritten(), sizes);
  } else if (const auto* literal = dyn_cast<CompoundLiteralExpr>(&node)) {
    addSizeExpressions(literal->getTypeSourceInfo()->getType(), sizes);
  } else if (const auto* argument = dyn_cast<VAArgExpr>(&node)) {
    addSizeExpressions(argument->getWrittenTypeInfo()->getType(), sizes);
  }
  return sizes;
}

bool hasEffects(const Expr& expression) {
  bool isFound = false;
  forEachNode(expression, [&](const Stmt& node) {
    const auto* unary = dyn_cast<UnaryOperator>(&node);
    const auto* binary = dyn_cast<BinaryOperator>(&node);
    isFound = isFound || isa<CallExpr, StmtExpr, AtomicExpr, VAArgExpr>(node) ||
              (unary != nullptr && unary->isIncrementDecrementOp()) ||
              (binary != nullptr && binary->isAssignmentOp());
  });
  return isFound;
}

bool isInGraph(const Expr& expression, const CFG& graph) {
  for (const CFGBlock* block : graph)
    for (const CFGElement& element : *block)
      if (const auto statement = element.getAs<CFGStmt>();
          statement && statement->getStmt() == expression.IgnoreParens())
        return true;
  return false;
}

} // namespace

void forEachNode(const Stmt& root, llvm::function_ref<void(const Stmt&)> visit) {
  visit(root);
  for (const Stmt* child : root.children())
    if (child != nullptr) forEachNode(*child, visit);
  for (const Expr* size : sizeExpressionsAt(root))
    if (!llvm::is_contained(root.children(), size)) forEachNode(*size, visit);
}

Coverage::Coverage(const ASTContext& context, const std::vector<Extension>& extensions) : context_(context) {
  for (const Extension& extension : extensions) {
    const Gap gap{SourceLocation::getFromRawEncoding(extension.location), extension.description};
    if (extension.isPragma)
      pragmas_.push_back(gap);
    else
      attach(gap);
  }
}

/// An attribute belongs to the declarations that it lies in, or else to the one that no `;` parts it from.
void Coverage::attach(const Gap& attribute) {
  const SourceManager& sources = context_.getSourceManager();
  const auto isBefore = [&](SourceLocation a, SourceLocation b) {
    return sources.isBeforeInTranslationUnit(a, b);
  };
  const Decl* previous = nullptr;
  bool isAttached = false;
  const auto mark = [&](const Decl& owner) {
    isAttached = true;
    attributed_.try_emplace(owner.getCanonicalDecl(), attribute);
  };
  const auto trails = [&](const Decl& declaration) {
    const auto between =
        CharSourceRange::getCharRange(sources.getExpansionLoc(declaration.getEndLoc()), attribute.location);
    const llvm::StringRef text = Lexer::getSourceText(between, sources, context_.getLangOpts());
    const auto* function = dyn_cast<FunctionDecl>(&declaration);
    return !text.empty() && !text.contains(';') &&
           (function == nullptr || !function->doesThisDeclarationHaveABody());
  };
  for (const Decl* declaration : context_.getTranslationUnitDecl()->decls()) {
    if (declaration->isImplicit() || declaration->getBeginLoc().isInvalid()) continue;
    const CharSourceRange range = sources.getExpansionRange(declaration->getSourceRange());
    if (isBefore(range.getEnd(), attribute.location)) {
      previous = declaration;
    } else if (!isBefore(attribute.location, range.getBegin())) {
      mark(*declaration);
    } else {
      if (!isAttached && (previous == nullptr || !trails(*previous))) mark(*declaration);
      break;
    }
  }
  if (previous != nullptr && trails(*previous)) mark(*previous);
}

std::optional<Gap> Coverage::gapOf(const Decl* declaration) const {
  // A member, or a struct inside another, shares the attributes of the outermost.
  for (; declaration != nullptr; declaration = dyn_cast<TagDecl>(declaration->getLexicalDeclContext()))
    if (const auto found = attributed_.find(declaration->getCanonicalDecl()); found != attributed_.end())
      return found->second;
  return std::nullopt;
}

std::optional<Gap> Coverage::gapInUseOf(const Expr& expression) const {
  if (attributed_.empty()) return std::nullopt;
  std::vector<const Decl*> used{expression.getType()->getAsTagDecl()};
  if (const auto* name = dyn_cast<DeclRefExpr>(&expression)) used.push_back(name->getDecl());
  if (const auto* member = dyn_cast<MemberExpr>(&expression)) used.push_back(member->getMemberDecl());
  for (const auto* alias = expression.getType()->getAs<TypedefType>(); alias != nullptr;
       alias = alias->desugar()->getAs<TypedefType>())
    used.push_back(alias->getDecl());
  for (const Decl* declaration : used)
    if (auto gap = gapOf(declaration)) return gap;
  return std::nullopt;
}

std::optional<Gap> Coverage::gapIn(const FunctionDecl& definition, const CFG& graph) const {
  // A pragma may last to the end of the file.
  for (const Gap& pragma : pragmas_)
    if (context_.getSourceManager().isBeforeInTranslationUnit(pragma.location, definition.getEndLoc()))
      return pragma;
  std::optional<Gap> gap = gapOf(&definition);
  const auto checkSizes = [&](const std::vector<const Expr*>& sizes) {
    for (const Expr* size : sizes)
      if (!gap && hasEffects(*size) && !isInGraph(*size, graph))
        gap = {size->getBeginLoc(), "an effect in the size of an array type"};
  };
  for (const ParmVarDecl* parameter : definition.parameters()) {
    std::vector<const Expr*> sizes;
    addSizeExpressions(parameter->getOriginalType(), sizes);
    checkSizes(sizes);
  }
  forEachNode(*definition.getBody(), [&](const Stmt& node) {
    if (gap) return;
    if (!isUnderstood(node))
      gap = {node.getBeginLoc(), std::string("a construct that Clang calls ") + node.getStmtClassName()};
    else if (const auto* expression = dyn_cast<Expr>(&node))
      gap = gapInUseOf(*expression);
    checkSizes(sizeExpressionsAt(node));
  });
  return gap;
}

} // namespace tickbound::frontend
