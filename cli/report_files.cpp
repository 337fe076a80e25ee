#include "cli/report_files.h"

#include "analyzer/support/input_error.h"
#include "driver/files.h"
#include "reports/json.h"

#include <fmt/format.h>
#include <unistd.h>

namespace tickbound::cli {

results::Report readReport(const std::string& path, Console& console) {
  const std::string text = driver::readFile(path);
  try {
    results::Report report = reports::fromJson(text);
    for (const Remark& error : report.errors)
      console.warning(fmt::format("{} may lack functions; its analysis met an error: {} {}", path,
                                  results::toString(error.place), error.message));
    return report;
  } catch (const InputError& error) {
    throw InputError(path + ": " + error.what());
  }
}

bool coloursOutput(const Options& options) {
  return options.outputFile ? options.colour == Colour::Always : usesColour(options.colour, STDOUT_FILENO);
}

void emit(const Options& options, Console& console, const std::string& content) {
  console.clearProgress();
  if (options.outputFile)
    driver::replaceFile(*options.outputFile, content);
  else
    driver::writeStandardOutput(content);
}

} // namespace tickbound::cli
