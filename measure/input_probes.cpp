#include "measure/probes.h"

#include <clang/Lex/Lexer.h>
#include <fmt/format.h>

namespace tickbound::measure {

using namespace clang;

namespace {

/// The argument of `strlen(...)`, which the file need not declare.
std::optional<std::string> stringOf(const results::Input& input) {
  llvm::StringRef source = input.source;
  return source.consume_front("strlen(") && source.consume_back(")") ? std::optional(source.str())
                                                                     : std::nullopt;
}

std::string textOf(const Workpiece& file, const Expr& expression) {
  return Lexer::getSourceText(CharSourceRange::getTokenRange(expression.getSourceRange()),
                              file.context.getSourceManager(), file.context.getLangOpts())
      .str();
}

/// A parameter, or a `static` variable of this file, may hide the one that the report means.
bool isMeant(const Workpiece& file, const VarDecl& variable, const results::Input& input) {
  if (isa<ParmVarDecl>(variable)) return input.position.has_value();
  if (variable.hasExternalFormalLinkage()) return input.file.empty() && !variable.isWeak();
  const SourceManager& sources = file.context.getSourceManager();
  const PresumedLoc unit = sources.getPresumedLoc(sources.getLocForEndOfFile(sources.getMainFileID()));
  return sharedTail(input.file, unit.getFilename()) > 0;
}

bool isPartOfVariable(const Expr& place) {
  const Expr* inner = place.IgnoreParens();
  if (const auto* member = dyn_cast<MemberExpr>(inner))
    return !member->isArrow() && isPartOfVariable(*member->getBase());
  return isa<DeclRefExpr>(inner);
}

std::string guardOf(const Workpiece& file, const Expr& place) {
  std::string object = textOf(file, place);
  // A bit-field has no address.
  if (const auto* member = dyn_cast<MemberExpr>(place.IgnoreParens());
      member != nullptr && place.refersToBitField()) {
    while (const auto* outer = dyn_cast<MemberExpr>(member->getBase()->IgnoreParens())) {
      if (!outer->getMemberDecl()->getName().empty()) break;
      member = outer;
    }
    object = (member->isArrow() ? "*" : "") + textOf(file, *member->getBase());
  }
  return fmt::format("tickbound_is_readable(&tickbound_reading, &({0}), sizeof({0}))", object);
}

} // namespace

std::string trialOf(const results::Input& input) {
  return "(" + stringOf(input).value_or(input.source) + ");";
}

std::optional<std::string> readingOf(const Workpiece& file, const Expr& trial, const results::Input& input,
                                     std::size_t index) {
  const std::optional<std::string> string = stringOf(input);
  const QualType type = trial.getType();
  bool isValid = !trial.containsErrors() && !trial.HasSideEffects(file.context) &&
                 (string ? type->isPointerType() || type->isArrayType()
                         : type->isIntegerType() && file.context.getIntWidth(type) <= 64);
  if (!isValid) return std::nullopt;
  std::vector<std::string> conditions;
  const auto load = [&](const Expr& place) {
    if (!isPartOfVariable(place)) conditions.push_back(guardOf(file, place));
  };
  forEachNode(trial, [&](const Stmt& node) {
    if (const auto* name = dyn_cast<DeclRefExpr>(&node))
      isValid &= isa<VarDecl>(name->getDecl()) && isMeant(file, *cast<VarDecl>(name->getDecl()), input);
    if (const auto* cast = dyn_cast<ImplicitCastExpr>(&node);
        cast != nullptr && cast->getCastKind() == CK_LValueToRValue)
      load(*cast->getSubExpr());
  });
  if (!isValid) return std::nullopt;
  if (trial.isLValue() && !type->isArrayType()) load(trial);
  const std::string slot = fmt::format("tickbound_inputs[{}]", index);
  conditions.push_back(
      string ? fmt::format("({} = tickbound_string_length(&tickbound_reading, {})) >= 0", slot, *string)
             : fmt::format("({} = (tickbound_word)({}), 1)", slot, input.source));
  return fmt::format("if ({}) tickbound_reading.known |= (tickbound_word)1 << {};",
                     fmt::join(conditions, " && "), index);
}

} // namespace tickbound::measure
