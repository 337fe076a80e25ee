#include "analyzer/frontend/commands/commands.h"

#include "analyzer/frontend/commands/database.h"
#include "analyzer/frontend/commands/toolchain.h"

#include <fmt/format.h>

#include <algorithm>

namespace tickbound::frontend {
namespace {

namespace fs = std::filesystem;

Remark inputRemark(const std::string& file, std::string message, std::string help = {}) {
  return {{file}, "input", std::move(message), std::move(help), {}};
}

void addFlags(Command& command, const SortedFlags& flags) {
  command.flags.insert(command.flags.end(), flags.kept.begin(), flags.kept.end());
  for (const std::string& flag : flags.unhonoured)
    command.doubt("the flag `" + flag + "` cannot be honoured, and is taken to change nothing");
}

/// "a, b, c and 4 more"
std::string someOf(const std::set<std::string>& names) {
  constexpr std::ptrdiff_t mostNamed = 3;
  const std::ptrdiff_t named = std::min(mostNamed, std::ssize(names));
  const std::string first = fmt::to_string(fmt::join(names.begin(), std::next(names.begin(), named), ", "));
  return named < std::ssize(names) ? fmt::format("{} and {} more", first, std::ssize(names) - named) : first;
}

class DatabaseReader {
public:
  DatabaseReader(const FrontendRequest& request, const SortedFlags& added, std::vector<Remark>& errors,
                 std::vector<Remark>& warnings)
      : request_(request), added_(added), errors_(errors), warnings_(warnings),
        toolchains_(request.queriedDrivers) {
    for (const std::string& name : request.files) wanted_.insert(identityOf(name));
  }

  std::vector<Command> read(fs::path path) {
    if (std::error_code ignored; fs::is_directory(path, ignored)) path /= "compile_commands.json";
    try {
      for (const DatabaseEntry& entry : readDatabase(path)) take(entry);
    } catch (const std::invalid_argument& fault) {
      errors_.push_back(
          inputRemark(path.string(), std::string("cannot read the compile database: ") + fault.what(),
                      "CMake writes one with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON, and `bear -- make` does"));
      return {};
    }
    for (const std::string& name : request_.files)
      if (!flagsOf_.contains(identityOf(name)))
        errors_.push_back(inputRemark(name, path.string() + " has no entry for this file"));
    if (request_.files.empty() && flagsOf_.empty())
      errors_.push_back(inputRemark(path.string(), "the compile database lists no C file"));
    if (!skipped_.empty())
      warn("only C is read, not C++ or assembly, so the functions of these count as having no body: " +
           someOf(skipped_));
    if (!repeated_.empty())
      warn("these are built more than once with different flags, and the first entry counts: " +
           someOf(repeated_));
    if (!request_.queriedDrivers.empty() && !toolchains_.hasQueried())
      warn("--query-driver matches the path of no compiler that the build uses and this machine has");
    return std::move(commands_);
  }

private:
  void warn(std::string message) { warnings_.push_back(inputRemark({}, std::move(message))); }

  void take(const DatabaseEntry& entry) {
    const fs::path identity = identityOf(fs::path(entry.directory) / entry.file);
    if (!wanted_.empty() && !wanted_.contains(identity)) return;
    Command command{displayPath(entry.directory, entry.file), entry.file, entry.directory};
    const bool seemsC = !wanted_.empty() || fs::path(entry.file).extension() == ".c";
    try {
      const Invocation invocation = invocationOf(entry);
      SortedFlags flags = sortFlags(invocation.arguments, entry.directory);
      if (!seemsC && flags.language != "c") {
        skipped_.insert(command.file);
        return;
      }
      // These two are often all that a shared library adds.
      Arguments telling = flags.kept;
      std::erase_if(telling, [](const std::string& flag) { return flag == "-fPIC" || flag == "-fpic"; });
      if (const auto [first, isNew] = flagsOf_.emplace(identity, telling); !isNew) {
        if (first->second != telling) repeated_.insert(command.file);
        return;
      }
      configure(command, invocation, flags);
      commands_.push_back(std::move(command));
    } catch (const std::invalid_argument& error) {
      if (!seemsC)
        skipped_.insert(command.file);
      else if (flagsOf_.emplace(identity, Arguments()).second)
        errors_.push_back(inputRemark(command.file, error.what()));
    }
  }

  void configure(Command& command, const Invocation& invocation, const SortedFlags& flags) {
    SortedFlags all = flags;
    all.kept.insert(all.kept.end(), added_.kept.begin(), added_.kept.end());
    toolchains_.configure(command, invocation.compiler, all);
    addFlags(command, flags);
    if (invocation.needsShell) command.doubt("a command that needs a shell is taken as it is written");
    if (flags.language.empty()
            ? invocation.compiler.find("++", invocation.compiler.rfind('/') + 1) != std::string::npos
            : flags.language.starts_with("c++"))
      command.doubt("a file that is compiled as C++ is taken to mean what it does in C");
  }

  const FrontendRequest& request_;
  const SortedFlags& added_;
  std::vector<Remark>& errors_;
  std::vector<Remark>& warnings_;
  Toolchains toolchains_;
  std::set<fs::path> wanted_;
  std::map<fs::path, Arguments> flagsOf_;
  std::set<std::string> skipped_, repeated_;
  std::vector<Command> commands_;
};

} // namespace

std::string displayPath(const std::string& directory, const std::string& path) {
  const fs::path whole = (fs::path(directory) / path).lexically_normal();
  if (directory.empty()) return whole.string();
  const fs::path relative = whole.lexically_relative(identityOf("."));
  return relative.empty() || *relative.begin() == ".." ? whole.string() : relative.string();
}

std::vector<Command> commandsFor(const FrontendRequest& request, std::vector<Remark>& errors,
                                 std::vector<Remark>& warnings) {
  SortedFlags added;
  try {
    added = sortFlags(request.compilerFlags, {});
    if (!added.unknown.empty()) throw std::invalid_argument("unknown compiler flag " + added.unknown.front());
  } catch (const std::invalid_argument& error) {
    errors.push_back(inputRemark({}, error.what()));
    return {};
  }
  for (const std::string& file : added.specs) added.unhonoured.push_back("--specs=" + file);
  std::vector<Command> commands;
  if (request.compileDatabase) {
    commands = DatabaseReader(request, added, errors, warnings).read(*request.compileDatabase);
  } else {
    std::set<fs::path> seen;
    for (const std::string& file : std::set(request.files.begin(), request.files.end()))
      if (seen.insert(identityOf(file)).second) commands.push_back({file, file, {}});
  }
  for (Command& command : commands) addFlags(command, added);
  // Ids, and with them the analysis's choices, follow this order.
  std::ranges::sort(commands, {}, &Command::file);
  return commands;
}

} // namespace tickbound::frontend
