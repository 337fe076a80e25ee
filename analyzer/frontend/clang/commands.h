#pragma once

#include "analyzer/frontend/frontend.h"

namespace tickbound {

/// How to parse one file.
struct Command {
  /// As reports name it.
  std::string file;
  /// As it is named from `directory`.
  std::string path;
  /// Empty for the current one.
  std::string directory;
  /// Those that Clang knows and that bear on the meaning of the source.
  std::vector<std::string> flags;
};

/// One for each distinct file that the request names.
std::vector<Command> commandsFor(const FrontendRequest& request, std::vector<Remark>& errors);

/// The name for reports of a path that is given from `directory`: relative if it lies under the current one.
std::string displayPath(const std::string& directory, const std::string& path);

} // namespace tickbound
