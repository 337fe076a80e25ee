#include "analyzer/program/text.h"

#include <algorithm>

#include <iconv.h>

namespace tickbound {
namespace {

std::optional<Rational> quantityOf(std::string word) {
  if (std::isdigit(static_cast<unsigned char>(word.front())) == 0 || word.back() == '_') return std::nullopt;
  std::erase(word, '_');
  const bool isHexadecimal = word.size() > 2 && (word.starts_with("0x") || word.starts_with("0X"));
  const std::string_view digits = isHexadecimal ? "0123456789abcdef" : "0123456789";
  Rational value;
  std::size_t at = isHexadecimal ? 2 : 0;
  for (; at < word.size(); ++at) {
    const std::size_t digit =
        digits.find(static_cast<char>(std::tolower(static_cast<unsigned char>(word[at]))));
    if (digit == std::string_view::npos) break;
    value = (value * digits.size()) + digit;
  }
  if (at == word.size()) return value;
  const std::size_t unit = std::string_view("KMG").find(word[at]);
  const std::string rest = word.substr(at + 1);
  if (isHexadecimal || unit == std::string_view::npos || !(rest.empty() || rest == "i" || rest == "iB"))
    return std::nullopt;
  return value * Rational(1024).pow(static_cast<unsigned>(unit) + 1);
}

} // namespace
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

std::optional<Rational> parseDecimal(std::string digits) {
  Rational scale = 1;
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    scale = Rational(10).pow(static_cast<unsigned>(digits.size() - point));
  }
  const std::optional<Rational> number = Rational::parse(digits);
  return number ? std::optional(*number / scale) : std::nullopt;
}

std::string withPlainNumbers(std::string_view formula) {
  const auto isOutsideWord = [](unsigned char character) {
    return std::isalnum(character) == 0 && character != '_';
  };
  std::string result;
  while (!formula.empty()) {
    const auto length =
        static_cast<std::size_t>(std::ranges::find_if(formula, isOutsideWord) - formula.begin());
    const std::string word(formula.substr(0, std::max<std::size_t>(length, 1)));
    const std::optional<Rational> number = quantityOf(word);
    result += number ? number->toString() : word;
    formula.remove_prefix(word.size());
  }
  return result;
}

} // namespace tickbound
