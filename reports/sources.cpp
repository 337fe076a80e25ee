#include "reports/sources.h"

#include "analyzer/support/text.h"

#include <filesystem>
#include <fstream>
#include <sstream>

namespace tickbound::reports {

const std::vector<std::string>& Sources::lines(const std::string& file) {
  const auto [entry, isNew] = files_.try_emplace(file);
  std::error_code ignored;
  // Opening a pipe again would block.
  if (!isNew || !std::filesystem::is_regular_file(file, ignored)) return entry->second;
  std::ostringstream bytes;
  bytes << std::ifstream(file).rdbuf();
  std::istringstream text(asUtf8(decodeText(bytes.str())));
  for (std::string line; std::getline(text, line);) entry->second.push_back(line);
  return entry->second;
}

std::optional<std::string> Sources::line(const SourcePlace& place) {
  const auto& all = lines(place.file);
  return place.line >= 1 && place.line <= all.size() ? std::optional(all[place.line - 1]) : std::nullopt;
}

} // namespace tickbound::reports
