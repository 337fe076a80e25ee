#pragma once

#include "analyzer/ir/code/code.h"

namespace clang {
class ASTContext;
} // namespace clang

namespace tickbound::frontend {

/// A `loopbound` pragma.
struct LoopPragma {
  /// The raw encoding of the location of the loop's keyword.
  unsigned location;
  Rational limit;
};

/// An attribute or a pragma that the reader was not written for.
struct Extension {
  /// The raw encoding of its location.
  unsigned location;
  /// "the pragma `scalar_storage_order`"
  std::string description;
  bool isPragma;
};

/// What a translation unit's command says beyond its syntax tree.
struct UnitOptions {
  /// The main file, as reports name it.
  std::string file;
  /// Gives the name for reports of a file that Clang opened.
  std::function<std::string(const std::string&)> displayName;
  std::vector<LoopPragma> loopPragmas;
  std::vector<Extension> extensions;
  /// What is taken for granted of the build, for each function to list.
  std::vector<Remark> assumptions;
};

/// Adds the functions and objects of a parsed file to `module`, and returns the faults in its annotations.
std::vector<Remark> readUnit(clang::ASTContext& context, const UnitOptions& options, code::Module& module);

} // namespace tickbound::frontend
