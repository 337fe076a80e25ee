#pragma once

#include "analyzer/frontend/clang/unit.h"

namespace clang {
class Preprocessor;
class Token;
} // namespace clang

namespace tickbound::frontend {

/// Finds the attributes and pragmas outside system headers that may change what code means in a way that is
/// not modelled. It reads tokens, since Clang leaves no trace of those that only another compiler knows.
class ExtensionFinder {
public:
  ExtensionFinder(clang::Preprocessor& preprocessor, std::vector<Extension>& found);

  void watch(const clang::Token& token);

private:
  void finishAttribute();

  clang::Preprocessor* preprocessor_;
  std::vector<Extension>* found_;
  /// The depth of brackets at which the names of the open list of attributes stand; 0 outside one.
  int listDepth_ = 0;
  int depth_ = 0;
  bool followsSquareBracket_ = false;
  /// Of the attribute being read.
  std::string name_, arguments_;
  unsigned location_ = 0;
};

} // namespace tickbound::frontend
