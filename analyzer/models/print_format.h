#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace tickbound::models {

/// What limits the output of printf for one format. Arguments count from the first after the format.
struct PrintFormat {
  /// The format's own bytes, and the most that its numbers and fixed widths can add.
  long bytes = 0;
  /// The arguments of `%s` with no precision.
  std::vector<std::size_t> strings;
  /// The arguments of `*`.
  std::vector<std::size_t> widths;

  /// Nothing for a format with a directive that ISO C lacks, or with a wide string.
  static std::optional<PrintFormat> parse(std::string_view format);
};

} // namespace tickbound::models
