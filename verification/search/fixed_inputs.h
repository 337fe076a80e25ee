#pragma once

#include "bounds/results/report.h"

namespace tickbound::verification::search {

/// Keeps the choices of a run to the sizes at which a bound was evaluated.
class FixedInputs {
public:
  /// `values` are by the sources of the inputs. Throws InputError for one that no choice can be held to.
  explicit FixedInputs(const Point& values);

  /// As `Start::narrowed`.
  [[nodiscard]] std::optional<Range> rangeOf(std::string_view kind, const std::string& source) const;

private:
  void addString(const std::string& pointer, long length);
  void addList(std::string pointer, const std::string& link, long nodes);

  /// By source. For a pointer, 1 is null.
  std::map<std::string, Range> numbers_, pointers_;
};

} // namespace tickbound::verification::search
