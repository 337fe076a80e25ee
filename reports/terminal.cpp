#include "reports/terminal.h"

#include "analyzer/support/text.h"

#include "bounds/results/report.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::reports {

std::string printable(std::string_view text) {
  std::string safe = asUtf8(std::string(text));
  std::ranges::replace_if(safe, [](unsigned char c) { return (c < ' ' && c != '\t') || c == '\x7f'; }, '?');
  return safe;
}

std::string Terminal::paint(Ink ink, std::string_view text) const {
  std::string safe = printable(text);
  if (!hasColour_ || ink == Ink::Plain) return safe;
  return fmt::format("\x1b[{}m{}\x1b[0m", static_cast<int>(ink), safe);
}

std::string Terminal::excerpt(const SourcePlace& place, std::string_view indent) {
  constexpr std::size_t widest = 160;
  const auto continuesCharacter = [](unsigned char c) { return (c & 0xc0U) == 0x80U; };
  const auto whole = sources_.line(place);
  if (!whole) return {};
  const std::size_t column = sources_.textBefore(place).size();
  const auto startOfCharacter = [&](std::size_t offset) {
    while (offset > 0 && offset < whole->size() && continuesCharacter((*whole)[offset])) --offset;
    return offset;
  };
  const std::size_t start = startOfCharacter(column < widest ? 0 : column - (widest / 2));
  const std::string shown = whole->substr(start, startOfCharacter(start + widest) - start);
  std::string text = fmt::format("{}{:>5} | {}\n", indent, place.line, paint(Ink::Plain, shown));
  if (place.column == 0) return text;
  std::string gap;
  for (const char c : shown.substr(0, column - start))
    if (!continuesCharacter(c)) gap += c == '\t' ? '\t' : ' ';
  return text + fmt::format("{}{:>5} | {}{}\n", indent, "", gap, paint(Ink::Green, "^"));
}

std::string Terminal::diagnostic(const Remark& remark, std::string_view label, Ink ink,
                                 std::string_view indent) {
  const bool isNew = shown_.emplace(remark.place, remark.message).second;
  std::string place = remark.place.file.empty() ? "tickbound" : results::toString(remark.place);
  if (remark.place.column != 0) place += fmt::format(":{}", remark.place.column);
  std::string text =
      fmt::format("{}{}: {}: {}\n{}", indent, paint(Ink::Bold, place), paint(ink, label),
                  paint(Ink::Plain, remark.message), isNew ? excerpt(remark.place, indent) : "");
  for (const auto& [callee, site] : remark.calls)
    text += fmt::format(
        "{}  {}: {}\n", indent, paint(Ink::Cyan, "note"),
        paint(Ink::Plain, fmt::format("through the call of `{}` at {}", callee, results::toString(site))));
  if (isNew && !remark.help.empty())
    text += fmt::format("{}  {}: {}\n", indent, paint(Ink::Cyan, "help"), paint(Ink::Plain, remark.help));
  return text;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

} // namespace tickbound::reports
