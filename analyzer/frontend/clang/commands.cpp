#include "analyzer/frontend/clang/commands.h"

#include "analyzer/frontend/settings/text_file.h"

#include <clang/Driver/Options.h>
#include <clang/Tooling/JSONCompilationDatabase.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Option/ArgList.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/JSON.h>
#include <llvm/Support/Program.h>
#include <llvm/TargetParser/Triple.h>

#include <filesystem>

namespace tickbound {
namespace {

namespace fs = std::filesystem;
namespace options = clang::driver::options;
using Arguments = std::vector<std::string>;

Remark inputError(const std::string& file, std::string message, std::string help = {}) {
  return {{file}, "input", std::move(message), std::move(help), {}};
}

fs::path identityOf(const fs::path& path) {
  std::error_code ignored;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  return resolved.empty() ? path : resolved;
}

/// Whether a flag can change the macros, the headers, the types or the meaning of the code.
bool bearsOnMeaning(const llvm::opt::Arg& argument) {
  const llvm::opt::Option option = argument.getOption();
  if (option.hasFlag(options::Unsupported)) return false;
  const llvm::StringRef name = option.getUnaliasedOption().getName();
  if (option.matches(options::OPT_f_Group) || option.matches(options::OPT_f_clang_Group))
    return llvm::any_of(std::array{"char", "enum", "wrapv", "overflow", "aliasing", "pack-struct",
                                   "extensions", "gnu", "builtin", "freestanding", "hosted", "fast-math",
                                   "declspec", "asm", "ms-compatibility", "dollars", "blocks"},
                        [&](const char* word) { return name.contains(word); }) &&
           !name.contains("sanitize") && !name.contains("charset");
  return llvm::any_of(std::array{options::OPT_I_Group,    options::OPT_D,
                                 options::OPT_U,          options::OPT_include,
                                 options::OPT_imacros,    options::OPT_isystem,
                                 options::OPT_iquote,     options::OPT_idirafter,
                                 options::OPT_isysroot,   options::OPT__sysroot_EQ,
                                 options::OPT_std_EQ,     options::OPT_ansi,
                                 options::OPT_target,     options::OPT_m_Group,
                                 options::OPT_nostdinc,   options::OPT_nostdlibinc,
                                 options::OPT_undef,      options::OPT_pthread,
                                 options::OPT_trigraphs,  options::OPT_mlittle_endian,
                                 options::OPT_mbig_endian},
                      [&](options::ID id) { return option.matches(id); });
}

/// Expands response files, and keeps the flags that matter. `unknown` gets those of no compiler that we know.
Arguments usefulFlags(const Arguments& given, const std::string& directory, Arguments& unknown) {
  llvm::BumpPtrAllocator allocator;
  llvm::StringSaver saver(allocator);
  llvm::SmallVector<const char*> expanded;
  for (const std::string& argument : given) expanded.push_back(argument.c_str());
  llvm::cl::ExpansionContext expansion(allocator, llvm::cl::TokenizeGNUCommandLine);
  if (llvm::Error error = expansion.setCurrentDir(directory).expandResponseFiles(expanded))
    throw std::invalid_argument(llvm::toString(std::move(error)));

  llvm::SmallVector<const char*> plain;
  for (llvm::StringRef argument : expanded) {
    if (argument.starts_with("@"))
      throw std::invalid_argument("cannot read the response file " + argument.substr(1).str());
    if (argument.consume_front("-Wp,"))
      for (const llvm::StringRef part : llvm::split(argument, ',')) plain.push_back(saver.save(part).begin());
    else if (argument != "-Xclang" && argument != "-Xpreprocessor")
      plain.push_back(argument.begin()); // the whole of a C string
  }
  unsigned missingIndex = 0;
  unsigned missingCount = 0;
  const llvm::opt::InputArgList parsed = clang::driver::getDriverOptTable().ParseArgs(
      plain, missingIndex, missingCount, llvm::opt::Visibility(options::ClangOption));
  if (missingCount != 0)
    throw std::invalid_argument(std::string("the flag ") + plain[missingIndex] + " lacks its value");
  llvm::opt::ArgStringList kept;
  for (const llvm::opt::Arg* argument : parsed) {
    const std::string text = argument->getAsString(parsed);
    const bool isOfGcc = text.starts_with("-f") || text.starts_with("-m") || text.starts_with("-g");
    if (argument->getOption().matches(options::OPT_UNKNOWN) && !isOfGcc) unknown.push_back(text);
    if (bearsOnMeaning(*argument)) argument->render(parsed, kept);
  }
  return {kept.begin(), kept.end()};
}

/// What a compiler such as arm-none-eabi-gcc assumes without being told. It is never run.
Arguments crossCompilerFlags(const std::string& compiler, const std::string& directory) {
  const std::string name = fs::path(compiler).filename().string();
  std::size_t end = std::string::npos;
  for (const char* suffix : {"-gcc", "-clang", "-cc"}) end = std::min(end, name.find(suffix));
  if (end == std::string::npos) return {};
  const std::string prefix = name.substr(0, end);
  const llvm::Triple triple(llvm::Triple::normalize(prefix));
  if (triple.getArch() == llvm::Triple::UnknownArch && prefix.find('-') == std::string::npos) return {};
  Arguments flags{"--target=" + prefix};
  const bool isBareArm = (triple.isARM() || triple.isThumb()) && triple.getOS() == llvm::Triple::UnknownOS;
  if (isBareArm && name.find("-clang") == std::string::npos) flags.emplace_back("-fshort-enums");
  const llvm::ErrorOr<std::string> found = llvm::sys::findProgramByName(compiler);
  if (!found) return flags;
  const fs::path root = identityOf(fs::path(directory) / *found).parent_path().parent_path();
  for (const fs::path& headers : {root / prefix / "include", root / "lib" / prefix / "include",
                                  root / prefix / "libc/usr/include", root / prefix / "sysroot/usr/include"})
    if (std::error_code ignored; fs::is_directory(headers, ignored))
      flags.insert(flags.end(), {"-idirafter", headers.string()});
  return flags;
}

Command commandOf(const clang::tooling::CompileCommand& entry, const std::string& directory) {
  Arguments line = entry.CommandLine;
  const auto isLauncher = [](const fs::path& program) {
    return llvm::is_contained({"ccache", "sccache", "distcc", "icecc"}, program.stem().string());
  };
  line.erase(line.begin(), std::ranges::find_if_not(line, isLauncher));
  if (line.empty()) throw std::invalid_argument("its command is empty");
  Command command{displayPath(directory, entry.Filename), entry.Filename, directory,
                  crossCompilerFlags(line[0], directory)};
  Arguments ignored;
  llvm::append_range(command.flags, usefulFlags({line.begin() + 1, line.end()}, directory, ignored));
  return command;
}

std::vector<Command> databaseCommands(fs::path path, const Arguments& files, std::vector<Remark>& errors) {
  if (std::error_code ignored; fs::is_directory(path, ignored)) path /= "compile_commands.json";
  const auto file = readText(path.string());
  std::string fault = file ? "" : file.getError().message();
  const std::string text = file ? *file : "";
  // Clang's reader would print a syntax error and go on with the entries before it.
  if (llvm::Error error = file ? llvm::json::parse(asUtf8(text)).takeError() : llvm::Error::success())
    fault = llvm::toString(std::move(error));
  const auto database = fault.empty() ? clang::tooling::JSONCompilationDatabase::loadFromBuffer(
                                            text, fault, clang::tooling::JSONCommandLineSyntax::Gnu)
                                      : nullptr;
  if (database == nullptr) {
    errors.push_back(
        inputError(path.string(), "cannot read the compile database: " + fault,
                   "CMake writes one with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON, and `bear -- make` does"));
    return {};
  }
  std::set<fs::path> wanted;
  for (const std::string& name : files) wanted.insert(identityOf(name));
  std::set<fs::path> seen;
  std::vector<Command> commands;
  for (const clang::tooling::CompileCommand& entry : database->getAllCompileCommands()) {
    const std::string directory = identityOf(path.parent_path() / entry.Directory).string();
    const fs::path identity = identityOf(fs::path(directory) / entry.Filename);
    const bool isWanted =
        files.empty() ? fs::path(entry.Filename).extension() == ".c" : wanted.contains(identity);
    if (!isWanted || !seen.insert(identity).second) continue;
    try {
      commands.push_back(commandOf(entry, directory));
    } catch (const std::invalid_argument& error) {
      errors.push_back(inputError(displayPath(directory, entry.Filename), error.what()));
    }
  }
  for (const std::string& name : files)
    if (!seen.contains(identityOf(name)))
      errors.push_back(inputError(name, path.string() + " has no entry for this file"));
  if (files.empty() && seen.empty())
    errors.push_back(inputError(path.string(), "the compile database lists no C file"));
  return commands;
}

} // namespace

std::string displayPath(const std::string& directory, const std::string& path) {
  const fs::path whole = (fs::path(directory) / path).lexically_normal();
  if (directory.empty()) return whole.string();
  const fs::path relative = whole.lexically_relative(identityOf("."));
  return relative.empty() || *relative.begin() == ".." ? whole.string() : relative.string();
}

std::vector<Command> commandsFor(const FrontendRequest& request, std::vector<Remark>& errors) {
  Arguments added;
  try {
    Arguments unknown;
    added = usefulFlags(request.compilerFlags, {}, unknown);
    if (!unknown.empty()) throw std::invalid_argument("unknown compiler flag " + unknown.front());
  } catch (const std::invalid_argument& error) {
    errors.push_back(inputError({}, error.what()));
    return {};
  }
  std::vector<Command> commands;
  if (request.compileDatabase) {
    commands = databaseCommands(*request.compileDatabase, request.files, errors);
  } else {
    std::set<fs::path> seen;
    for (const std::string& file : request.files)
      if (seen.insert(identityOf(file)).second) commands.push_back({file, file, {}, {}});
  }
  for (Command& command : commands) llvm::append_range(command.flags, added);
  return commands;
}

} // namespace tickbound
