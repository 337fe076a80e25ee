#pragma once

#include "analyzer/frontend/clang/ast.h"
#include "analyzer/frontend/clang/unit.h"

// The reader fails closed. A function that holds anything that it was not written for is *opaque*: it may
// cost anything, and nothing that it reads is known.
namespace tickbound::frontend {

/// What makes a function opaque.
struct Gap {
  clang::SourceLocation location;
  std::string description;
};

/// Visits a statement and all below it, with the expressions in the types that they spell.
void forEachNode(const clang::Stmt& root, llvm::function_ref<void(const clang::Stmt&)> visit);

class Coverage {
public:
  Coverage(const clang::ASTContext& context, const std::vector<Extension>& extensions);

  /// The first, if there is any. The body must have been outlined.
  [[nodiscard]] std::optional<Gap> gapIn(const clang::FunctionDecl& definition,
                                         const clang::CFG& graph) const;

private:
  void attach(const Gap& attribute);
  [[nodiscard]] std::optional<Gap> gapOf(const clang::Decl* declaration) const;
  [[nodiscard]] std::optional<Gap> gapInUseOf(const clang::Expr& expression) const;

  const clang::ASTContext& context_;
  std::vector<Gap> pragmas_;
  /// By the first declaration of what an attribute stands at.
  llvm::DenseMap<const clang::Decl*, Gap> attributed_;
};

} // namespace tickbound::frontend
