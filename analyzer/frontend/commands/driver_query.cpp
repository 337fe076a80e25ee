#include "analyzer/frontend/commands/driver_query.h"

#include "analyzer/frontend/settings/text_file.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileUtilities.h>
#include <llvm/Support/Program.h>

#include <unistd.h>

namespace tickbound::frontend {
namespace {

/// Gives the standard output and the standard error.
std::array<std::string, 2> outputOf(const std::string& program, const Arguments& flags) {
  constexpr unsigned mostSeconds = 20;
  std::array<llvm::SmallString<128>, 2> paths;
  std::array<llvm::FileRemover, 2> removers;
  for (std::size_t index = 0; index < paths.size(); ++index) {
    if (const std::error_code fault = llvm::sys::fs::createTemporaryFile("tickbound", "txt", paths[index]))
      throw std::invalid_argument("cannot make a temporary file: " + fault.message());
    removers[index].setFile(paths[index]);
  }
  std::vector<llvm::StringRef> words{program};
  llvm::append_range(words, flags);
  words.insert(words.end(), {"-E", "-dM", "-v", "-xc", "/dev/null"});
  // The list of folders is found by its English heading.
  std::vector<llvm::StringRef> environment{"LC_ALL=C"};
  for (char** setting = environ; *setting != nullptr; ++setting)
    if (!llvm::StringRef(*setting).starts_with("LC_ALL=")) environment.emplace_back(*setting);
  std::string fault;
  const int status =
      llvm::sys::ExecuteAndWait(program, words, environment,
                                {llvm::StringRef(), paths[0].str(), paths[1].str()}, mostSeconds, 0, &fault);
  if (status != 0)
    throw std::invalid_argument(fault.empty() ? "it ended with status " + std::to_string(status) : fault);
  std::array<std::string, 2> texts;
  for (std::size_t index = 0; index < paths.size(); ++index)
    if (const auto text = readText(paths[index].str().str())) texts[index] = *text;
  return texts;
}

} // namespace

DriverAnswer queryDriver(const std::string& program, const Arguments& flags) {
  const auto [definitions, log] = outputOf(program, flags);
  DriverAnswer answer;
  for (llvm::StringRef line : llvm::split(definitions, '\n'))
    if (line.consume_front("#define ")) answer.macros.emplace(line.split(' ').first, line.split(' ').second);
  if (!answer.macros.contains("__SIZEOF_INT__")) throw std::invalid_argument("it lists no sizes of types");
  const llvm::StringRef folders = llvm::StringRef(log)
                                      .split("#include <...> search starts here:\n")
                                      .second.split("End of search list.")
                                      .first;
  for (const llvm::StringRef line : llvm::split(folders, '\n')) {
    // The headers that come with a compiler use its own built-in functions. Clang's stand in for them.
    const bool isCompilers =
        line.ends_with("include-fixed") || llvm::sys::fs::exists(line.trim() + "/stdarg.h");
    if (!line.trim().empty() && (!isCompilers || llvm::sys::fs::exists(line.trim() + "/stdio.h")))
      answer.headerFolders.push_back(line.trim().str());
  }
  return answer;
}

} // namespace tickbound::frontend
