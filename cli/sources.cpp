#include "cli/sources.h"

#include "cli/tracing.h"
#include "cli/worker_limits.h"
#include "driver/dumps.h"

#include <variant>

namespace tickbound::cli {
namespace {

/// A file is worth many functions, so one whose worker was killed gets another.
constexpr int attempts = 2;

std::vector<std::variant<std::string, Remark>> runInWorkers(const std::vector<frontend::ParseJob>& jobs,
                                                            unsigned count) {
  std::vector<std::variant<std::string, Remark>> results(jobs.size());
  std::vector<std::vector<driver::Workers::Task>> pending;
  pending.reserve(jobs.size());
  for (driver::Workers::Task task = 0; task < jobs.size(); ++task) pending.push_back({task});

  // The limits on the input stand in for those on time and memory.
  driver::Workers workers;
  workers.count = count;
  workers.perform = [&](driver::Workers::Task task) { return jobs[task].run(); };
  workers.finish = [&](driver::Workers::Task task, const driver::Outcome& outcome) {
    if (outcome.kind == driver::Outcome::Kind::Done) {
      results[task] = outcome.text;
      return;
    }
    results[task] = Remark{{jobs[task].file},
                           std::string(internalFaultKind),
                           "the parser failed: " + outcome.text,
                           "this is a fault in tickbound; please report it with this file",
                           {}};
    pending.push_back({task});
  };
  for (int attempt = 0; attempt < attempts; ++attempt) workers.run(std::exchange(pending, {}));
  return results;
}

} // namespace

driver::LoweredProgram readSources(const Options& options, Console& console) {
  console.progress("reading the sources");
  driver::LoweredProgram result = driver::readProgram(
      options.sources, [&](const auto& jobs) { return runInWorkers(jobs, options.jobs); },
      [&](const code::Module& module) { driver::dumpModule(module, options.functions, traceFor(options)); });
  for (const Remark& warning : result.warnings) console.warning(warning);
  return result;
}

} // namespace tickbound::cli
