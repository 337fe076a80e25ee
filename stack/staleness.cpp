#include "stack/staleness.h"

#include "analyzer/ir/file_paths.h"
#include "analyzer/support/input_error.h"

#include <fstream>

#include <fmt/core.h>

namespace tickbound::stack {
namespace {

namespace fs = std::filesystem;

/// None if a `#line` directive numbers them otherwise.
std::vector<std::string> linesOf(const fs::path& file) {
  std::vector<std::string> lines;
  std::ifstream text(file);
  for (std::string line; std::getline(text, line);) {
    const std::size_t directive = line.find_first_not_of("# \t");
    if (directive != std::string::npos && line.find('#') < directive &&
        (line.compare(directive, 4, "line") == 0 || (line[directive] >= '0' && line[directive] <= '9')))
      return {};
    lines.push_back(std::move(line));
  }
  return lines;
}

/// A macro may make up a name, and compilers differ in which line of a declaration they record. So a function
/// has only moved if its name has left the recorded line for another.
bool hasMoved(const FunctionIdentity& function, unsigned recorded) {
  if (recorded == 0 || recorded == function.first.line) return false;
  const std::vector<std::string> lines = linesOf(function.first.file);
  const auto standsOn = [&](unsigned line) {
    return line > 0 && line <= lines.size() && lines[line - 1].find(function.second) != std::string::npos;
  };
  return standsOn(function.first.line) && !standsOn(recorded);
}

} // namespace

void refuseIfStale(const binary::Executable& program, const SourceFacts& source, const Matches& matches) {
  const auto refuse = [&](const std::string& reason) {
    throw InputError(program.path + " is stale: " + reason);
  };
  // By file here, the checksums of those that it stands for. The program may have been built in another
  // folder.
  std::map<fs::path, std::set<std::string>> checksums;
  std::map<std::string, fs::path> matched;
  for (const auto& [function, origin] : matches) matched[origin.file] = absolutePath(function.first.file);
  for (const code::Unit& unit : source.units) checksums.try_emplace(absolutePath(unit.file));
  for (const auto& [file, recorded] : program.sourceFiles) {
    const auto here = matched.find(file);
    checksums[here != matched.end() ? here->second : absolutePath(file)].insert(recorded.begin(),
                                                                                recorded.end());
  }
  std::error_code failure;
  const fs::file_time_type linked = fs::last_write_time(program.path, failure);
  for (const auto& [file, recorded] : checksums) {
    if (!fs::is_regular_file(file, failure)) continue;
    const std::optional<std::string> actual = recorded.empty() ? std::nullopt : binary::checksumOf(file);
    if (actual && !recorded.contains(*actual))
      refuse(file.string() + " has another checksum than it was compiled with; build it again");
    if (!actual && fs::last_write_time(file, failure) > linked)
      refuse(file.string() + " is newer; build it again, or `touch` it if it was only copied");
  }
  for (const auto& [function, origin] : matches)
    if (checksums[absolutePath(function.first.file)].empty() && hasMoved(function, origin.line))
      refuse(fmt::format("`{}` was compiled from line {} of {}, and is now on line {}; build it again, or "
                         "give tickbound the compiler's flags",
                         function.second, origin.line, function.first.file, function.first.line));
}

} // namespace tickbound::stack
