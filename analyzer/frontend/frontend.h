#pragma once

#include "analyzer/program/budget.h"
#include "analyzer/program/metric.h"

namespace tickbound {

struct CheckedCode;

/// What to read.
struct FrontendRequest {
  /// With a compile database, an empty list means all of its C files.
  std::vector<std::string> files;
  /// Added to each file's command.
  std::vector<std::string> compilerFlags;
  /// The folder that holds compile_commands.json, or that file itself.
  std::optional<std::string> compileDatabase;
  /// Without it, each source file takes the nearest `.tickbound` in its folder or above.
  std::optional<std::string> configurationFile;
  /// Globs of the compilers in the database that may be run, to learn their macros and folders.
  std::vector<std::string> queriedDrivers;
  /// Whether TACLeBench's `loopbound` pragmas limit their loops.
  bool trustsLoopPragmas = false;
  /// The one that the program will be instrumented with, unless that is left to the default.
  std::optional<Metric> metric;
  /// Files that -fstack-usage wrote, or folders of them. Without any, the compile database's folder is
  /// searched.
  std::vector<std::string> stackUsage;
  /// Whether to mark the assertions, and keep the code for running it.
  bool marksChecks = false;
};

struct FrontendResult {
  /// The files that could be read, as one program.
  Program program;
  /// Missing or unparsable files and faults in the configuration; each spares the rest.
  std::vector<Remark> errors;
  /// What was left out, had no effect, or had to be assumed.
  std::vector<Remark> warnings;
  /// Those of all the configuration files that were read.
  std::vector<CostBudget> budgets;
  /// With `marksChecks`.
  std::shared_ptr<const CheckedCode> code;
};

/// The parsing of one file, which needs nothing from the others, and may run in another process.
struct ParseJob {
  std::string file;
  std::function<std::string()> run;
};

/// Gives what each job returns, or why it did not.
using ParseRunner =
    std::function<std::vector<std::variant<std::string, Remark>>(const std::vector<ParseJob>&)>;

/// Parses C sources and reduces them to a program over integers. Prints nothing. A single file is parsed in
/// this process, and so are all without a runner.
FrontendResult readProgram(const FrontendRequest& request, const ParseRunner& runner = nullptr);

} // namespace tickbound
