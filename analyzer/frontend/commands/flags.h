#pragma once

#include "analyzer/frontend/commands/commands.h"

namespace tickbound::frontend {

/// A compiler's arguments, by what becomes of them.
struct SortedFlags {
  /// Those that Clang knows, and that can change the macros, the headers, the types or the meaning of the
  /// code.
  Arguments kept;
  /// Those that can too, and that Clang cannot follow.
  Arguments unhonoured;
  /// Those of no compiler that we know.
  Arguments unknown;
  /// Those that change the compiler's own macros and folders, and cannot make it run other programs of the
  /// project.
  Arguments ofCompiler;
  /// The names of GCC's spec files.
  Arguments specs;
  /// What `-x` says.
  std::string language;
};

/// Expands response files. Throws std::invalid_argument with the reason.
SortedFlags sortFlags(const Arguments& given, const std::string& directory);

/// Whether a flag that begins with -m only tunes the generated code.
bool onlyTunes(std::string_view flag);

} // namespace tickbound::frontend
