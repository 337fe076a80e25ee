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
  const std::string decoded = decodeText(bytes.str());
  std::istringstream text(asUtf8(decoded));
  if (text.view().size() != decoded.size()) inLatin1_.insert(file);
  for (std::string line; std::getline(text, line);) entry->second.push_back(line);
  return entry->second;
}

std::optional<std::string> Sources::line(const SourcePlace& place) {
  const auto& all = lines(place.file);
  return place.line >= 1 && place.line <= all.size() ? std::optional(all[place.line - 1]) : std::nullopt;
}

std::string Sources::textBefore(const SourcePlace& place) {
  std::size_t length = std::max(place.column, 1U) - 1;
  const std::string text = line(place).value_or(std::string(length, ' '));
  // A byte of Latin-1 beyond ASCII has become two.
  if (inLatin1_.contains(place.file))
    for (std::size_t at = 0; at < std::min(length, text.size()); ++at)
      if (static_cast<unsigned char>(text[at]) >= 0xc0U) ++length;
  return text.substr(0, length);
}

} // namespace tickbound::reports
