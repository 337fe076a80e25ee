#include "cli/measurement.h"

#include "analyzer/support/input_error.h"
#include "cli/report_files.h"
#include "driver/files.h"
#include "measure/build.h"
#include "measure/formats.h"

#include <filesystem>

namespace tickbound::cli {
namespace {

namespace fs = std::filesystem;

measure::Plan planOf(const Options& options, Console& console) {
  const std::string& path = options.reports.front();
  return {readReport(path, console), options.recordsFile.value_or(path + ".records")};
}

/// A source under the current folder keeps its path.
fs::path copyOf(const std::string& source, const fs::path& folder) {
  const fs::path relative = fs::absolute(source).lexically_normal().lexically_relative(fs::current_path());
  return folder / (relative.empty() || *relative.begin() == ".." ? fs::path(source).filename() : relative);
}

} // namespace

ExitStatus buildWithProbes(const Options& options, Console& console) {
  const measure::Plan plan = planOf(options, console);
  measure::discardStaleRecords(plan);
  std::vector<Remark> warnings;
  const int status = measure::compileWithProbes(plan, options.compilerCommand, warnings);
  for (const Remark& warning : warnings) console.warning(warning);
  return static_cast<ExitStatus>(status);
}

ExitStatus copyWithProbes(const Options& options, Console& console) {
  const measure::Plan plan = planOf(options, console);
  const measure::CompilerCommand command(options.compilerCommand);
  if (command.sources().empty()) throw InputError("the compiler's command compiles no C file");
  std::map<fs::path, std::string> copies;
  std::vector<Remark> warnings;
  std::error_code ignored;
  for (const std::string& source : command.sources()) {
    const fs::path path = copyOf(source, options.copiesFolder.value_or(""));
    for (const std::string& other : command.sources())
      if (fs::equivalent(path, other, ignored))
        throw InputError("--into would overwrite the source file " + other);
    if (!copies.emplace(path, measure::instrumentedCopy(plan, command, source, warnings)).second)
      throw InputError("two sources would be copied to " + path.string());
  }
  for (const Remark& warning : warnings) console.warning(warning);
  measure::discardStaleRecords(plan);
  for (const auto& [path, text] : copies) {
    fs::create_directories(path.parent_path(), ignored);
    driver::replaceFile(path, text, driver::Durability::Loose);
  }
  return ExitStatus::Done;
}

ExitStatus checkRecords(const Options& options, Console& console) {
  const measure::Plan plan = planOf(options, console);
  const std::vector<measure::Evidence> evidence =
      measure::holdAgainstBounds(plan, measure::readRecords(plan));
  emit(options, console,
       options.format == Format::Json   ? measure::toJson(evidence, plan.report().metric)
       : options.format == Format::Html ? measure::toHtml(evidence, plan.report())
                                        : measure::toText(evidence, coloursOutput(options)));
  const std::vector<Remark> breaches = measure::breaches(evidence);
  // A log must say why the status is 1, wherever the report went.
  if (options.format != Format::Text || options.outputFile)
    for (const Remark& breach : breaches) console.error(breach);
  return breaches.empty() ? ExitStatus::Done : ExitStatus::CheckFailed;
}

} // namespace tickbound::cli
