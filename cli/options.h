#pragma once

#include "analyzer/ir/metric.h"
#include "analyzer/smt/solver.h"
#include "bounds/checks/diff.h"
#include "driver/program_reader.h"
#include "reports/text.h"

namespace tickbound::cli {

enum class Command : std::uint8_t {
  Analyze,
  Verify,
  Diff,
  Report,
  Explain,
  Init,
  MeasureBuild,
  MeasureCopy,
  MeasureCheck
};
enum class Format : std::uint8_t { Text, Json, Html, Sarif, Markdown, Bencher, GithubBenchmark, Folded, C };
enum class Colour : std::uint8_t { Auto, Always, Never };

enum class ExitStatus : std::uint8_t { Done = 0, CheckFailed = 1, BadInput = 2, InternalFault = 3 };

/// One of several runs that share the functions among them.
struct Shard {
  /// From 0.
  unsigned index = 0;
  unsigned count = 1;
};

struct Options {
  /// As they were given, and then what the configuration has added.
  std::vector<std::string> arguments;
  Command command = Command::Analyze;

  frontend::FrontendRequest sources;
  std::optional<Metric> metric;
  /// Whether the budgets of the other metrics are checked too.
  bool checksAllMetrics = false;
  /// The frames that the configuration names, which count under `stack` alone.
  std::optional<std::string> configuredElf;
  std::vector<std::string> configuredStackUsage;
  std::vector<std::string> functions;
  std::vector<std::string> entries;
  unsigned jobs = 1;
  /// Seconds per function.
  std::optional<double> timeout;
  /// Per worker, in MiB.
  unsigned memoryLimit = 1024;
  std::optional<std::string> cacheFolder;
  /// In MiB.
  unsigned cacheLimit = 1024;
  Shard shard;
  SolverOptions solving;
  /// What to show of the inside, on standard error.
  std::set<Topic> topics;
  std::optional<std::string> smtLibFolder;
  bool showsTimings = false;
  bool boundsLoops = false;
  /// For `verify`: whether to bound the outputs of each function.
  bool showsSummaries = false;
  /// For `explain`.
  bool seeksWorstInput = false;

  /// The JSON files that `diff`, `report` and `measure` read.
  std::vector<std::string> reports;
  checks::Threshold threshold;

  /// For `measure`.
  std::optional<std::string> recordsFile;
  std::vector<std::string> compilerCommand;
  std::optional<std::string> copiesFolder;

  Point at;
  Format format = Format::Text;
  std::optional<std::string> outputFile;
  Colour colour = Colour::Auto;
  reports::TextOptions text;
};

/// Gives nothing if it has answered --help or --version. Throws InputError on bad usage.
std::optional<Options> parseOptions(std::vector<std::string> arguments);

} // namespace tickbound::cli
