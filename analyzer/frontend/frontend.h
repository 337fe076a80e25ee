#pragma once

#include "analyzer/frontend/settings/configuration.h"
#include "analyzer/frontend/settings/stack_usage.h"
#include "analyzer/ir/code/code.h"
#include "analyzer/ir/metric.h"

namespace tickbound::frontend {

/// "Clang 19.1.7"
std::string clangLibrary();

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
  /// The linked program, from which the frames then come.
  std::optional<std::string> elfFile;
  /// Whether to mark the assertions, and keep the code for running it.
  bool marksChecks = false;
};

/// The parsing of one file, which needs nothing from the others, and may run in another process.
struct ParseJob {
  std::string file;
  /// All that the result depends on, besides the files and folders that it looks at.
  std::string command;
  /// Adds the absolute path of each that it looks for, also in vain; with a final slash if it lists a folder.
  std::function<std::string(std::set<std::string>& consulted)> run;
};

/// Gives what each job returns, or why it did not.
using ParseRunner =
    std::function<std::vector<std::variant<std::string, Remark>>(const std::vector<ParseJob>&)>;

/// The files that could be read, not yet linked.
struct ParsedSources {
  code::Module module;
  Configurations configurations;
  /// Those of all the configuration files that were read.
  std::vector<CostBudget> budgets;
  /// Missing or unparsable files and faults in the configuration; each spares the rest.
  std::vector<Remark> errors;
  /// What was left out, had no effect, or had to be assumed.
  std::vector<Remark> warnings;
};

/// Prints nothing. Without a runner the files are parsed in this process.
ParsedSources parseSources(const FrontendRequest& request, const ParseRunner& runner);

/// From the files that the request names, or else from the folder of its compile database.
std::vector<StackUsage> stackUsageFor(const FrontendRequest& request, std::vector<Remark>& errors);

} // namespace tickbound::frontend
