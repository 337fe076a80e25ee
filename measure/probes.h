#pragma once

#include "measure/plan.h"

#include <clang/AST/ASTContext.h>
#include <clang/AST/Expr.h>
#include <clang/Basic/SourceManager.h>
#include <clang/Lex/Lexer.h>
#include <clang/Rewrite/Core/Rewriter.h>

// Probes are calls of the runtime that go into the text of a preprocessed file.
namespace tickbound::measure {

/// One file that is being rewritten.
struct Workpiece {
  const Plan& plan;
  clang::ASTContext& context;
  clang::Rewriter& rewriter;

  [[nodiscard]] std::string textOf(const clang::Expr& expression) const {
    return clang::Lexer::getSourceText(clang::CharSourceRange::getTokenRange(expression.getSourceRange()),
                                       context.getSourceManager(), context.getLangOpts())
        .str();
  }

  /// Whether calls of it go to code that the analysis has not seen, and that it may so know by name.
  [[nodiscard]] bool isForeign(const clang::FunctionDecl& function) const {
    return !plan.hasFunctionNamed(function.getNameAsString()) &&
           (!function.hasBody() ||
            context.getSourceManager().isInSystemHeader(function.getBody()->getBeginLoc()));
  }
};

/// What the runtime must know of a body's probes.
struct BodyShape {
  unsigned labels = 0;
  /// See runtime/records.c.
  unsigned slack = 0;
  /// Whether it may cost more than its probes count.
  bool isDoubtful = false;
  bool mayRecur = false;
  bool isBlind = false;
  /// For each loop of the report, the index of the unknown for its turns, or -1.
  std::vector<int> turns;
};

/// The declaration of a `tickbound_shape` of that name. `fields` are those between its stamp and its indices.
std::string shapeDeclaration(const Plan& plan, std::string_view name, std::string_view fields,
                             const std::vector<int>& indices);

/// The indices of the plan's unknowns of one kind that lie on those lines.
std::vector<int> unknownsIn(const Workpiece& file, clang::SourceRange range, std::string_view kind);

/// Counts the calls, ticks and turns of a body. `reported` is its function in the report, if any.
BodyShape addBodyProbes(const Workpiece& file, const clang::Stmt& body, const results::Function* reported);

/// Under the metric `heap`, turns the allocators that the node names into the runtime's.
void redirectAllocators(const Workpiece& file, const clang::Stmt& node);

/// Under the metric `work`: the C of functions that stand in for the library's and count its bytes.
std::string libraryProbes();
/// Turns a direct call into one of those, if there is one.
bool redirectLibraryCall(const Workpiece& file, const clang::CallExpr& call);

/// An input's source as a statement that Clang can check where the function starts.
std::string trialOf(const results::Input& input);

/// A statement that reads the input if it safely can. Nothing if the expression of its trial does not mean
/// that input in this function.
std::optional<std::string> readingOf(const Workpiece& file, const clang::Expr& trial,
                                     const results::Input& input, std::size_t index);

/// Visits the node and all below it, each after its children.
inline void forEachNode(const clang::Stmt& node, const std::function<void(const clang::Stmt&)>& visit) {
  for (const clang::Stmt* child : node.children())
    if (child != nullptr) forEachNode(*child, visit);
  visit(node);
}

} // namespace tickbound::measure
