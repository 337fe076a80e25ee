#pragma once

#include <clang/AST/ASTContext.h>

// Pieces of the source for messages: on one line, in ASCII, and cut if they are long.
namespace tickbound::frontend {

/// As its line has it. For a part of a macro, that is the macro's use.
std::string sourceTextOf(const clang::Stmt& statement, const clang::ASTContext& context);

/// The pointer through which a call goes: `s->read` for `(*s->read)(x)`, also from within a macro.
std::string pointerTextOf(const clang::CallExpr& call, const clang::ASTContext& context);

} // namespace tickbound::frontend
