#pragma once

#include "analyzer/frontend/commands/driver_query.h"
#include "analyzer/frontend/commands/flags.h"

namespace tickbound::frontend {

/// Makes Clang read a file as the compiler of its build would.
class Toolchains {
public:
  /// Only a compiler whose path matches one of the globs is ever run.
  explicit Toolchains(std::vector<std::string> queriedDrivers) : queriedDrivers_(std::move(queriedDrivers)) {}

  /// Adds what the compiler assumes without being told. The flags themselves are the caller's to add.
  void configure(Command& command, const std::string& compiler, const SortedFlags& flags);
  [[nodiscard]] bool hasQueried() const { return !answers_.empty(); }

private:
  const DriverAnswer* answerOf(Command& command, const std::string& path, const SortedFlags& flags);

  std::vector<std::string> queriedDrivers_;
  /// By the command that asks; a text says why there is none.
  std::map<Arguments, std::variant<DriverAnswer, std::string>> answers_;
};

} // namespace tickbound::frontend
