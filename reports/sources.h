#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::reports {

/// The files that a report points into, each read once.
class Sources {
public:
  /// Without their line ends; none if the file cannot be read.
  const std::vector<std::string>& lines(const std::string& file);
  std::optional<std::string> line(const SourcePlace& place);

private:
  std::map<std::string, std::vector<std::string>> files_;
};

} // namespace tickbound::reports
