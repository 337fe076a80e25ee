#include "measure/probes.h"

#include "analyzer/support/text.h"

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>

namespace tickbound::measure {

using namespace clang;

namespace {

/// A source such as `strlen(s)` or `nodes(p, left, right)`, whose function the file does not declare.
struct Size {
  std::string function, subject;
  std::vector<std::string> links;

  static std::optional<Size> of(const results::Input& input) {
    auto [function, arguments] = llvm::StringRef(input.source).split('(');
    if (!isAmongWords(function, "strlen nodes height ring longest") || !arguments.consume_back(")"))
      return std::nullopt;
    const auto parts = llvm::to_vector(llvm::split(arguments, ", "));
    // Nothing says where an array of strings ends.
    if (function != "strlen" && parts.size() == 1) return std::nullopt;
    return Size{function.str(), parts.front().str(), {parts.begin() + 1, parts.end()}};
  }

  [[nodiscard]] bool isOfTable() const { return function == "longest"; }
  [[nodiscard]] std::string node() const { return (isOfTable() ? "**(" : "*(") + subject + ")"; }

  [[nodiscard]] std::string trial() const {
    std::string text;
    for (const std::string& link : links) text += fmt::format("sizeof(({}).{}), ", node(), link);
    return text + (isOfTable() ? "&(" + subject + ")" : subject);
  }

  /// Only the type of a table can tell its length.
  [[nodiscard]] bool admits(QualType type) const {
    return isOfTable() ? type->getPointeeType()->isConstantArrayType()
                       : type->isPointerType() || type->isArrayType();
  }

  [[nodiscard]] std::string reading() const {
    if (links.empty()) return fmt::format("tickbound_string_length(&tickbound_reading, {})", subject);
    std::string offsets;
    for (const std::string& link : links)
      offsets += fmt::format("__builtin_offsetof(__typeof__({}), {}), ", node(), link);
    return fmt::format("tickbound_{}(&tickbound_reading, {}, {}(tickbound_word[]){{{}-1}})", function,
                       subject, isOfTable() ? "sizeof(" + subject + "), " : "", offsets);
  }
};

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
  std::string object = file.textOf(place);
  // A bit-field has no address.
  if (const auto* member = dyn_cast<MemberExpr>(place.IgnoreParens());
      member != nullptr && place.refersToBitField()) {
    while (const auto* outer = dyn_cast<MemberExpr>(member->getBase()->IgnoreParens())) {
      if (!outer->getMemberDecl()->getName().empty()) break;
      member = outer;
    }
    object = (member->isArrow() ? "*" : "") + file.textOf(*member->getBase());
  }
  return fmt::format("tickbound_is_readable(&tickbound_reading, &({0}), sizeof({0}))", object);
}

} // namespace

std::string trialOf(const results::Input& input) {
  const std::optional<Size> size = Size::of(input);
  return "(" + (size ? size->trial() : input.source) + ");";
}

std::optional<std::string> readingOf(const Workpiece& file, const Expr& trial, const results::Input& input,
                                     std::size_t index) {
  const std::optional<Size> size = Size::of(input);
  const QualType type = trial.getType();
  bool isValid = !trial.containsErrors() && !trial.HasSideEffects(file.context) &&
                 (size ? size->admits(type) : type->isIntegerType() && file.context.getIntWidth(type) <= 64);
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
  conditions.push_back(size ? fmt::format("({} = {}) >= 0", slot, size->reading())
                            : fmt::format("({} = (tickbound_word)({}), 1)", slot, input.source));
  return fmt::format("if ({}) tickbound_reading.known |= (tickbound_word)1 << {};",
                     fmt::join(conditions, " && "), index);
}

} // namespace tickbound::measure
