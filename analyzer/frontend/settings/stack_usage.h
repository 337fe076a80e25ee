#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::frontend {

/// A line of a file that -fstack-usage wrote.
struct StackUsage {
  /// The `.su` file.
  std::string listing;
  /// As the compiler named it: the file that defines the function.
  std::string source;
  std::string function;
  /// What GCC adds to the name of a clone: `constprop`, `part.0`.
  std::string suffix;
  std::int64_t bytes = 0;
  /// Whether the frame grows beyond `bytes` by an amount that the compiler does not know.
  bool isUnbounded = false;
  bool isOfClang = false;
};

/// Reads a `.su` file, or all those in a folder and below it.
std::vector<StackUsage> readStackUsage(const std::string& path, std::vector<Remark>& errors);

} // namespace tickbound::frontend
