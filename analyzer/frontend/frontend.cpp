#include "analyzer/frontend/frontend.h"

#include "analyzer/frontend/clang/parser.h"
#include "analyzer/frontend/link/link.h"
#include "analyzer/frontend/lowering/lowering.h"

#include <filesystem>

namespace tickbound {
namespace {

namespace fs = std::filesystem;

/// Finds the configuration of each source file, and reads each once.
class ConfigurationFinder {
public:
  ConfigurationFinder(const FrontendRequest& request, FrontendResult& result) : result_(result) {
    if (request.configurationFile) given_ = read(*request.configurationFile, {});
  }

  std::shared_ptr<const Configuration> of(const std::string& source) {
    if (given_ != nullptr) return given_;
    std::error_code ignored;
    for (fs::path folder = fs::absolute(source, ignored).lexically_normal(); folder.has_relative_path();) {
      folder = folder.parent_path();
      if (!fs::is_regular_file(folder / ".tickbound", ignored)) continue;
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

  FrontendResult& result_;
  std::shared_ptr<const Configuration> given_;
  std::map<fs::path, std::shared_ptr<const Configuration>> byFolder_;
};

} // namespace

FrontendResult readProgram(const FrontendRequest& request) {
  FrontendResult result;
  ConfigurationFinder finder(request, result);
  code::Module module;
  for (const Command& command : commandsFor(request, result.errors))
    parseFile(command, request.trustsLoopPragmas, module, result.errors);
  Configurations configurations;
  for (const std::string& file : module.units) configurations.push_back(finder.of(file));

  resolveNames(module);
  applyConfiguredTargets(module, configurations, result.errors);
  expandKnownCalls(module, configurations, result.errors);
  surveyStatics(module);
  result.program = lower(module, configurations, result.errors);

  // A fault in a header or in the configuration is met once for each use.
  std::set<Remark> seen;
  std::erase_if(result.errors, [&](const Remark& error) { return !seen.insert(error).second; });
  return result;
}

} // namespace tickbound
