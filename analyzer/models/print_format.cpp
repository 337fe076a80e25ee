#include "analyzer/models/print_format.h"

#include <charconv>

namespace tickbound::models {
namespace {

/// Takes the characters of that kind from the front.
std::string_view take(std::string_view& text, std::string_view characters) {
  const std::string_view taken = text.substr(0, text.find_first_not_of(characters));
  text.remove_prefix(taken.size());
  return taken;
}

/// The longest output of a conversion, before its width and precision.
std::optional<long> longestOutput(char conversion, std::string_view size) {
  const auto isAmong = [&](std::string_view letters) {
    return letters.find(conversion) != std::string_view::npos;
  };
  constexpr long octalWord = 23;      // 64 bits and a prefix
  constexpr long withExponent = 40;   // a quadruple float in hexadecimal
  constexpr long largestDouble = 317; // a sign, 309 digits, a point and 6 decimals
  constexpr long largestLongDouble = 4941;
  constexpr long multibyteCharacter = 16;
  if (isAmong("%n")) return 0;
  if (conversion == 'c') return size.empty() ? 1 : multibyteCharacter;
  if (conversion == 's') return size.empty() ? std::optional(0L) : std::nullopt;
  if (isAmong("diouxXp")) return octalWord;
  if (isAmong("aAeEgG")) return withExponent;
  if (isAmong("fF")) return size == "L" ? largestLongDouble : largestDouble;
  return std::nullopt;
}

} // namespace

std::optional<PrintFormat> PrintFormat::parse(std::string_view format) {
  PrintFormat result{.bytes = static_cast<long>(format.size()) + 1, .strings = {}, .widths = {}};
  std::size_t argument = 0;
  const auto addAmount = [&] {
    if (format.starts_with('*')) {
      format.remove_prefix(1);
      result.widths.push_back(argument++);
      return true;
    }
    const std::string_view digits = take(format, "0123456789");
    int amount = 0;
    if (!digits.empty() && std::from_chars(digits.begin(), digits.end(), amount).ec != std::errc())
      return false;
    result.bytes += amount;
    return true;
  };
  for (std::size_t at = format.find('%'); at != std::string_view::npos; at = format.find('%')) {
    format.remove_prefix(at + 1);
    take(format, "-+ #0");
    if (!addAmount()) return std::nullopt;
    const bool hasPrecision = take(format, ".").size() == 1;
    if (hasPrecision && !addAmount()) return std::nullopt;
    const std::string_view size = take(format, "hljztL");
    const std::optional<long> longest = format.empty() ? std::nullopt : longestOutput(format.front(), size);
    if (!longest) return std::nullopt;
    result.bytes += *longest;
    if (format.front() == 's' && !hasPrecision) result.strings.push_back(argument);
    if (format.front() != '%') ++argument;
    format.remove_prefix(1);
  }
  return result;
}

} // namespace tickbound::models
