#include "analyzer/frontend/clang/outline.h"

#include "analyzer/support/text.h"

namespace tickbound::frontend {

using namespace clang;

namespace {

const CallExpr* asLoopAnnotation(const Stmt* statement) {
  const auto* call = dyn_cast_or_null<CallExpr>(statement);
  const FunctionDecl* callee = call != nullptr ? call->getDirectCallee() : nullptr;
  return callee != nullptr && callee->getName() == "__tickbound_loop_bound" && call->getNumArgs() == 1
             ? call
             : nullptr;
}

const Stmt* bodyOf(const Stmt& loop) {
  if (const auto* statement = dyn_cast<ForStmt>(&loop)) return statement->getBody();
  if (const auto* statement = dyn_cast<WhileStmt>(&loop)) return statement->getBody();
  return cast<DoStmt>(loop).getBody();
}

const VarDecl* variableNamedBy(const Stmt& statement) {
  const auto* name = dyn_cast<DeclRefExpr>(&statement);
  return name != nullptr ? dyn_cast<VarDecl>(name->getDecl()) : nullptr;
}

/// The array or struct of which an lvalue is a part.
const Expr& wholeOf(const Expr& part) {
  const Expr& inner = *part.IgnoreParens();
  if (const auto* member = dyn_cast<MemberExpr>(&inner); member != nullptr && !member->isArrow())
    return wholeOf(*member->getBase());
  const auto* subscript = dyn_cast<ArraySubscriptExpr>(&inner);
  const Expr* array = subscript != nullptr ? subscript->getBase()->IgnoreParenImpCasts() : nullptr;
  return array != nullptr && array->getType()->isArrayType() ? wholeOf(*array) : inner;
}

bool hasCall(const Stmt* statement) {
  return statement != nullptr && (isa<CallExpr>(statement) || llvm::any_of(statement->children(), hasCall));
}

bool hasUnorderedEffect(const Stmt& statement, const ASTContext& context) {
  // Unlike other operands, those of a list may well change what their neighbours read.
  if (const auto* list = dyn_cast<InitListExpr>(&statement); list != nullptr && list->HasSideEffects(context))
    return true;
  const auto* binary = dyn_cast<BinaryOperator>(&statement);
  const bool isUnordered = binary != nullptr ? !binary->isLogicalOp() && !binary->isCommaOp()
                                             : isa<CallExpr, ArraySubscriptExpr, InitListExpr>(statement);
  return isUnordered && llvm::any_of(statement.children(), hasCall);
}

/// The array of `s.array`, `&s.array[0]` and their casts.
const MemberExpr* memberArrayAt(const Expr& pointer, const ASTContext& context) {
  const Expr* inner = pointer.IgnoreParenCasts();
  if (const auto* address = dyn_cast<UnaryOperator>(inner);
      address != nullptr && address->getOpcode() == UO_AddrOf)
    if (const auto* element = dyn_cast<ArraySubscriptExpr>(address->getSubExpr()->IgnoreParens());
        element != nullptr && element->getIdx()->isIntegerConstantExpr(context))
      inner = element->getBase()->IgnoreParenCasts();
  return inner->getType()->isConstantArrayType() ? dyn_cast<MemberExpr>(inner) : nullptr;
}

/// Whether a call may use an array member to fill more of its struct, as `fread(header.magic, 1, n, file)`
/// does.
bool mayOverrun(const CallExpr& call, const MemberExpr& array, const ASTContext& context) {
  const FunctionDecl* callee = call.getDirectCallee();
  const bool fillsBytes =
      callee != nullptr && callee->getIdentifier() != nullptr &&
      isAmongWords(callee->getName(), "fread read pread recv memcpy memmove memset bzero");
  const bool takesMore = llvm::any_of(call.arguments(), [&](const Expr* argument) {
    const auto size =
        argument->getType()->isIntegerType() ? argument->getIntegerConstantExpr(context) : std::nullopt;
    return size && size->getLimitedValue() > context.getTypeSize(array.getType()) / 8 && !size->isNegative();
  });
  return takesMore || (fillsBytes && context.getFieldOffset(array.getMemberDecl()) == 0);
}

/// Whether a size is passed along with the struct itself, as in `wipe(s, sizeof *s)`.
bool goesWithWhole(const Stmt& user, const RecordDecl& record) {
  const auto* call = dyn_cast<CallExpr>(&user);
  return call != nullptr && llvm::any_of(call->arguments(), [&](const Expr* argument) {
           const QualType type = argument->IgnoreParenCasts()->getType();
           return type->isPointerType() && type->getPointeeType()->getAsRecordDecl() == &record;
         });
}

class Surveyor {
public:
  Surveyor(UnitReader& unit, Outline& outline) : unit_(unit), context_(unit.context()), outline_(outline) {}

  void visitChildren(Stmt& parent) {
    const CallExpr* annotation = nullptr;
    const bool isUnordered = hasUnorderedEffect(parent, context_);
    if (isUnordered) path_.emplace_back(++operatorCount_, 0);
    for (Stmt*& child : parent.children()) {
      if (child == nullptr) continue;
      if (auto* expression = dyn_cast<Expr>(child)) child = evaluatedForm(*expression, parent);
      if (isUnordered) ++path_.back().second;
      if (!path_.empty()) outline_.paths[child] = path_;
      const CallExpr* next = isa<CompoundStmt>(parent) ? asLoopAnnotation(child) : nullptr;
      if (isLoop(*child)) {
        child = visitLoop(*child, std::exchange(annotation, nullptr));
      } else if (auto* attributed = dyn_cast<AttributedStmt>(child);
                 attributed != nullptr && isLoop(*attributed->getSubStmt())) {
        child = visitLoop(*attributed->getSubStmt(), std::exchange(annotation, nullptr));
      } else if (const auto* size = dyn_cast<UnaryExprOrTypeTraitExpr>(child);
                 size != nullptr && !size->getTypeOfArgument()->isVariablyModifiedType()) {
        if (const RecordDecl* record = size->getTypeOfArgument()->getAsRecordDecl();
            record != nullptr && !goesWithWhole(parent, *record))
          outline_.measured.insert(record);
      } else {
        note(*child);
        visitChildren(*child);
      }
      rejectStray(annotation);
      annotation = next;
      if (next == nullptr) rejectStray(asLoopAnnotation(child));
    }
    rejectStray(annotation);
    if (isUnordered) path_.pop_back();
  }

private:
  /// Clang's graph would evaluate operands that C does not, and the value of `[0 ... 3] = f()` once for each
  /// element.
  Expr* evaluatedForm(Expr& expression, const Stmt& parent) {
    const auto standIn = [&](Expr* source) {
      return new (context_) OpaqueValueExpr(expression.getBeginLoc(), expression.getType(),
                                            expression.getValueKind(), expression.getObjectKind(), source);
    };
    if (isa<InitListExpr>(parent) && !isa<ImplicitValueInitExpr>(expression) &&
        !elements_.insert(&expression).second)
      return standIn(&expression);
    const auto* call = dyn_cast<CallExpr>(&expression);
    if (call == nullptr || !call->isUnevaluatedBuiltinCall(context_)) return &expression;
    // The optimiser may know more than the parser.
    Expr::EvalResult result;
    const unsigned builtin = call->getBuiltinCallee();
    const bool isKnown = call->getType()->isIntegerType() &&
                         call->EvaluateAsInt(result, context_, Expr::SE_AllowSideEffects) &&
                         (builtin == Builtin::BI__builtin_classify_type ||
                          (builtin == Builtin::BI__builtin_constant_p && !result.Val.getInt().isZero()));
    if (!isKnown) return standIn(nullptr);
    return IntegerLiteral::Create(context_, result.Val.getInt(), call->getType(), call->getBeginLoc());
  }

  [[nodiscard]] bool isLoop(const Stmt& statement) const {
    bool repeats = true;
    if (const auto* loop = dyn_cast<DoStmt>(&statement))
      return loop->getCond()->HasSideEffects(context_) || !loop->getCond()->getType()->isIntegerType() ||
             !loop->getCond()->EvaluateAsBooleanCondition(repeats, context_) || repeats;
    return isa<ForStmt, WhileStmt>(statement);
  }

  void rejectStray(const CallExpr* annotation) {
    if (annotation != nullptr)
      unit_.reportError(annotation->getBeginLoc(),
                        "tickbound_loop_bound must stand right before a `for`, `while` or `do`");
  }

  Stmt* visitLoop(Stmt& loop, const CallExpr* annotation) {
    const auto id = static_cast<LoopId>(outline_.loops.size());
    outline_.loops.push_back({&loop, annotation, pragmaLimit(loop)});
    open_.push_back(id);
    for (Stmt*& child : loop.children())
      if (child == bodyOf(loop)) child = marked(*child, {code::Op::StartBody, id});
    visitChildren(loop);
    open_.pop_back();
    return marked(loop, {code::Op::EnterLoop, id});
  }

  [[nodiscard]] std::optional<Rational> pragmaLimit(const Stmt& loop) const {
    for (const LoopPragma& pragma : unit_.options().loopPragmas)
      if (SourceLocation::getFromRawEncoding(pragma.location) == loop.getBeginLoc()) return pragma.limit;
    return std::nullopt;
  }

  Stmt* marked(Stmt& statement, Outline::Marker marker) {
    const SourceLocation begin = statement.getBeginLoc();
    const llvm::APInt zero(context_.getIntWidth(context_.IntTy), 0);
    Stmt* literal = IntegerLiteral::Create(context_, zero, context_.IntTy, begin);
    outline_.markers.try_emplace(literal, marker);
    return CompoundStmt::Create(context_, {literal, &statement}, {}, begin, statement.getEndLoc());
  }

  void note(const Stmt& statement) {
    if (isa<LabelStmt, SwitchCase, SwitchStmt, GotoStmt, GCCAsmStmt>(statement))
      outline_.enclosingLoops[&statement] = open_;
    if (const auto* choice = dyn_cast<AbstractConditionalOperator>(&statement)) {
      outline_.joinedBy[choice->getTrueExpr()->IgnoreParens()] = choice;
      outline_.joinedBy[choice->getFalseExpr()->IgnoreParens()] = choice;
    } else if (const auto* binary = dyn_cast<BinaryOperator>(&statement)) {
      if (binary->isLogicalOp()) noteLogical(*binary);
    } else if (const auto* unary = dyn_cast<UnaryOperator>(&statement)) {
      if (unary->getOpcode() == UO_AddrOf) noteAddress(*unary->getSubExpr()->IgnoreParens());
    } else if (const auto* call = dyn_cast<CallExpr>(&statement)) {
      for (const Expr* argument : call->arguments())
        if (const MemberExpr* array = memberArrayAt(*argument, context_);
            array && mayOverrun(*call, *array, context_))
          outline_.unconfinedArrays.insert(array);
    } else if (const auto* offset = dyn_cast<OffsetOfExpr>(&statement)) {
      if (const OffsetOfNode& last = offset->getComponent(offset->getNumComponents() - 1);
          last.getKind() == OffsetOfNode::Field)
        outline_.measured.insert(last.getField());
    } else if (const auto* assembly = dyn_cast<GCCAsmStmt>(&statement)) {
      for (const Expr* input : assembly->inputs())
        if (input->isGLValue()) noteAddress(*input->IgnoreParens());
    } else if (const auto* declarations = dyn_cast<DeclStmt>(&statement)) {
      for (const Decl* declaration : declarations->decls())
        if (const auto* variable = dyn_cast<VarDecl>(declaration)) noteSelfReferences(*variable);
    } else if (const VarDecl* variable = variableNamedBy(statement)) {
      ++outline_.otherUses[variable];
    } else if (const auto* read = dyn_cast<ImplicitCastExpr>(&statement);
               read && read->getCastKind() == CK_LValueToRValue) {
      if (const VarDecl* table = variableNamedBy(wholeOf(*read->getSubExpr()))) --outline_.otherUses[table];
    }
  }

  /// The graph shows a nest of `&&` and `||` as its outermost operator alone.
  void noteLogical(const BinaryOperator& logical) {
    const auto isLogical = [](const Expr* expression) {
      return isa_and_nonnull<BinaryOperator>(expression) && cast<BinaryOperator>(expression)->isLogicalOp();
    };
    const Expr* outer = outline_.joinedBy.lookup(&logical);
    outline_.joinedBy[logical.getRHS()->IgnoreParens()] = isLogical(outer) ? outer : &logical;
  }

  void noteSelfReferences(const VarDecl& variable) {
    if (!variable.hasInit() || !variable.hasLocalStorage() || variable.getType()->isScalarType()) return;
    forEachNode(*variable.getInit(), [&](const Stmt& part) {
      if (variableNamedBy(part) != &variable) return;
      outline_.selfReferences.insert(cast<Expr>(&part));
      outline_.selfInitialized.insert(&variable);
    });
  }

  void noteAddress(const Expr& operand) {
    outline_.addressOperands.insert(&operand);
    if (const auto* part = dyn_cast<UnaryOperator>(&operand); part != nullptr && part->getOpcode() == UO_Real)
      noteAddress(*part->getSubExpr()->IgnoreParens());
    if (const VarDecl* variable = variableNamedBy(operand)) outline_.addressTaken.insert(variable);
  }

  UnitReader& unit_;
  ASTContext& context_;
  Outline& outline_;
  std::vector<LoopId> open_;
  code::OperandPath path_;
  unsigned operatorCount_ = 0;
  /// Of all initialiser lists so far.
  llvm::DenseSet<const Expr*> elements_;
};

} // namespace

const Expr* conditionOf(const Stmt& loop) {
  if (const auto* statement = dyn_cast<ForStmt>(&loop)) return statement->getCond();
  if (const auto* statement = dyn_cast<WhileStmt>(&loop)) return statement->getCond();
  return cast<DoStmt>(loop).getCond();
}

Outline outlineOf(UnitReader& unit, const FunctionDecl& definition) {
  Outline outline;
  Surveyor(unit, outline).visitChildren(*definition.getBody());
  findFloatCounters(unit.context(), *definition.getBody(), outline);
  return outline;
}

} // namespace tickbound::frontend
