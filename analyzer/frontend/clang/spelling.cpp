#include "analyzer/frontend/clang/spelling.h"

#include <clang/AST/Expr.h>
#include <clang/Basic/SourceManager.h>
#include <clang/Lex/Lexer.h>
#include <llvm/ADT/StringExtras.h>

namespace tickbound::frontend {

using namespace clang;

namespace {

std::string forMessages(StringRef source) {
  constexpr std::size_t longest = 60;
  std::string text;
  for (const char character : source) {
    if (text.size() == longest) return text + "...";
    if (!llvm::isSpace(character))
      text += llvm::isASCII(character) ? character : '?';
    else if (!text.ends_with(' '))
      text += ' ';
  }
  return text;
}

/// Leaves out the parentheses that a macro puts round its arguments, where they bind nothing.
class PlainPrinter : public PrinterHelper {
public:
  explicit PlainPrinter(const PrintingPolicy& policy) : policy_(policy) {}

  bool handledStmt(Stmt* statement, llvm::raw_ostream& out) override {
    const auto* enclosed = dyn_cast<ParenExpr>(statement);
    if (enclosed == nullptr || !isa<DeclRefExpr, MemberExpr, ArraySubscriptExpr, ParenExpr>(
                                   enclosed->getSubExpr()->IgnoreImpCasts()))
      return false;
    enclosed->getSubExpr()->printPretty(out, this, policy_);
    return true;
  }

private:
  PrintingPolicy policy_;
};

} // namespace

std::string sourceTextOf(const Stmt& statement, const ASTContext& context) {
  const SourceManager& sources = context.getSourceManager();
  return forMessages(Lexer::getSourceText(sources.getExpansionRange(statement.getSourceRange()), sources,
                                          context.getLangOpts()));
}

std::string pointerTextOf(const CallExpr& call, const ASTContext& context) {
  const Expr* pointer = call.getCallee()->IgnoreParenImpCasts();
  while (isa<UnaryOperator>(pointer) && pointer->getType()->isFunctionType())
    pointer = cast<UnaryOperator>(pointer)->getSubExpr()->IgnoreParenImpCasts();
  const StringRef written = Lexer::getSourceText(CharSourceRange::getTokenRange(pointer->getSourceRange()),
                                                 context.getSourceManager(), context.getLangOpts());
  if (!written.empty()) return forMessages(written);
  std::string printed;
  llvm::raw_string_ostream out(printed);
  PlainPrinter printer(context.getPrintingPolicy());
  pointer->printPretty(out, &printer, context.getPrintingPolicy());
  return forMessages(printed);
}

} // namespace tickbound::frontend
