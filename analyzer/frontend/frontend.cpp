#include "analyzer/frontend/frontend.h"

#include "analyzer/frontend/clang/parser.h"

#include <filesystem>

#include <clang/Basic/Version.inc>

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
      // A broken link is read, so that it gives an error. A folder of that name may be a cache.
      if (!fs::is_regular_file(folder / ".tickbound", ignored) &&
          (!fs::is_symlink(folder / ".tickbound", ignored) || fs::exists(folder / ".tickbound", ignored)))
        continue;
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

code::Module parseFiles(const FrontendRequest& request, const ParseRunner& runner, ParsedSources& into) {
  std::vector<ParseJob> jobs;
  for (const Command& command : commandsFor(request, into.errors, into.warnings))
    jobs.push_back({command.file,
                    [&request, command] { return encoded(parseFile(command, request.trustsLoopPragmas)); }});
  // Even a single file goes through bytes, so that every test covers them.
  std::vector<std::variant<std::string, Remark>> results;
  if (runner && jobs.size() > 1)
    results = runner(jobs);
  else
    for (const ParseJob& job : jobs) results.emplace_back(job.run());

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
