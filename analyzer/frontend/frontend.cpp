#include "analyzer/frontend/frontend.h"

#include "analyzer/frontend/clang/parser.h"
#include "analyzer/frontend/settings/run_options.h"

#include <filesystem>

#include <clang/Basic/Version.inc>
#include <fmt/format.h>

namespace tickbound::frontend {
namespace {

namespace fs = std::filesystem;

/// Finds the configuration of each source file, and reads each once.
class ConfigurationFinder {
public:
  ConfigurationFinder(const FrontendRequest& request, ParsedSources& result) : result_(result) {
    if (request.configurationFile) given_ = read(*request.configurationFile, {});
  }

  std::shared_ptr<const Configuration> of(const std::string& source) {
    if (given_ != nullptr) return given_;
    std::error_code ignored;
    for (fs::path folder = fs::absolute(source, ignored).lexically_normal(); folder.has_relative_path();) {
      folder = folder.parent_path();
      for (const char* name : {".tickbound.yml", ".tickbound.yaml", "tickbound.yml", "tickbound.yaml"})
        if (fs::exists(folder / name, ignored))
          result_.warnings.push_back({{displayPath(folder.string(), name)},
                                      "configuration",
                                      "this file is not read",
                                      "name it `.tickbound`, or give it with --config",
                                      {}});
      if (!configurationIn(folder)) continue;
      std::shared_ptr<const Configuration>& found = byFolder_[folder];
      if (found == nullptr) found = read(displayPath(folder.string(), ".tickbound"), folder.string());
      return found;
    }
    return std::make_shared<Configuration>();
  }

private:
  std::shared_ptr<const Configuration> read(const std::string& path, const std::string& folder) {
    auto configuration = std::make_shared<Configuration>(readConfiguration(path, result_.errors));
    for (const CostBudget& budget : configuration->budgets)
      result_.budgets.emplace_back(budget).folder = folder;
    return configuration;
  }

  ParsedSources& result_;
  std::shared_ptr<const Configuration> given_;
  std::map<fs::path, std::shared_ptr<const Configuration>> byFolder_;
};

/// Reports name files relative to the current folder, and Clang's driver reads the environment.
std::string identityOf(const Command& command, bool trustsLoopPragmas) {
  const auto& [file, path, directory, flags, macros, guessesVersion, doubts] = command;
  std::error_code ignored;
  std::vector<std::string> parts{"parse", fs::current_path(ignored), file, path, directory};
  parts.push_back(fmt::format("{} {} {} {}", trustsLoopPragmas, guessesVersion, flags.size(), macros.size()));
  parts.insert(parts.end(), flags.begin(), flags.end());
  for (const auto& [name, value] : macros) parts.push_back(name + (value ? "=" + *value : ""));
  for (const Remark& doubt : doubts) parts.insert(parts.end(), {doubt.message, doubt.help});
  for (const char* name : {"CPATH", "C_INCLUDE_PATH", "SDKROOT", "INCLUDE", "SOURCE_DATE_EPOCH"})
    if (const char* value = std::getenv(name)) parts.push_back(fmt::format("{}={}", name, value));
  return fmt::to_string(fmt::join(parts, std::string(1, '\0')));
}

code::Module parseFiles(const FrontendRequest& request, const ParseRunner& runner, ParsedSources& into) {
  std::vector<ParseJob> jobs;
  for (const Command& command : commandsFor(request, into.errors, into.warnings))
    jobs.push_back({command.file, identityOf(command, request.trustsLoopPragmas),
                    [&request, command](std::set<std::string>& consulted) {
                      return encoded(parseFile(command, request.trustsLoopPragmas, consulted));
                    }});
  std::vector<std::variant<std::string, Remark>> results;
  if (runner)
    results = runner(jobs);
  else
    for (std::set<std::string> consulted; const ParseJob& job : jobs)
      results.emplace_back(job.run(consulted));

  code::Module module;
  for (const auto& result : results) {
    const auto* bytes = std::get_if<std::string>(&result);
    code::ParsedFile parsed =
        bytes != nullptr ? code::decodedFile(*bytes) : code::ParsedFile{{}, {std::get<Remark>(result)}, {}};
    append(std::move(parsed.module), module);
    into.errors.insert(into.errors.end(), parsed.errors.begin(), parsed.errors.end());
    // The files of one build mostly share these.
    for (Remark& warning : parsed.warnings) into.warnings.emplace_back(std::move(warning)).place = {};
  }
  return module;
}

} // namespace

std::string clangLibrary() { return "Clang " CLANG_VERSION_STRING; }

ParsedSources parseSources(const FrontendRequest& request, const ParseRunner& runner) {
  ParsedSources result;
  ConfigurationFinder finder(request, result);
  result.module = parseFiles(request, runner, result);
  for (const code::Unit& unit : result.module.units) result.configurations.push_back(finder.of(unit.file));
  return result;
}

std::vector<StackUsage> stackUsageFor(const FrontendRequest& request, std::vector<Remark>& errors) {
  if (request.stackUsage.empty() && request.compileDatabase) {
    std::error_code ignored;
    const fs::path path = *request.compileDatabase;
    const fs::path folder =
        fs::is_directory(path, ignored) ? path : fs::absolute(path, ignored).parent_path();
    return readStackUsage(folder.string(), errors);
  }
  std::vector<StackUsage> usage;
  for (const std::string& path : request.stackUsage) {
    const std::size_t errorCount = errors.size();
    const std::vector<StackUsage> lines = readStackUsage(path, errors);
    usage.insert(usage.end(), lines.begin(), lines.end());
    if (lines.empty() && errors.size() == errorCount)
      errors.push_back(
          {{path}, "input", "holds no figures of stack usage", "compile with -fstack-usage", {}});
  }
  return usage;
}

} // namespace tickbound::frontend
