#pragma once

#include "bounds/results/report.h"

namespace tickbound::driver {

/// All that a run yields, as the cache keeps it.
struct StoredReport {
  results::Report report;
  std::vector<Remark> warnings;
};

/// For another process of the same build.
std::string encoded(const StoredReport& stored);
StoredReport decodedReport(std::string_view bytes);

} // namespace tickbound::driver
