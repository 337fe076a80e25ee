#include "cli/report_files.h"

#include "cli/files.h"
#include "reports/formats/json.h"
#include "reports/input_error.h"

#include <fmt/format.h>
#include <unistd.h>

namespace tickbound::cli {

using report::Report;

Report readReport(const std::string& path, Console& console) {
  const std::string text = readFile(path);
  try {
    Report report = report::fromJson(text);
    for (const Remark& error : report.errors)
      console.warning(fmt::format("{} may lack functions; its analysis met an error: {} {}", path,
                                  report::toString(error.place), error.message));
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
    replaceFile(*options.outputFile, content);
  else
    writeStandardOutput(content);
}

} // namespace tickbound::cli
