#include "analyzer/arith/numerals.h"
#include "analyzer/support/text.h"

#include <algorithm>

namespace tickbound::inline arith {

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

} // namespace tickbound::inline arith
