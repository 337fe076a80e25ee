#include "cli/sources.h"

#include "cli/worker_limits.h"
#include "driver/parse_cache.h"

#include <variant>

namespace tickbound::cli {
namespace {

/// A file is worth many functions, so one whose worker was killed gets another.
constexpr int attempts = 2;

std::vector<std::variant<std::string, Remark>> runInWorkers(const std::vector<frontend::ParseJob>& jobs,
                                                            const Options& options,
                                                            const driver::Cache* cache,
                                                            const Progress& progress) {
  std::optional<driver::ParseCache> parsed;
  if (cache != nullptr) parsed.emplace(*cache);
  std::vector<std::variant<std::string, Remark>> results(jobs.size());
  std::vector<std::vector<driver::Workers::Task>> pending;
  for (driver::Workers::Task task = 0; task < jobs.size(); ++task)
    if (std::optional<std::string> known = parsed ? parsed->find(jobs[task]) : std::nullopt)
      results[task] = std::move(*known);
    else
      pending.push_back({task});

  std::size_t done = jobs.size() - pending.size();
  driver::Workers workers = parsersFor(options);
  workers.perform = [&](driver::Workers::Task task) {
    std::set<std::string> consulted;
    return parsed ? parsed->run(jobs[task]) : jobs[task].run(consulted);
  };
  workers.finish = [&](driver::Workers::Task task, const driver::Outcome& outcome) {
    if (outcome.kind == driver::Outcome::Kind::Done) {
      results[task] = outcome.text;
      progress("parsing", ++done, jobs.size(), "files");
      return;
    }
    results[task] = failureOfParser(jobs[task].file, outcome);
    if (outcome.kind == driver::Outcome::Kind::Crashed) pending.push_back({task});
  };
  progress("parsing", done, jobs.size(), "files");
  for (int attempt = 0; attempt < attempts; ++attempt) workers.run(std::exchange(pending, {}));
  return results;
}

} // namespace

Sources readSources(const Options& options, const driver::Cache* cache, Console& console) {
  std::string hashes;
  Sources sources{frontend::parseSources(options.sources, [&](const auto& jobs) {
    auto results = runInWorkers(jobs, options, cache, console.counter());
    for (const auto& result : results)
      if (const auto* bytes = std::get_if<std::string>(&result); bytes != nullptr && cache != nullptr)
        hashes += driver::hashOf(*bytes);
    return results;
  })};
  if (cache != nullptr) {
    for (const auto& configuration : sources.configurations) hashes += driver::hashOf(configuration->source);
    for (const Remark& warning : sources.warnings)
      hashes += driver::hashOf(warning.place.file + warning.message);
    sources.digest = driver::hashOf(hashes);
  }
  console.endPhase("parsing");
  return sources;
}

lowering::Lowered lowerSources(const driver::LinkedProgram& input, const std::vector<code::FunctionId>& roots,
                               Console& console) {
  lowering::Lowered result = driver::lowered(input, roots, console.counter());
  for (const Remark& warning : result.warnings) console.warning(warning);
  console.endPhase("reading");
  return result;
}

} // namespace tickbound::cli
