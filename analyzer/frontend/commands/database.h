#pragma once

#include "analyzer/frontend/commands/commands.h"

#include <filesystem>

namespace tickbound::frontend {

/// An entry of compile_commands.json. The functions here throw std::invalid_argument with the reason.
struct DatabaseEntry {
  /// Absolute.
  std::string directory;
  std::string file;
  /// One of the two is given.
  Arguments arguments;
  std::string command;
};

std::vector<DatabaseEntry> readDatabase(const std::filesystem::path& path);

/// A compiler's command, without what launches it.
struct Invocation {
  std::string compiler;
  /// With those that stand for variables of the environment, such as CPATH.
  Arguments arguments;
  /// Whether a shell would have put something else in the place of a part of it.
  bool needsShell = false;
};

Invocation invocationOf(const DatabaseEntry& entry);

/// The one name that a file has, whichever links lead to it.
std::filesystem::path identityOf(const std::filesystem::path& path);

} // namespace tickbound::frontend
