#pragma once

#include "reports/sources.h"

namespace tickbound::reports {

/// The values are ANSI codes.
enum class Ink : std::uint8_t {
  Plain = 0,
  Bold = 1,
  Faint = 2,
  Red = 31,
  Green = 32,
  Yellow = 33,
  Cyan = 36
};

/// Prepares text for a terminal, with colour or without.
class Terminal {
public:
  explicit Terminal(bool hasColour) : hasColour_(hasColour) {}

  /// Also makes the text `printable`.
  [[nodiscard]] std::string paint(Ink ink, std::string_view text) const;
  /// A remark as a compiler would print it: place, message, source line, call chain and help.
  /// When the same one comes again, as an obstacle does for each caller, the line and the help are left out.
  std::string diagnostic(const Remark& remark, std::string_view label, Ink ink, std::string_view indent = "");
  /// The source line, if it can be read, with a caret if the column is known.
  std::string excerpt(const SourcePlace& place, std::string_view indent);

private:
  bool hasColour_;
  Sources sources_;
  std::set<std::pair<SourcePlace, std::string>> shown_;
};

/// Control characters, which a file name or a source line may hold, come out as `?`.
std::string printable(std::string_view text);

/// "1 function", "2 functions"
std::string counted(std::size_t count, std::string_view noun);

} // namespace tickbound::reports
