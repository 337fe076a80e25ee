#include "analyzer/support/text.h"

#include <algorithm>

#include <iconv.h>

namespace tickbound::inline support {
namespace {

std::optional<std::string> converted(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (converter == reinterpret_cast<iconv_t>(-1L)) return std::nullopt;
  std::string text(2 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  text.resize(text.size() - room);
  return unread == 0 ? std::optional(std::move(text)) : std::nullopt;
}

} // namespace

std::optional<std::string> decodeUtf16(std::string_view bytes) {
  if (!bytes.starts_with("\xFF\xFE") && !bytes.starts_with("\xFE\xFF")) return std::nullopt;
  return converted(std::string(bytes), "UTF-16");
}

std::string decodeText(std::string_view bytes) {
  if (constexpr std::string_view mark = "\xEF\xBB\xBF"; bytes.starts_with(mark))
    bytes.remove_prefix(mark.size());
  std::string text;
  char previous = 0;
  for (const char character : decodeUtf16(bytes).value_or(std::string(bytes))) {
    if (character != '\n' || previous != '\r') text += character == '\r' ? '\n' : character;
    previous = character;
  }
  return text;
}

std::string asUtf8(const std::string& text) {
  const bool isAscii = std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; });
  return isAscii || converted(text, "UTF-8") ? text : converted(text, "ISO-8859-1").value_or(text);
}

bool isAmongWords(std::string_view word, std::string_view words) {
  if (word.empty()) return false;
  for (std::size_t at = words.find(word); at != std::string_view::npos; at = words.find(word, at + 1))
    if (const std::size_t end = at + word.size();
        (at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' '))
      return true;
  return false;
}

} // namespace tickbound::inline support
