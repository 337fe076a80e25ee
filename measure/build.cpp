#include "measure/build.h"

#include "analyzer/support/input_error.h"
#include "measure/instrumenter.h"

#include <deque>
#include <filesystem>
#include <fstream>

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Program.h>

namespace tickbound::measure {
namespace {

namespace fs = std::filesystem;

class ScratchFolder {
public:
  ScratchFolder() {
    llvm::SmallString<128> made;
    if (const std::error_code fault = llvm::sys::fs::createUniqueDirectory("tickbound", made))
      throw InputError("cannot make a temporary folder: " + fault.message());
    path_ = made.str().str();
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  std::string operator/(const fs::path& name) const { return path_ / name; }

private:
  fs::path path_;
};

std::string contentsOf(const std::string& path) {
  const auto file = llvm::MemoryBuffer::getFile(path);
  if (!file) throw InputError("the compiler wrote nothing: " + file.getError().message());
  return (*file)->getBuffer().str();
}

/// Its messages go to `log` if there is one.
int run(const Words& command, std::optional<llvm::StringRef> log = std::nullopt) {
  const auto program = llvm::sys::findProgramByName(command.front());
  if (!program) throw InputError("cannot find the compiler `" + command.front() + "`");
  std::string fault;
  const int status =
      llvm::sys::ExecuteAndWait(*program, std::vector<llvm::StringRef>(command.begin(), command.end()),
                                std::nullopt, {std::nullopt, std::nullopt, log}, 0, 0, &fault);
  if (status < 0) throw InputError("cannot run the compiler `" + command.front() + "`: " + fault);
  return status;
}

/// Throws InputError with the compiler's first error.
void runQuietly(const Words& command) {
  const ScratchFolder scratch;
  const std::string log = scratch / "log";
  if (run(command, log) == 0) return;
  const std::string messages = contentsOf(log);
  for (const llvm::StringRef line : llvm::split(messages, '\n'))
    if (line.contains("error") || line.contains("undefined")) throw InputError(line.str());
  throw InputError("`" + command.front() + "` failed: " + llvm::StringRef(messages).split('\n').first.str());
}

void recompile(const Plan& plan, const CompilerCommand& command, std::vector<Remark>& warnings) {
  std::deque<ScratchFolder> folders;
  Words copies;
  for (const std::string& source : command.sources()) {
    // Without -o, the object is named after the source.
    copies.push_back(folders.emplace_back() / fs::path(source).filename().replace_extension(".i"));
    std::ofstream file(copies.back(), std::ios::binary);
    if (!(file << instrumentedCopy(plan, command, source, warnings) << std::flush))
      throw InputError("cannot write " + copies.back());
  }
  runQuietly(command.compiling(copies));
}

} // namespace

std::string instrumentedCopy(const Plan& plan, const CompilerCommand& command, const std::string& source,
                             std::vector<Remark>& warnings) {
  const ScratchFolder scratch;
  const std::string preprocessed = scratch / "preprocessed.i";
  runQuietly(command.preprocessing(source, preprocessed));
  return instrumented(plan, contentsOf(preprocessed), command.dialect(), warnings);
}

int compileWithProbes(const Plan& plan, const Words& command, std::vector<Remark>& warnings) {
  if (const int status = run(command); status != 0) return status;
  try {
    if (const CompilerCommand parsed(command); !parsed.sources().empty()) recompile(plan, parsed, warnings);
    return 0;
  } catch (const InputError& error) {
    warnings.push_back(
        {{}, "measure", "built without probes: " + llvm::join(command, " "), error.what(), {}});
  }
  // A compiler that fails removes its output.
  runQuietly(command);
  return 0;
}

} // namespace tickbound::measure
