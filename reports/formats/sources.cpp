#include "reports/formats/sources.h"

#include <filesystem>
#include <fstream>

namespace tickbound::report {

const std::vector<std::string>& Sources::lines(const std::string& file) {
  const auto [entry, isNew] = files_.try_emplace(file);
  std::error_code ignored;
  // Opening a pipe again would block.
  if (!isNew || !std::filesystem::is_regular_file(file, ignored)) return entry->second;
  std::ifstream stream(file);
  for (std::string line; std::getline(stream, line);) {
    if (line.ends_with('\r')) line.pop_back();
    entry->second.push_back(line);
  }
  return entry->second;
}

std::optional<std::string> Sources::line(const SourcePlace& place) {
  const auto& all = lines(place.file);
  return place.line >= 1 && place.line <= all.size() ? std::optional(all[place.line - 1]) : std::nullopt;
}

} // namespace tickbound::report
