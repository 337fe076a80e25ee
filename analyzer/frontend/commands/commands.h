#pragma once

#include "analyzer/frontend/frontend.h"

namespace tickbound::frontend {

using Arguments = std::vector<std::string>;

/// How to parse one file.
struct Command {
  /// As reports name it.
  std::string file;
  /// As it is named from `directory`.
  std::string path;
  /// Empty for the current one.
  std::string directory;
  /// Those that Clang knows and that bear on the meaning of the source.
  Arguments flags = {};
  /// Where the real compiler's predefined macros are not Clang's, by name and parameters; nothing for one
  /// that it lacks. System headers do not see these, since they would then ask Clang for what only that
  /// compiler has.
  std::map<std::string, std::optional<std::string>> macros = {};
  /// Whether the version in `macros` is a guess.
  bool guessesVersion = false;
  /// What is assumed, for lack of a way to honour the compiler or one of its flags.
  std::vector<Remark> doubts = {};

  void doubt(std::string assumed, std::string help = {}) {
    doubts.push_back({{file}, "build-semantics", std::move(assumed), std::move(help), {}});
  }
};

/// One for each distinct file that the request names, in the order of their names.
std::vector<Command> commandsFor(const FrontendRequest& request, std::vector<Remark>& errors,
                                 std::vector<Remark>& warnings);

/// The name for reports of a path that is given from `directory`: relative if it lies under the current one.
std::string displayPath(const std::string& directory, const std::string& path);

} // namespace tickbound::frontend
