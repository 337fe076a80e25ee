#pragma once

#include <optional>
#include <string>
#include <string_view>

// Text files as people save them.
namespace tickbound::inline support {

/// The text in UTF-8, if it begins with the byte order mark of UTF-16.
std::optional<std::string> decodeUtf16(std::string_view bytes);

/// The text with no byte order mark, and with `\n` for each line end. UTF-16 becomes UTF-8; other bytes stay,
/// since they may spell a path.
std::string decodeText(std::string_view bytes);

/// Text that is not valid UTF-8 is taken to be Latin-1.
std::string asUtf8(const std::string& text);

/// Whether a word is one of those that spaces part in `words`.
bool isAmongWords(std::string_view word, std::string_view words);

} // namespace tickbound::inline support
