#pragma once

#include "bounds/results/report.h"

namespace tickbound::results {

/// Finds a report's functions as calls name them.
class FunctionIndex {
public:
  explicit FunctionIndex(const Report& report) {
    for (const Function& function : report.functions) byName_.emplace(function.name, &function);
  }

  /// That of the calling file, or else the first of that name; null if the report has none.
  [[nodiscard]] const Function* calledFrom(const SourcePlace& site, const std::string& name) const {
    const auto [first, end] = byName_.equal_range(name);
    for (auto entry = first; entry != end; ++entry)
      if (entry->second->place.file == site.file) return entry->second;
    return first == end ? nullptr : first->second;
  }

private:
  std::multimap<std::string, const Function*> byName_;
};

} // namespace tickbound::results
