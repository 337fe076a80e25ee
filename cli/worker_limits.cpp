#include "cli/worker_limits.h"

#include <fmt/core.h>

namespace tickbound::cli {
namespace {

constexpr double secondsWithoutTimeout = 1800;
/// In MiB. SQLite's amalgamation takes a tenth of it.
constexpr std::size_t leastForParser = 4096;

} // namespace

driver::Workers workersFor(const Options& options) {
  driver::Workers workers;
  workers.count = options.jobs;
  // The analysis watches its budgets and the time itself, and keeps what it has found. This is for a call
  // that never looks up. It leaves room for the loops and the callees, which each have the full time.
  workers.deadline = options.timeout ? (*options.timeout * 100) + 10 : secondsWithoutTimeout;
  workers.memoryLimit = std::size_t{options.memoryLimit} << 20U;
  return workers;
}

driver::Workers parsersFor(const Options& options) {
  driver::Workers workers;
  workers.count = options.jobs;
  workers.deadline = secondsWithoutTimeout;
  workers.memoryLimit = std::max<std::size_t>(options.memoryLimit, leastForParser) << 20U;
  return workers;
}

Remark failureOfParser(const std::string& file, const driver::Outcome& outcome) {
  if (outcome.kind == driver::Outcome::Kind::TimedOut)
    return {{file}, "timeout", "the parser ran out of time", "split the file", {}};
  if (outcome.kind == driver::Outcome::Kind::OutOfMemory)
    return {{file}, "memory-limit", "the parser ran out of memory", "raise --memory-limit", {}};
  return {{file},
          std::string(internalFaultKind),
          "the parser failed: " + outcome.text,
          "this is a fault in tickbound; please report it with this file",
          {}};
}

bool isFailureOfWorker(const Remark& obstacle) {
  return obstacle.kind == "timeout" || obstacle.kind == "memory-limit" || obstacle.kind == internalFaultKind;
}

Remark failureOf(const Procedure& procedure, const driver::Outcome& outcome) {
  const auto remark = [&](std::string_view kind, const std::string& what, const std::string& help) {
    return Remark{procedure.place,
                  std::string(kind),
                  fmt::format("{}{}` {}", failurePrefix, procedure.name, what),
                  help,
                  {}};
  };
  if (outcome.kind == driver::Outcome::Kind::TimedOut)
    return remark("timeout", "ran out of time", "raise --timeout");
  if (outcome.kind == driver::Outcome::Kind::OutOfMemory)
    return remark("memory-limit", "ran out of memory", "raise --memory-limit");
  return remark(internalFaultKind, "failed: " + outcome.text,
                "this is a fault in tickbound; please report it with this function");
}

} // namespace tickbound::cli
