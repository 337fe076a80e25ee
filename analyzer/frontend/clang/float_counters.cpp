#include "analyzer/frontend/clang/outline.h"
#include "analyzer/support/limits.h"

#include <clang/Basic/TargetInfo.h>

namespace tickbound::frontend {

using namespace clang;

namespace {

constexpr auto toNearest = llvm::APFloat::rmNearestTiesToEven;

/// `variable OP constant`, computed in the constant's type.
struct Operation {
  const Expr* expression;
  const VarDecl* variable;
  BinaryOperatorKind kind;
  llvm::APFloat constant;
};

llvm::APFloat converted(llvm::APFloat value, const llvm::fltSemantics& type) {
  bool isRounded = false;
  value.convert(type, toNearest, &isRounded);
  return value;
}

bool holds(const Operation& test, const llvm::APFloat& counter) {
  const llvm::APFloat value = converted(counter, test.constant.getSemantics());
  switch (test.kind) {
  case BO_LT: return value < test.constant;
  case BO_LE: return value <= test.constant;
  case BO_GT: return value > test.constant;
  default: return value >= test.constant;
  }
}

llvm::APFloat stepped(const Operation& step, const llvm::APFloat& counter) {
  llvm::APFloat value = converted(counter, step.constant.getSemantics());
  switch (step.kind) {
  case BO_Add: value.add(step.constant, toNearest); break;
  case BO_Sub: value.subtract(step.constant, toNearest); break;
  case BO_Mul: value.multiply(step.constant, toNearest); break;
  default: value.divide(step.constant, toNearest);
  }
  return converted(value, counter.getSemantics());
}

/// How many steps make the test fail. The steps are monotone, so it fails ever after.
std::optional<long> countSteps(llvm::APFloat counter, const Operation& step, const Operation& test) {
  for (long steps = 0; steps <= limits::reading::mostFloatSteps; ++steps) {
    if (!holds(test, counter)) return steps > 0 ? std::optional(steps) : std::nullopt;
    llvm::APFloat next = stepped(step, counter);
    if (next.bitwiseIsEqual(counter)) break;
    counter = std::move(next);
  }
  return std::nullopt;
}

class CounterFinder {
public:
  CounterFinder(const ASTContext& context, Outline& outline) : context_(context), outline_(outline) {}

  /// Goes through the source in order, so that each loop finds the last reset before it.
  void visit(const Stmt& statement) {
    const auto loop = std::ranges::find(outline_.loops, &statement, &Outline::Loop::statement);
    const auto* forLoop = dyn_cast<ForStmt>(&statement);
    const Stmt* start = forLoop != nullptr ? forLoop->getInit() : nullptr;
    if (start != nullptr) visit(*start);
    if (loop != outline_.loops.end() && conditionOf(statement) != nullptr)
      visitCondition(*conditionOf(statement), statement);
    noteReset(statement);
    for (const Stmt* child : statement.children())
      if (child != nullptr && child != start) visit(*child);
  }

private:
  static const VarDecl* counterIn(const Expr& expression) {
    const Expr* inner = expression.IgnoreParens();
    while (const auto* cast = dyn_cast<ImplicitCastExpr>(inner)) inner = cast->getSubExpr()->IgnoreParens();
    const auto* name = dyn_cast<DeclRefExpr>(inner);
    const auto* variable = name != nullptr ? dyn_cast<VarDecl>(name->getDecl()) : nullptr;
    return variable != nullptr && variable->getType()->isRealFloatingType() &&
                   !variable->getType().isVolatileQualified()
               ? variable
               : nullptr;
  }

  /// A local that is only read is as good as a `const` one.
  [[nodiscard]] bool evaluate(const Expr& expression, llvm::APFloat& value) const {
    if (expression.EvaluateAsFloat(value, context_)) return true;
    const VarDecl* variable = counterIn(expression);
    if (variable == nullptr || !variable->isLocalVarDecl() || !variable->hasLocalStorage() ||
        !variable->hasInit() || outline_.otherUses.lookup(variable) != 0 ||
        !expression.getType()->isRealFloatingType() || !variable->getInit()->EvaluateAsFloat(value, context_))
      return false;
    value = converted(value, context_.getFloatTypeSemantics(expression.getType()));
    return true;
  }

  [[nodiscard]] std::optional<Operation> operation(const Expr& whole, const Expr& counter,
                                                   BinaryOperatorKind kind, const Expr& operand) const {
    llvm::APFloat constant(0.0);
    const VarDecl* variable = counterIn(counter);
    if (variable == nullptr || !evaluate(operand, constant) || !constant.isFinite()) return {};
    return Operation{&whole, variable, kind, constant};
  }

  void noteReset(const Stmt& statement) {
    if (const auto* binary = dyn_cast<BinaryOperator>(&statement);
        binary && binary->getOpcode() == BO_Assign) {
      if (auto reset = operation(*binary, *binary->getLHS(), BO_Assign, *binary->getRHS()))
        resets_.insert_or_assign(reset->variable, *reset);
    } else if (const auto* declarations = dyn_cast<DeclStmt>(&statement)) {
      for (const Decl* declaration : declarations->decls()) {
        const auto* variable = dyn_cast<VarDecl>(declaration);
        llvm::APFloat start(0.0);
        if (variable != nullptr && variable->hasLocalStorage() && variable->hasInit() &&
            variable->getInit()->EvaluateAsFloat(start, context_))
          resets_.insert_or_assign(variable, Operation{variable->getInit(), variable, BO_Assign, start});
      }
    }
  }

  [[nodiscard]] std::optional<Operation> asStep(const Stmt& statement) const {
    if (const auto* unary = dyn_cast<UnaryOperator>(&statement); unary && unary->isIncrementDecrementOp()) {
      const VarDecl* variable = counterIn(*unary->getSubExpr());
      if (variable == nullptr) return {};
      return Operation{unary, variable, unary->isIncrementOp() ? BO_Add : BO_Sub,
                       llvm::APFloat(context_.getFloatTypeSemantics(variable->getType()), 1)};
    }
    const auto* assignment = dyn_cast<BinaryOperator>(&statement);
    if (assignment == nullptr || !assignment->isAssignmentOp()) return {};
    if (assignment->isCompoundAssignmentOp())
      return operation(*assignment, *assignment->getLHS(),
                       BinaryOperator::getOpForCompoundAssignment(assignment->getOpcode()),
                       *assignment->getRHS());
    const auto* value = dyn_cast<BinaryOperator>(assignment->getRHS()->IgnoreParenImpCasts());
    if (value == nullptr || !(value->isAdditiveOp() || value->isMultiplicativeOp()) ||
        counterIn(*value->getLHS()) != counterIn(*assignment->getLHS()))
      return {};
    return operation(*assignment, *value->getLHS(), value->getOpcode(), *value->getRHS());
  }

  [[nodiscard]] std::optional<Operation> findStep(const Stmt& statement, const VarDecl* variable) const {
    if (auto step = asStep(statement); step && step->variable == variable) {
      const bool isMonotone = BinaryOperator::isAdditiveOp(step->kind) || !step->constant.isNegative();
      return isMonotone && !step->constant.isZero() ? step : std::nullopt;
    }
    for (const Stmt* child : statement.children())
      if (auto step = child != nullptr ? findStep(*child, variable) : std::nullopt) return step;
    return {};
  }

  void visitCondition(const Expr& condition, const Stmt& loop) {
    const auto* binary = dyn_cast<BinaryOperator>(condition.IgnoreParenImpCasts());
    if (binary == nullptr) return;
    if (binary->isLogicalOp()) {
      visitCondition(*binary->getLHS(), loop);
      visitCondition(*binary->getRHS(), loop);
    } else if (binary->isRelationalOp()) {
      const BinaryOperatorKind kind = binary->getOpcode();
      addCounter(*binary, *binary->getLHS(), kind, *binary->getRHS(), loop);
      addCounter(*binary, *binary->getRHS(), BinaryOperator::reverseComparisonOp(kind), *binary->getLHS(),
                 loop);
    }
  }

  /// The other casts of an operand only widen it.
  static const CastExpr* conversionOfInteger(const Expr& operand) {
    const auto* cast = dyn_cast<CastExpr>(operand.IgnoreParens());
    if (cast == nullptr || cast->getCastKind() == CK_IntegralToFloating) return cast;
    return isa<ImplicitCastExpr>(cast) ? conversionOfInteger(*cast->getSubExpr()) : nullptr;
  }

  [[nodiscard]] std::optional<CounterRole::Limit> integerLimit(const llvm::APFloat& start,
                                                               const Operation& step, BinaryOperatorKind kind,
                                                               const Expr& limit) const {
    const CastExpr* conversion = conversionOfInteger(limit);
    if (conversion == nullptr || !BinaryOperator::isAdditiveOp(step.kind)) return std::nullopt;
    const Expr* integer = conversion->getSubExpr();
    const std::optional<FloatEnclosure> counter = enclosureOf(
        start, step.kind == BO_Sub ? -step.constant : step.constant, context_.getIntWidth(integer->getType()),
        context_.getFloatTypeSemantics(conversion->getType()));
    return counter ? std::optional(CounterRole::Limit{kind, integer, *counter}) : std::nullopt;
  }

  void addCounter(const Expr& test, const Expr& counter, BinaryOperatorKind kind, const Expr& limit,
                  const Stmt& loop) {
    const VarDecl* variable = counterIn(counter);
    const auto reset = resets_.find(variable);
    if (reset == resets_.end() || outline_.counterRoles.contains(&test)) return;
    const llvm::APFloat& start = reset->second.constant;
    const std::optional<Operation> step = findStep(loop, variable);
    if (!step || outline_.counterRoles.contains(step->expression)) return;
    // Counters of one variable overlap in memory, so that each spoils the others.
    CounterRole role{CounterRole::Kind::Test, variable, test.getExprLoc().getRawEncoding(), {}};
    const std::optional<Operation> fixed = operation(test, counter, kind, limit);
    if (const std::optional<long> steps = fixed ? countSteps(start, *step, *fixed) : std::nullopt)
      role.test = *steps;
    else if (const auto integer = integerLimit(start, *step, kind, limit))
      role.test = *integer;
    else
      return;
    for (const auto& [expression, part] : {std::pair{reset->second.expression, CounterRole::Kind::Reset},
                                           {step->expression, CounterRole::Kind::Step},
                                           {&test, CounterRole::Kind::Test}}) {
      role.kind = part;
      outline_.counterRoles.try_emplace(expression, role);
    }
    outline_.addressTaken.insert(variable);
  }

  const ASTContext& context_;
  Outline& outline_;
  std::map<const VarDecl*, Operation> resets_;
};

} // namespace

void findFloatCounters(const ASTContext& context, const Stmt& body, Outline& outline) {
  // The steps are counted in the default rounding, which excess precision, flags and <fenv.h> can change.
  const LangOptions& language = context.getLangOpts();
  bool roundsOtherwise = language.FastMath || language.AllowFPReassoc || language.RoundingMath;
  forEachNode(body, [&](const Stmt& node) {
    const auto* operation = dyn_cast<BinaryOperator>(&node);
    const auto* call = dyn_cast<CallExpr>(&node);
    const FunctionDecl* callee = call != nullptr ? call->getDirectCallee() : nullptr;
    roundsOtherwise = roundsOtherwise || (callee != nullptr && callee->getName() == "fesetround") ||
                      (operation != nullptr && operation->getFPFeaturesInEffect(language).isFPConstrained());
  });
  if (context.getTargetInfo().getFPEvalMethod() == LangOptions::FEM_Source && !roundsOtherwise)
    CounterFinder(context, outline).visit(body);
}

} // namespace tickbound::frontend
