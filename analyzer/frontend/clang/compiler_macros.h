#pragma once

#include "analyzer/frontend/commands/commands.h"

namespace clang {
class Preprocessor;
} // namespace clang

// The program's own files see the macros of its real compiler, and system headers those of Clang.
namespace tickbound::frontend {

/// The flags that define `Command::macros` under other names.
Arguments macroFlags(const Command& command);

/// Has the preprocessor, which was given those flags, exchange the macros whenever it enters or leaves a
/// system header. `usesVersion` is set if the program reads the number of GCC's version.
void exchangeMacros(clang::Preprocessor& preprocessor, const Command& command, bool& usesVersion);

} // namespace tickbound::frontend
