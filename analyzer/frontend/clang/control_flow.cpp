#include "analyzer/frontend/clang/body_reader.h"

#include "analyzer/ir/code/bit_shifts.h"

namespace tickbound::frontend {

using namespace clang;
using code::BlockId;

namespace {

/// Clang calls the default of a `switch` over all of an enum's names unreachable; C does not.
const CFGBlock* targetOf(const CFGBlock::AdjacentBlock& edge) {
  return edge.isReachable() ? edge.getReachableBlock() : edge.getPossiblyUnreachableBlock();
}

/// Each block that the entry reaches, after those that dominate it.
std::vector<const CFGBlock*> blocksInOrder(const CFG& graph) {
  std::vector<const CFGBlock*> order;
  llvm::DenseSet<const CFGBlock*> seen{&graph.getEntry()};
  std::vector<std::pair<const CFGBlock*, unsigned>> stack{{&graph.getEntry(), 0}};
  while (!stack.empty()) {
    auto& [block, next] = stack.back();
    if (next == block->succ_size() || block->hasNoReturnElement()) {
      order.push_back(block);
      stack.pop_back();
    } else if (const CFGBlock* target = targetOf(block->succ_begin()[next++]);
               target != nullptr && seen.insert(target).second) {
      stack.emplace_back(target, 0);
    }
  }
  std::ranges::reverse(order);
  return order;
}

/// The `&&` or `||` whose value the block begins by using.
const BinaryOperator* joinedLogical(const CFGBlock& block) {
  const std::optional<CFGStmt> first = block.empty() ? std::nullopt : block.front().getAs<CFGStmt>();
  const auto* binary = first ? dyn_cast<BinaryOperator>(first->getStmt()) : nullptr;
  return binary != nullptr && binary->isLogicalOp() ? binary : nullptr;
}

/// The operand that a branch tests: `&&` and `||` branch on each of theirs in turn.
const Expr* testedBy(const CFGBlock& block) {
  const auto* tested = dyn_cast_or_null<Expr>(block.getTerminatorCondition());
  while (const auto* binary = dyn_cast_or_null<BinaryOperator>(tested)) {
    if (!binary->isLogicalOp() || joinedLogical(block) == binary) break;
    tested = binary->getRHS()->IgnoreParens();
  }
  return tested;
}

} // namespace

BodyReader::BodyReader(UnitReader& unit, const FunctionDecl& definition, code::Function declared)
    : unit_(unit), context_(unit.context()), definition_(definition), function_(std::move(declared)),
      outline_(outlineOf(unit, definition)), line_(function_.place.line) {}

code::Function BodyReader::read() {
  CFG::BuildOptions options;
  options.setAllAlwaysAdd();
  options.PruneTriviallyFalseEdges = false;
  options.AddImplicitDtors = true; // brings the calls of cleanup functions
  graph_ = CFG::buildCFG(&definition_, definition_.getBody(), &context_, options);
  if (graph_ == nullptr) {
    unit_.reportError(definition_.getLocation(), "Clang builds no flow graph for `" + function_.name + "`");
    function_.isDefined = false;
    return std::move(function_);
  }
  function_.blocks.resize(graph_->getNumBlockIDs() + 2);
  for (const Outline::Loop& loop : outline_.loops) {
    code::SourceLoop& added = function_.loops.emplace_back(unit_.placeOf(loop.statement->getBeginLoc()));
    if (loop.annotation == nullptr && !loop.pragmaLimit) continue;
    added.limit = function_.addRegister({code::Scalar::counter(), "limit"});
    added.limitText =
        loop.annotation != nullptr ? "`" + unit_.textOf(*loop.annotation) + "`" : "its loopbound pragma";
  }
  const std::optional<Gap> gap = unit_.coverage().gapIn(definition_, *graph_);
  isOpaque_ = gap.has_value();
  receiveParameters();
  function_.blocks[code::Function::entry].successors = {blockOf(graph_->getEntry())};
  for (const CFGBlock* block : blocksInOrder(*graph_)) readBlock(*block);
  function_.blocks[blockOf(graph_->getExit())].successors = {code::Function::exit};
  if (gap) admitGap(*gap);
  markBitShifts(function_);
  markGotoLoops(function_, backwardJumps_);
  bypassEmptyBlocks(function_);
  return std::move(function_);
}

BlockId BodyReader::blockOf(const CFGBlock& block) { return block.getBlockID() + 2; }

void BodyReader::admitGap(const Gap& gap) {
  const code::Instruction unknownCode = function_.unknownCode(
      {unit_.placeOf(gap.location),
       "unmodelled",
       "`" + function_.name + "` depends on " + gap.description + ", which is not modelled",
       "write it another way, or hide it with `#ifndef __TICKBOUND__` if it does not change what the code "
       "does",
       {}});
  current_ = code::Function::entry;
  line_ = function_.place.line;
  path_.clear();
  for (const code::Parameter& parameter : std::vector(function_.parameters))
    load({parameter.value}, parameter.name);
  forEachNode(*definition_.getBody(), [&](const Stmt& node) {
    const auto* name = dyn_cast<DeclRefExpr>(&node);
    if (const auto* function = name != nullptr ? dyn_cast<FunctionDecl>(name->getDecl()) : nullptr)
      emit({Op::Expose, {}, {Operand::ofFunction(unit_.functionOf(*function))}});
    if (const auto* variable = name != nullptr ? dyn_cast<VarDecl>(name->getDecl()) : nullptr;
        variable != nullptr && variable->hasGlobalStorage())
      emit({Op::Expose, {}, {Operand::ofObject(unit_.objectOf(*variable))}});
  });
  emit(unknownCode);
  function_.blocks[current_].successors.push_back(blockOf(graph_->getExit()));
  current_ = blockOf(graph_->getExit());
  emit(unknownCode);
  if (function_.result) store({function_.result}, {});
}

void BodyReader::receiveParameters() {
  const std::size_t hidden = function_.parameters.size() - definition_.getNumParams();
  for (const auto [index, declaration] : llvm::enumerate(definition_.parameters())) {
    const code::Parameter parameter = function_.parameters[hidden + index];
    const QualType type = declaration->getType();
    function_.declaredBytes += unit_.sizeOf(type);
    const Place received{parameter.value, {}, unit_.accessOf(passedType(type))};
    if (parameter.isPrivateCopy)
      variables_[declaration] = placeAt(load({parameter.value}, {}), type);
    else if (outline_.addressTaken.contains(declaration) || !type->isScalarType())
      store(placeAt(placeOf(*declaration).address, passedType(type)), load(received, parameter.name));
    else
      variables_[declaration] = received;
  }
  if (definition_.isMain() && function_.result) store({function_.result}, Operand::ofConstant(0));
}

void BodyReader::readBlock(const CFGBlock& block) {
  current_ = blockOf(block);
  for (const CFGElement& element : block) {
    if (const std::optional<CFGStmt> statement = element.getAs<CFGStmt>())
      readElement(*statement->getStmt());
    else if (const std::optional<CFGCleanupFunction> cleanup = element.getAs<CFGCleanupFunction>())
      readCleanup(*cleanup->getVarDecl(), *cleanup->getFunctionDecl());
  }
  const auto loop = std::ranges::find(outline_.loops, block.getLoopTarget(), &Outline::Loop::statement);
  if (loop != outline_.loops.end()) {
    line_ = unit_.placeOf(loop->statement->getBeginLoc()).line;
    emit({.op = Op::Turn, .amount = loop - outline_.loops.begin()});
  }
  if (block.hasNoReturnElement())
    emit({Op::Halt});
  else
    readTerminator(block);
}

void BodyReader::readElement(const Stmt& statement) {
  const auto* expression = dyn_cast<Expr>(&statement);
  const SourceLocation location = expression != nullptr ? expression->getExprLoc() : statement.getBeginLoc();
  if (location.isValid()) line_ = context_.getSourceManager().getExpansionLineNumber(location);
  path_ = outline_.paths.lookup(&statement);
  if (const auto marker = outline_.markers.find(&statement); marker != outline_.markers.end()) {
    const auto [op, id] = marker->second;
    const Outline::Loop& loop = outline_.loops[id];
    if (op == Op::EnterLoop && loop.annotation != nullptr)
      store({function_.loops[id].limit}, valueOf(*loop.annotation->getArg(0)));
    else if (op == Op::EnterLoop && loop.pragmaLimit)
      store({function_.loops[id].limit}, Operand::ofConstant(*loop.pragmaLimit));
    emit({.op = op, .amount = id});
  } else if (expression != nullptr) {
    readExpression(*expression);
  } else if (const auto* declarations = dyn_cast<DeclStmt>(&statement)) {
    for (const Decl* declaration : declarations->decls())
      if (const auto* variable = dyn_cast<VarDecl>(declaration)) readDeclaration(*variable);
  } else if (const auto* result = dyn_cast<ReturnStmt>(&statement)) {
    readReturn(*result);
  } else if (const auto* assembly = dyn_cast<GCCAsmStmt>(&statement)) {
    readAssembly(*assembly);
  }
}

void BodyReader::readTerminator(const CFGBlock& block) {
  const Stmt* terminator = block.getTerminatorStmt();
  function_.blocks[current_].line = line_;
  if (const auto* choice = dyn_cast_or_null<SwitchStmt>(terminator)) {
    readSwitch(block, *choice);
    return;
  }
  if (const auto* assembly = dyn_cast_or_null<GCCAsmStmt>(terminator)) readAssembly(*assembly);
  // The graph has no block for the first branch of `a ?: b` unless it converts a.
  if (const auto* choice = dyn_cast_or_null<BinaryConditionalOperator>(terminator);
      choice != nullptr && choice->getTrueExpr() == choice->getOpaqueValue())
    emit({Op::Copy, joinRegister(*choice), {valueOf(*choice->getCommon())}});
  const Expr* tested =
      block.succ_size() == 2 && !isa_and_nonnull<GCCAsmStmt>(terminator) ? testedBy(block) : nullptr;
  // Clang's own pruning would also drop edges that it judges by guesswork, such as on an enum's range.
  const Operand known = tested != nullptr ? valueOf(*tested) : Operand();
  const bool isDecided = known.kind == Operand::Kind::Constant;
  if (tested != nullptr && !isDecided && targetOf(block.succ_begin()[0]) != nullptr &&
      targetOf(block.succ_begin()[1]) != nullptr) {
    const Operand truth = truthOf(*tested);
    function_.blocks[current_].selector = truth;
    function_.blocks[current_].cases = {{1, 1}};
  }
  for (const auto [index, edge] : llvm::enumerate(block.succs())) {
    const CFGBlock* target = targetOf(edge);
    if (target == nullptr || (isDecided && known.constant.isZero() == (index == 0))) continue;
    const BlockId middle = addEdge(block, *target);
    if (const BinaryOperator* logical = tested != nullptr ? joinedLogical(*target) : nullptr)
      function_.blocks[middle].instructions.push_back(
          {Op::Copy, joinRegister(*logical), {Operand::ofConstant(index == 0 ? 1 : 0)}});
    const Stmt* label = target->getLabel();
    if (target == graph_->getIndirectGotoBlock())
      noteBackwardJump(*target, terminator->getBeginLoc(), middle);
    else if (isa_and_nonnull<GotoStmt, GCCAsmStmt>(terminator) && label != nullptr &&
             !context_.getSourceManager().isBeforeInTranslationUnit(terminator->getBeginLoc(),
                                                                    label->getBeginLoc()))
      noteBackwardJump(*target, label->getBeginLoc(), middle);
  }
}

void BodyReader::readSwitch(const CFGBlock& block, const SwitchStmt& statement) {
  const Operand selector = valueOf(*statement.getCond());
  function_.blocks[current_].selector = selector;
  const QualType type = statement.getCond()->getType();
  const auto constant = [&](const Expr& label) {
    llvm::APSInt value = label.EvaluateKnownConstInt(context_).extOrTrunc(context_.getIntWidth(type));
    value.setIsSigned(type->isSignedIntegerOrEnumerationType());
    return toRational(value);
  };
  for (const auto [index, edge] : llvm::enumerate(block.succs())) {
    const CFGBlock* target = targetOf(edge);
    if (target == nullptr) continue;
    addEdge(block, *target);
    if (index + 1 == block.succ_size()) break; // the default
    const auto& label = *cast<CaseStmt>(target->getLabel());
    const Expr& last = label.caseStmtIsGNURange() ? *label.getRHS() : *label.getLHS();
    function_.blocks[current_].cases.push_back({constant(*label.getLHS()), constant(last)});
  }
}

BlockId BodyReader::addEdge(const CFGBlock& from, const CFGBlock& to) {
  function_.blocks[current_].successors.push_back(blockOf(to));
  const BlockId middle = splitEdge(function_, current_, function_.blocks[current_].successors.size() - 1);
  const bool isJump =
      outline_.enclosingLoops.contains(from.getTerminatorStmt()) || &from == graph_->getIndirectGotoBlock();
  if (!isJump || to.getLabel() == nullptr) return middle;
  const std::vector<LoopId> alreadyInside = outline_.enclosingLoops.lookup(from.getTerminatorStmt());
  for (const LoopId loop : outline_.enclosingLoops.lookup(to.getLabel())) {
    if (llvm::is_contained(alreadyInside, loop)) continue;
    // The jump passes the annotation by.
    std::vector<code::Instruction>& instructions = function_.blocks[middle].instructions;
    if (const auto limit = function_.loops[loop].limit)
      instructions.push_back({Op::Copy, limit, {Operand()}});
    for (const Op op : {Op::EnterLoop, Op::StartBody})
      instructions.push_back({.op = op, .amount = loop, .line = line_});
  }
  return middle;
}

void BodyReader::noteBackwardJump(const CFGBlock& target, SourceLocation label, BlockId source) {
  const auto known = std::ranges::find(backwardJumps_, blockOf(target), &code::BackwardJumps::label);
  if (known != backwardJumps_.end())
    known->sources.push_back(source);
  else
    backwardJumps_.push_back({blockOf(target), unit_.placeOf(label), {source}});
}

void BodyReader::readDeclaration(const VarDecl& variable) {
  if (!variable.hasLocalStorage()) return;
  const QualType type = variable.getType();
  function_.declaredBytes += unit_.sizeOf(type);
  if (type->isVariableArrayType()) emit({Op::GrowStack, {}, {sizeOf(type), placeOf(variable).address}, 1});
  function_.alignmentBytes =
      std::max(function_.alignmentBytes, context_.getDeclAlign(&variable).getQuantity());
  const Place place = placeOf(variable);
  if (!place.variable && unit_.module().objects[place.address.id].isStatic) return;
  if (const Expr* initializer = variable.getInit()) {
    initialize(place, type, *initializer);
    // All parts are stored after the last is evaluated, which would undo what a part wrote to an earlier one.
    if (outline_.selfInitialized.contains(&variable) && initializer->HasSideEffects(context_))
      overwrite(place, type);
    if (const auto role = outline_.counterRoles.find(initializer); role != outline_.counterRoles.end())
      store(counterOf(role->second), Operand::ofConstant(0));
  } else if (place.variable) {
    const std::string origin = "`" + variable.getNameAsString() + "`, which is not initialised";
    store(place, emitValue(place.access.type, {.op = Op::Unknown, .amount = 1, .text = origin}));
  }
}

void BodyReader::readReturn(const ReturnStmt& statement) {
  const Expr* value = statement.getRetValue();
  if (value == nullptr) return;
  if (const QualType type = definition_.getReturnType(); type->isRecordType())
    assign(placeAt(Operand::ofRegister(function_.parameters.front().value), type), type, valueOf(*value));
  else if (function_.result)
    store({function_.result}, valueOf(*value));
}

void BodyReader::readAssembly(const GCCAsmStmt& statement) {
  bool touchesMemory = statement.isSimple();
  for (unsigned index = 0; index < statement.getNumClobbers(); ++index)
    touchesMemory |= statement.getClobber(index) == "memory";
  for (const Expr* input : statement.inputs())
    if (input->isGLValue() || input->getType()->isPointerType()) emit({Op::Expose, {}, {valueOf(*input)}});
  emit({.op = Op::Assembly, .amount = touchesMemory ? 1 : 0});
  for (const Expr* output : statement.outputs()) {
    const Place place = placeOf(*output);
    if (place.variable && place.access.type.isPointer()) emit({Op::Expose, {}, {load(place, {})}});
    store(place, emitValue(place.access.type, {.op = Op::Unknown, .text = "set by inline assembly"}));
  }
}

void BodyReader::readCleanup(const VarDecl& variable, const FunctionDecl& cleanup) {
  emit({.op = Op::Call,
        .operands = {Operand::ofFunction(unit_.functionOf(cleanup)), placeOf(variable).address},
        .text = cleanup.getNameAsString()});
}

} // namespace tickbound::frontend
