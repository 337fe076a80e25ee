#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::reports {

/// The files that a report points into, each read once.
class Sources {
public:
  /// Without their line ends; none if the file cannot be read.
  const std::vector<std::string>& lines(const std::string& file);
  std::optional<std::string> line(const SourcePlace& place);
  /// What precedes the place on its line. A column counts the bytes of the file, which may be in Latin-1.
  std::string textBefore(const SourcePlace& place);

private:
  std::map<std::string, std::vector<std::string>> files_;
  std::set<std::string> inLatin1_;
};

} // namespace tickbound::reports
