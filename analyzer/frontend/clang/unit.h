#pragma once

#include "analyzer/frontend/code/code.h"

namespace clang {
class ASTContext;
} // namespace clang

namespace tickbound {

/// A `loopbound` pragma.
struct LoopPragma {
  /// The raw encoding of the location of the loop's keyword.
  unsigned location;
  Rational limit;
};

/// What a translation unit's command says beyond its syntax tree.
struct UnitOptions {
  /// The main file, as reports name it.
  std::string file;
  /// Gives the name for reports of a file that Clang opened.
  std::function<std::string(const std::string&)> displayName;
  bool hasStrictAliasing = true;
  std::vector<LoopPragma> loopPragmas;
};

/// Adds the functions and objects of a parsed file to `module`, and returns the faults in its annotations.
std::vector<Remark> readUnit(clang::ASTContext& context, const UnitOptions& options, code::Module& module);

} // namespace tickbound
