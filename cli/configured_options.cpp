#include "cli/configured_options.h"

#include "analyzer/frontend/settings/run_options.h"
#include "analyzer/ir/file_paths.h"

namespace tickbound::cli {
namespace {

namespace fs = std::filesystem;

std::optional<fs::path> nearestConfiguration(fs::path folder) {
  for (folder = absolutePath(folder);; folder = folder.parent_path()) {
    if (std::optional<fs::path> file = frontend::configurationIn(folder)) return file;
    if (!folder.has_relative_path()) return std::nullopt;
  }
}

/// Options must be known before the compile database is read. A build folder mostly lies within its project,
/// and the command is otherwise run there.
std::optional<fs::path> fileOfOptions(const frontend::FrontendRequest& sources) {
  if (sources.configurationFile) return *sources.configurationFile;
  if (!sources.files.empty()) return nearestConfiguration(absolutePath(sources.files.front()).parent_path());
  const std::optional<fs::path> file = nearestConfiguration(sources.compileDatabase.value_or("."));
  return file ? file : nearestConfiguration(".");
}

} // namespace

void addConfiguredOptions(Options& options, const std::function<bool(const std::string&)>& isGiven) {
  options.checksAllMetrics = options.command == Command::Analyze && !options.metric;
  const std::optional<fs::path> file = fileOfOptions(options.sources);
  if (!file) return;
  const frontend::RunOptions stated = frontend::readRunOptions(*file);
  const auto located = [&](const std::string& path) {
    return (absolutePath(*file).parent_path() / path).lexically_proximate(absolutePath(".")).string();
  };
  if (!stated.elfFile.empty()) options.configuredElf = located(stated.elfFile);
  for (const std::string& path : stated.stackUsage) options.configuredStackUsage.push_back(located(path));
  if (const std::optional<Metric> metric = options.metric ? options.metric : stated.metric)
    setMetric(options, *metric);
  if (options.entries.empty()) options.entries = stated.entries;
  if (!options.timeout && stated.timeout) options.timeout = stated.timeout->toLong();
  if (!isGiven("--effort") && !stated.effort.empty())
    options.solving.effort = stated.effort == "low"    ? Effort::Low
                             : stated.effort == "high" ? Effort::High
                                                       : Effort::Normal;
  options.sources.trustsLoopPragmas |= stated.trustsLoopPragmas;
  // The cache knows a run by its arguments, and this file may govern none of the sources.
  options.arguments.insert(options.arguments.end(), stated.entries.begin(), stated.entries.end());
  options.arguments.push_back(stated.effort);
}

void setMetric(Options& options, const Metric& metric) {
  frontend::FrontendRequest& sources = options.sources;
  sources.metric = options.metric = metric;
  options.arguments.push_back(metric.toString());
  if (metric.kind != Metric::Kind::Stack || sources.elfFile || !sources.stackUsage.empty()) return;
  sources.elfFile = options.configuredElf;
  sources.stackUsage = options.configuredStackUsage;
}

} // namespace tickbound::cli
