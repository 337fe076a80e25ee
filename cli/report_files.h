#pragma once

#include "cli/console.h"

namespace tickbound::cli {

/// Throws InputError, naming the file.
results::Report readReport(const std::string& path, Console& console);

bool coloursOutput(const Options& options);

/// Writes a command's result where the options say.
void emit(const Options& options, Console& console, const std::string& content);

} // namespace tickbound::cli
