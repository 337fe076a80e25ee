#include "cli/tracing.h"
#include "analyzer/support/input_error.h"
#include "driver/files.h"

#include <filesystem>

#include <fmt/core.h>
#include <unistd.h>

namespace tickbound::cli {

Trace traceFor(const Options& options) {
  const std::string folder = options.smtLibFolder.value_or("");
  std::error_code fault;
  if (options.smtLibFolder) std::filesystem::create_directories(folder, fault);
  if (fault) throw InputError("cannot use `" + folder + "` for --smt-lib: " + fault.message());
  return {options.topics, [folder](Topic topic, const std::string& text) {
            // Named by their content, the files of several workers and runs do not clash.
            if (topic == Topic::SmtLib)
              driver::replaceFile(fmt::format("{}/{:016x}.smt2", folder, std::hash<std::string>()(text)),
                                  text, driver::Durability::Loose);
            else
              driver::writeAll(STDERR_FILENO, text + "\n");
          }};
}

} // namespace tickbound::cli
