#include "measure/probes.h"

#include "analyzer/support/text.h"

#include <clang/AST/Attr.h>
#include <clang/Basic/Builtins.h>
#include <fmt/format.h>

namespace tickbound::measure {

using namespace clang;

namespace {

constexpr std::string_view assumptionNames = "assume tickbound_assume __VERIFIER_assume assume_abort_if_not";

/// The names that docs/semantics.md makes free when they have no body.
bool isFreeByName(llvm::StringRef name) {
  return name.starts_with("__VERIFIER_") || name.starts_with("__tickbound_") ||
         name.starts_with("__builtin_va_") || isAmongWords(name, assumptionNames) ||
         isAmongWords(
             name, "tick assert nondet reach_error alloca __assert_fail __assert_func __assert __assert_rtn "
                   "__errno_location __errno");
}

bool contains(const Stmt& root, const std::function<bool(const Stmt&)>& matches) {
  bool isFound = false;
  forEachNode(root, [&](const Stmt& node) { isFound = isFound || matches(node); });
  return isFound;
}

const Stmt* bodyOfLoop(const Stmt& node) {
  if (const auto* loop = dyn_cast<ForStmt>(&node)) return loop->getBody();
  if (const auto* loop = dyn_cast<WhileStmt>(&node)) return loop->getBody();
  const auto* loop = dyn_cast<DoStmt>(&node);
  return loop != nullptr ? loop->getBody() : nullptr;
}

/// The jumps of a body, and the loops that they can enter from the side.
class Jumps {
public:
  explicit Jumps(const Stmt& body) {
    forEachNode(body, [this](const Stmt& node) { note(node); });
  }

  [[nodiscard]] bool mayLoop() const { return !loopLabels_.empty(); }
  [[nodiscard]] bool returnsTwice() const { return returnsTwice_; }
  [[nodiscard]] bool mayLoopTo(const LabelStmt& label) const { return loopLabels_.contains(&label); }

  [[nodiscard]] bool enter(const Stmt& loop) const {
    const auto isInside = [&](SourceLocation place) {
      return loop.getBeginLoc() < place && place <= loop.getEndLoc();
    };
    return returnsTwice_ || llvm::any_of(jumps_, [&](const auto& jump) {
             return !isInside(jump.first) && isInside(jump.second);
           });
  }

private:
  void note(const Stmt& node) {
    if (const auto* jump = dyn_cast<GotoStmt>(&node)) add(jump->getGotoLoc(), jump->getLabel()->getStmt());
    if (const auto* address = dyn_cast<AddrLabelExpr>(&node)) add({}, address->getLabel()->getStmt());
    if (const auto* choice = dyn_cast<SwitchStmt>(&node))
      for (const SwitchCase* label = choice->getSwitchCaseList(); label != nullptr;
           label = label->getNextSwitchCase())
        jumps_.emplace_back(choice->getSwitchLoc(), label->getKeywordLoc());
    if (const auto* call = dyn_cast<CallExpr>(&node); call != nullptr && call->getDirectCallee() != nullptr)
      returnsTwice_ |= call->getDirectCallee()->hasAttr<ReturnsTwiceAttr>();
  }

  /// A computed jump has no place.
  void add(SourceLocation from, const LabelStmt* label) {
    if (label == nullptr) return;
    jumps_.emplace_back(from, label->getIdentLoc());
    if (from.isInvalid() || label->getIdentLoc() < from) loopLabels_.insert(label);
  }

  std::vector<std::pair<SourceLocation, SourceLocation>> jumps_;
  std::set<const LabelStmt*> loopLabels_;
  bool returnsTwice_ = false;
};

/// Text goes in in the order of the source, since two probes may meet at one place.
class BodyProbes {
public:
  BodyProbes(const Workpiece& file, const Stmt& body, const results::Function* reported)
      : file_(file), metric_(file.plan.metric()), jumps_(body),
        unknownCalls_(unknownsIn(file, body.getSourceRange(), "call")) {
    if (reported != nullptr) matchLoops(body, *reported);
    matchTurns(body, reported);
    // The analysis may charge a backward jump that has not yet closed a cycle.
    shape_.isDoubtful = jumps_.mayLoop() && metric_.countsIterations();
    visit(&body);
  }

  [[nodiscard]] BodyShape shape() const { return shape_; }

private:
  /// Loops on one line are told apart by their order.
  void matchLoops(const Stmt& body, const results::Function& reported) {
    std::map<unsigned, std::vector<const Stmt*>> found;
    forEachNode(body, [&](const Stmt& node) {
      const auto* once = dyn_cast<DoStmt>(&node);
      if (bodyOfLoop(node) == nullptr || (once != nullptr && isFalse(*once->getCond()))) return;
      found[file_.context.getSourceManager().getPresumedLineNumber(node.getBeginLoc())].push_back(&node);
    });
    std::map<unsigned, std::vector<std::size_t>> listed;
    for (std::size_t index = 0; index < reported.loops.size(); ++index)
      listed[reported.loops[index].place.line].push_back(index);
    for (auto& [line, loops] : found) {
      if (loops.size() != listed[line].size()) continue;
      std::ranges::sort(loops, {}, [](const Stmt* loop) { return loop->getBeginLoc().getRawEncoding(); });
      for (const auto [loop, index] : llvm::zip(loops, listed[line]))
        if (!jumps_.enter(*loop)) loopIndices_[loop] = index;
    }
  }

  /// An unknown has only a line, so it gets the most of all loops there.
  void matchTurns(const Stmt& body, const results::Function* reported) {
    shape_.isBlind = jumps_.returnsTwice();
    if (reported != nullptr) shape_.turns.resize(reported->loops.size(), -1);
    const auto probed = llvm::make_second_range(loopIndices_);
    for (const int unknown : unknownsIn(file_, body.getSourceRange(), "turns")) {
      for (std::size_t loop = 0; loop < shape_.turns.size(); ++loop)
        if (reported->loops[loop].place.line == file_.plan.unknowns()[unknown].place.line) {
          shape_.isBlind |= !llvm::is_contained(probed, loop);
          shape_.turns[loop] = unknown;
        }
      shape_.isBlind |= !llvm::is_contained(shape_.turns, unknown);
    }
  }

  /// Those that the cost of the call may stand for. A macro may spell the pointer in another way than the
  /// report does; then any may be meant.
  [[nodiscard]] std::vector<int> unknownsFor(const CallExpr& call) const {
    const FunctionDecl* callee = call.getDirectCallee();
    if (callee != nullptr && !file_.isForeign(*callee)) return {};
    const std::string source = "cost(" + file_.textOf(*call.getCallee()->IgnoreParenImpCasts()) + ")";
    std::vector<int> matches = unknownsIn(file_, call.getSourceRange(), "call");
    const auto isNamed = [&](int unknown) { return file_.plan.unknowns()[unknown].source == source; };
    if (callee == nullptr && llvm::none_of(unknownCalls_, isNamed)) return unknownCalls_;
    // `cost(vm.c:40)` stands for any call on its line.
    std::erase_if(matches, [&](int unknown) {
      return !llvm::is_contained(file_.plan.unknowns()[unknown].source, ':');
    });
    llvm::copy_if(unknownCalls_, std::back_inserter(matches), isNamed);
    return matches;
  }

  /// The start of a block that gives the call a frame of its own, if an unknown stands for its cost.
  std::string frameAround(const CallExpr& call) {
    const std::vector<int> unknowns = unknownsFor(call);
    if (unknowns.empty() || jumps_.returnsTwice()) return {};
    // The block would end the life of a compound literal.
    if (contains(call, [](const Stmt& node) { return isa<CompoundLiteralExpr>(node); })) {
      shape_.isBlind = true;
      return {};
    }
    return "({ " +
           shapeDeclaration(file_.plan, "tickbound_call_shape", "-1, 0, 0, 0, 0, 0, 0, 0, 0, 0", unknowns) +
           "struct tickbound_frame *tickbound_call_frame __attribute__((cleanup(tickbound_leave_call))) = "
           "tickbound_enter(&tickbound_call_shape, 0, 0); ";
  }

  [[nodiscard]] bool isFalse(const Expr& condition) const {
    bool value = true;
    return !condition.HasSideEffects(file_.context) &&
           condition.EvaluateAsBooleanCondition(value, file_.context) && !value;
  }

  void before(SourceLocation token, const std::string& text) { file_.rewriter.InsertTextAfter(token, text); }
  void after(SourceLocation token, const std::string& text) {
    file_.rewriter.InsertTextAfterToken(token, text);
  }

  /// Runs a probe before a statement whose end need not be found.
  static std::string prefix(const char* probe, std::size_t index) {
    return fmt::format(" if ({}(tickbound_frame, {})); else ", probe, index);
  }

  void visit(const Stmt* node, bool isInBlock = false) {
    if (node == nullptr || isa<ConstantExpr>(node) || !visited_.insert(node).second) return;
    if (const auto* call = dyn_cast<CallExpr>(node)) {
      visitCall(*call);
    } else if (bodyOfLoop(*node) != nullptr) {
      visitLoop(*node);
    } else {
      if (const auto* label = dyn_cast<LabelStmt>(node)) markLabel(*label, isInBlock);
      if (const auto* declarations = dyn_cast<DeclStmt>(node)) noteDeclarations(*declarations);
      for (const Stmt* child : node->children())
        visit(child, isa<CompoundStmt>(node) || (isInBlock && isa<LabelStmt, SwitchCase>(node)));
    }
  }

  void markLabel(const LabelStmt& label, bool isInBlock) {
    if (!jumps_.mayLoopTo(label)) return;
    // In a block a declaration may follow, or nothing, and then Clang puts an empty statement at the colon.
    const std::string probe = prefix("tickbound_pass_label", shape_.labels++) + (isInBlock ? "; " : "");
    const SourceLocation next = label.getSubStmt()->getBeginLoc();
    if (*file_.context.getSourceManager().getCharacterData(next) == ':')
      after(next, probe);
    else
      before(next, probe);
  }

  void noteDeclarations(const DeclStmt& statement) {
    for (const Decl* declaration : statement.decls()) {
      shape_.isDoubtful |= declaration->hasAttr<CleanupAttr>();
      if (const auto* variable = dyn_cast<VarDecl>(declaration);
          variable != nullptr && variable->isStaticLocal())
        visited_.insert(variable->getInit());
    }
  }

  void visitLoop(const Stmt& node) {
    const std::string turn = "tickbound_turn(tickbound_frame)";
    const auto index = loopIndices_.find(&node);
    const auto probe = [&](const char* name) {
      return index != loopIndices_.end() ? prefix(name, index->second) : "";
    };
    before(node.getBeginLoc(), probe("tickbound_enter_loop"));
    if (const auto* loop = dyn_cast<DoStmt>(&node)) {
      after(loop->getDoLoc(), probe("tickbound_start_body"));
      visit(loop->getBody());
      before(loop->getCond()->getBeginLoc(), "(");
      visit(loop->getCond());
      before(loop->getRParenLoc(), ") && " + turn);
      return;
    }
    SourceLocation end;
    if (const auto* loop = dyn_cast<WhileStmt>(&node)) {
      // Only a `for` has a place that `continue` passes too.
      file_.rewriter.ReplaceText(loop->getWhileLoc(), std::string_view("while").size(), "for");
      after(loop->getLParenLoc(), ";");
      visit(loop->getCond());
      end = loop->getRParenLoc();
      before(end, "; " + turn);
    } else {
      const auto& counted = cast<ForStmt>(node);
      for (const Stmt* part :
           std::initializer_list<const Stmt*>{counted.getInit(), counted.getCond(), counted.getInc()})
        visit(part);
      end = counted.getRParenLoc();
      before(end, (counted.getInc() != nullptr ? ", " : "") + turn);
    }
    after(end, probe("tickbound_start_body"));
    visit(bodyOfLoop(node));
  }

  /// Nothing where the analysis may charge what this build cannot see.
  [[nodiscard]] std::optional<int> costOf(const CallExpr& call) const {
    const FunctionDecl* callee = call.getDirectCallee();
    if (!metric_.countsIterations() && metric_.kind != Metric::Kind::Calls) return 0;
    if (contains(call,
                 [](const Stmt& node) { return isa<ReturnStmt, GotoStmt, BreakStmt, ContinueStmt>(node); }))
      return std::nullopt; // an argument may jump away
    if (metric_.kind == Metric::Kind::Calls)
      return callee == nullptr ? std::nullopt : std::optional<int>(callee->getName() == metric_.subject);
    if (callee == nullptr || !file_.isForeign(*callee)) return 1;
    if (isFreeByName(callee->getName())) return 0;
    // One compiler's headers have a function where another's have a macro.
    if (callee->hasBody()) return std::nullopt;
    const Builtin::Context& builtins = file_.context.BuiltinInfo;
    const unsigned builtin = callee->getBuiltinID();
    if (builtin == 0 || builtins.isPredefinedLibFunction(builtin))
      return callee->getName().starts_with("__builtin_") ? std::nullopt : std::optional(1);
    if (!builtins.isLibFunction(builtin) || call.isEvaluatable(file_.context)) return 0;
    return builtins.isConst(builtin) || builtins.isPure(builtin) ? std::nullopt : std::optional(1);
  }

  void visitCall(const CallExpr& call) {
    const FunctionDecl* callee = call.getDirectCallee();
    const std::optional<int> cost = costOf(call);
    const bool isAwaited = callee == nullptr || file_.plan.hasFunctionNamed(callee->getNameAsString());
    const bool isForeign = callee != nullptr && file_.isForeign(*callee);
    shape_.mayRecur |= !isForeign;
    const bool isUncounted = metric_.kind == Metric::Kind::Work && isForeign &&
                             !isFreeByName(callee->getName()) && !redirectLibraryCall(file_, call);
    const std::string frame = frameAround(call);
    std::string probes = cost && !isUncounted ? "" : "tickbound_doubt(), ";
    if (!frame.empty())
      probes +=
          fmt::format("tickbound_tick({}), {}tickbound_call(0, {:d}), ", cost.value_or(0), frame, isAwaited);
    else if (cost > 0 || isAwaited)
      probes += fmt::format("tickbound_call({}, {:d}), ", cost.value_or(0), isAwaited);
    if (isForeign && callee->isNoReturn()) probes += "tickbound_take_stock(1), ";
    if (!probes.empty()) before(call.getBeginLoc(), "(" + probes);
    const std::string wrapper = isForeign && call.getNumArgs() == 1 ? argumentWrapper(call, *callee) : "";
    if (!wrapper.empty()) before(call.getArg(0)->getBeginLoc(), wrapper + "(");
    // This call is counted before its arguments are evaluated, and they may never come back.
    openCalls_ += cost.value_or(0);
    if (contains(call, [&](const Stmt& node) {
          return bodyOfLoop(node) != nullptr || (&node != &call && isa<CallExpr>(node));
        }))
      shape_.slack = std::max(shape_.slack, openCalls_);
    for (const Stmt* child : call.children()) visit(child);
    openCalls_ -= cost.value_or(0);
    if (!wrapper.empty()) before(call.getRParenLoc(), "))");
    if (!probes.empty()) after(call.getRParenLoc(), frame.empty() ? ")" : "; }))");
  }

  /// The start of a probe that sees the argument of `tick` or `assume`. The call stays, as the program may
  /// define the function elsewhere; only the `tick` of <tickbound.h> is nowhere defined.
  std::string argumentWrapper(const CallExpr& call, const FunctionDecl& callee) {
    if (isAmongWords(callee.getName(), assumptionNames)) return "tickbound_assumed(!!";
    if (callee.getName() != "tick") return {};
    const auto isOurs = [&](const FunctionDecl* declaration) {
      const PresumedLoc place = file_.context.getSourceManager().getPresumedLoc(declaration->getLocation());
      return place.isValid() && sharedTail(place.getFilename(), "tickbound.h") > 0;
    };
    if (llvm::any_of(callee.redecls(), isOurs))
      file_.rewriter.ReplaceText(call.getCallee()->IgnoreParenImpCasts()->getExprLoc(),
                                 callee.getName().size(), "tickbound_ignore_tick");
    return metric_.kind == Metric::Kind::Ticks ? "tickbound_tick(" : "";
  }

  const Workpiece& file_;
  const Metric& metric_;
  Jumps jumps_;
  std::vector<int> unknownCalls_;
  std::map<const Stmt*, std::size_t> loopIndices_;
  /// A range designator shares one expression among elements.
  std::set<const Stmt*> visited_;
  unsigned openCalls_ = 0;
  BodyShape shape_;
};

} // namespace

std::string shapeDeclaration(const Plan& plan, std::string_view name, std::string_view fields,
                             const std::vector<int>& indices) {
  return fmt::format("static const int {0}_indices[] = {{{1}{2}-1}}; "
                     "static const struct tickbound_shape {0} = {{{3}LL, {4}, {0}_indices}}; ",
                     name, fmt::join(indices, ", "), indices.empty() ? "" : ", ", plan.stamp(), fields);
}

std::vector<int> unknownsIn(const Workpiece& file, SourceRange range, std::string_view kind) {
  const PresumedLoc first = file.context.getSourceManager().getPresumedLoc(range.getBegin());
  const unsigned last = file.context.getSourceManager().getPresumedLineNumber(range.getEnd());
  std::vector<int> indices;
  for (const auto [index, unknown] : llvm::enumerate(file.plan.unknowns()))
    if (unknown.place.line >= first.getLine() && unknown.place.line <= last && unknown.kind == kind &&
        sharedTail(unknown.place.file, first.getFilename()) > 0)
      indices.push_back(static_cast<int>(index));
  return indices;
}

BodyShape addBodyProbes(const Workpiece& file, const Stmt& body, const results::Function* reported) {
  return BodyProbes(file, body, reported).shape();
}

void redirectAllocators(const Workpiece& file, const Stmt& node) {
  if (file.plan.metric().kind != Metric::Kind::Heap) return;
  std::set<const Stmt*> visited;
  forEachNode(node, [&](const Stmt& part) {
    const auto* name = dyn_cast<DeclRefExpr>(&part);
    const auto* function = name != nullptr ? dyn_cast<FunctionDecl>(name->getDecl()) : nullptr;
    if (function == nullptr || !file.isForeign(*function) || !visited.insert(name).second) return;
    llvm::StringRef plain = function->getName();
    plain.consume_front("__builtin_");
    if (isAmongWords(plain,
                     "malloc calloc realloc reallocarray aligned_alloc memalign valloc posix_memalign strdup "
                     "strndup free"))
      file.rewriter.ReplaceText(name->getLocation(), function->getName().size(), "tickbound_" + plain.str());
  });
}

} // namespace tickbound::measure
