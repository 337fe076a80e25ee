#pragma once

#include "analyzer/frontend/commands/commands.h"

namespace tickbound::frontend {

/// What a compiler says of itself.
struct DriverAnswer {
  /// By name and parameters.
  std::map<std::string, std::string> macros;
  /// Those of its C library, in order.
  std::vector<std::string> headerFolders;
};

/// Has a compiler that takes GCC's options preprocess an empty file. Throws std::invalid_argument with the
/// reason.
DriverAnswer queryDriver(const std::string& program, const Arguments& flags);

} // namespace tickbound::frontend
