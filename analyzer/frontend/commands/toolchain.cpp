#include "analyzer/frontend/commands/toolchain.h"

#include "analyzer/frontend/commands/database.h"
#include "analyzer/frontend/settings/configuration.h"
#include "analyzer/support/text.h"

#include <fmt/core.h>
#include <llvm/Support/Program.h>
#include <llvm/Support/Regex.h>
#include <llvm/Support/VersionTuple.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/TargetParser/Triple.h>

namespace tickbound::frontend {
namespace {

namespace fs = std::filesystem;

constexpr const char* askIt = "let tickbound ask the compiler with --query-driver";

/// What a compiler's name and the folders round it tell.
struct Compiler {
  enum class Family : std::uint8_t { Gcc, Clang, Other };
  std::string name;
  /// Empty if it is not on this machine.
  std::string path = {};
  Family family = Family::Other;
  /// As in `arm-none-eabi`.
  std::string prefix = {};
  llvm::VersionTuple version = {};

  [[nodiscard]] fs::path root() const { return identityOf(path).parent_path().parent_path(); }
};

bool readName(const std::string& name, Compiler& compiler) {
  const llvm::Regex form(
      R"(^((.*)-)?(gcc|g\+\+|cc|c\+\+|c89|c99|clang|clang\+\+)(-?([0-9][0-9.]*))?(-posix|-win32)?(\.exe)?$)");
  llvm::SmallVector<llvm::StringRef> parts;
  if (!form.match(name, &parts)) return false;
  compiler.family = parts[3].starts_with("clang") ? Compiler::Family::Clang : Compiler::Family::Gcc;
  if (compiler.prefix.empty() && !isAmongWords(parts[2], "musl afl c89 c99")) compiler.prefix = parts[2];
  if (!parts[5].empty()) std::ignore = compiler.version.tryParse(parts[5]);
  return true;
}

/// GCC keeps its own files in lib/gcc/TARGET/VERSION. Where only the major number is known, that says the
/// rest.
void findVersion(Compiler& compiler) {
  std::set<llvm::VersionTuple> found;
  for (const char* home : {"lib/gcc", "lib/gcc-cross"}) {
    std::error_code fault;
    for (fs::directory_iterator entry(compiler.root() / home / compiler.prefix, fault), end;
         !fault && entry != end; entry.increment(fault))
      if (llvm::VersionTuple version;
          !version.tryParse(entry->path().filename().string()) &&
          (compiler.version.empty() || version.getMajor() == compiler.version.getMajor()))
        found.insert(version);
  }
  if (found.size() == 1) compiler.version = *found.begin();
}

Compiler identify(const std::string& program, const std::string& directory) {
  Compiler compiler{fs::path(program).filename().string()};
  readName(compiler.name, compiler);
  const llvm::ErrorOr<std::string> found = llvm::sys::findProgramByName(program);
  if (std::error_code ignored; !found || !fs::exists(fs::path(directory) / *found, ignored)) return compiler;
  compiler.path = (fs::path(directory) / *found).lexically_normal().string();
  readName(identityOf(compiler.path).filename().string(), compiler); // `cc` is a link to the real one
  if (compiler.family == Compiler::Family::Gcc && !compiler.prefix.empty()) findVersion(compiler);
  return compiler;
}

/// A target of Clang's whose types have the sizes of another's.
struct StandIn {
  std::string_view processors;
  std::string_view triple;
  /// The bytes of `int`, `long` and a pointer.
  std::string_view sizes;
  std::string_view macro;
};

constexpr std::array standIns{StandIn{"xtensa arc nios2 microblaze or1k rx v850 sh tricore xc32",
                                      "riscv32-none-elf", "4 4 4", "__riscv"},
                              StandIn{"xc16 pic30 xc8 rl78 m32c h8300", "msp430", "2 4 2", "__MSP430__"},
                              StandIn{"", "riscv64-none-elf", "4 8 8", "__riscv"}};

std::string sizesIn(const DriverAnswer& answer) {
  const auto sizeOf = [&](const char* macro) {
    return answer.macros.contains(macro) ? answer.macros.at(macro) : "?";
  };
  return sizeOf("__SIZEOF_INT__") + " " + sizeOf("__SIZEOF_LONG__") + " " + sizeOf("__SIZEOF_POINTER__");
}

std::string valueOf(const Arguments& flags, std::string_view prefix) {
  std::string value;
  for (const std::string& flag : flags)
    if (flag.starts_with(prefix)) value = flag.substr(prefix.size());
  return value;
}

llvm::Triple chooseTarget(Command& command, const Compiler& compiler, const Arguments& flags,
                          const DriverAnswer* answer) {
  const auto use = [&](const std::string& triple) {
    command.flags.push_back("--target=" + triple);
    return llvm::Triple(llvm::Triple::normalize(triple));
  };
  if (const std::string given = valueOf(flags, "--target="); !given.empty()) return use(given);
  const auto [processor, rest] = llvm::StringRef(compiler.prefix).split('-');
  if (processor.starts_with("riscv")) {
    // These are written out since Clang may refuse a vendor's extension in -march.
    const std::string choice = valueOf(flags, "-march=") + valueOf(flags, "-mabi=");
    const bool isWide =
        choice.empty() ? processor == "riscv64" : choice.starts_with("rv64") || choice.starts_with("lp64");
    return use((isWide ? "riscv64-" : "riscv32-") + (rest.empty() ? "none-elf" : rest.str()));
  }
  const llvm::Triple::ArchType architecture =
      llvm::Triple(llvm::Triple::normalize(compiler.prefix)).getArch();
  if (architecture != llvm::Triple::UnknownArch && !isAmongWords(processor, standIns.front().processors))
    return use(compiler.prefix);
  llvm::Triple host(llvm::sys::getDefaultTargetTriple());
  const bool isNative = answer != nullptr
                            ? answer->macros.contains("__" + host.getArchName().str() + "__")
                            : compiler.prefix.empty() && compiler.family != Compiler::Family::Other;
  if (isNative) return host;
  for (const StandIn& standIn : standIns) {
    if (answer != nullptr ? sizesIn(*answer) != standIn.sizes : !isAmongWords(processor, standIn.processors))
      continue;
    command.macros.emplace(standIn.macro, std::nullopt);
    if (answer == nullptr)
      command.doubt(fmt::format("Clang has no target for `{}`, whose types are taken to be those of {}",
                                compiler.name, standIn.triple),
                    askIt);
    return use(std::string(standIn.triple));
  }
  command.doubt(fmt::format("the compiler `{}` is not known, and its types are taken to be this machine's",
                            compiler.name),
                std::string("name a target with the same sizes, as in `-- --target=msp430`, or ") + askIt);
  return host;
}

void redefine(Command& command, const std::string& name, const std::string& value) {
  command.flags.insert(command.flags.end(), {"-U" + name, "-D" + name + "=" + value});
}

/// As GCC's glibc-stdint.h and newlib-stdint.h have them. Clang takes the narrowest that fit.
void widenFastTypes(Command& command, const llvm::Triple& target) {
  if (target.getArch() == llvm::Triple::avr || target.isOSDarwin() || target.isOSWindows()) return;
  for (const int bits : {8, 16, 32}) {
    if (target.isOSLinux() ? bits == 8 : bits == 32) continue;
    const bool isLong = target.isOSLinux() && !target.isMusl();
    for (const std::string sign : {"", "U"}) {
      const std::string stem = fmt::format("__{}INT_FAST{}_", sign, bits);
      const std::string most = isLong ? "__LONG_MAX__" : "__INT_MAX__";
      redefine(command, stem + "TYPE__",
               std::string(sign.empty() ? "" : "unsigned ") + (isLong ? "long" : "int"));
      redefine(command, stem + "MAX__", sign.empty() ? most : "(" + most + "*2U+1U)");
    }
  }
}

void hideClang(Command& command) {
  for (const char* name : {"__clang__", "__clang_major__", "__clang_minor__", "__clang_patchlevel__",
                           "__clang_version__", "__llvm__"})
    command.macros.emplace(name, std::nullopt);
}

void describeGcc(Command& command, const Compiler& compiler, const SortedFlags& flags,
                 const llvm::Triple& target) {
  constexpr unsigned likelyVersion = 12; // Debian 12's
  hideClang(command);
  command.guessesVersion = compiler.version.empty();
  command.macros["__GNUC__"] =
      std::to_string(command.guessesVersion ? likelyVersion : compiler.version.getMajor());
  // Since GCC 5, the first release of a series is x.1.
  command.macros["__GNUC_MINOR__"] = std::to_string(compiler.version.getMinor().value_or(1));
  command.macros["__GNUC_PATCHLEVEL__"] = std::to_string(compiler.version.getSubminor().value_or(0));
  for (const std::string& flag : flags.ofCompiler)
    if (flag.starts_with("-fsanitize=") && flag.find("address") != std::string::npos)
      command.macros["__SANITIZE_ADDRESS__"] = "1";
  if ((target.isARM() || target.isThumb()) && target.getOS() == llvm::Triple::UnknownOS)
    command.flags.emplace_back("-fshort-enums");
  widenFastTypes(command, target);
}

void findHeaders(Command& command, const Compiler& compiler, const SortedFlags& flags) {
  const std::string& prefix = compiler.prefix;
  const fs::path root = compiler.path.empty() ? "" : compiler.root();
  const auto add = [&](const char* flag, const std::vector<fs::path>& folders) {
    bool isFound = false;
    for (const fs::path& folder : folders)
      if (std::error_code ignored;
          !root.empty() && !prefix.empty() && fs::is_directory(root / folder, ignored)) {
        command.flags.insert(command.flags.end(), {flag, (root / folder).string()});
        isFound = true;
      }
    return isFound;
  };
  for (const std::string& file : flags.specs) {
    const std::string name = fs::path(file).stem().string();
    // The first ones only choose what is linked.
    const bool isHonoured =
        isAmongWords(name, "nosys rdimon rdpmon semihost sim redhat-hardened-ld") ||
        (name == "nano" && add("-isystem", {prefix + "/include/newlib-nano", prefix + "/include/nano",
                                            "lib/" + prefix + "/include/nano"})) ||
        (name == "picolibc" &&
         add("-isystem", {"lib/picolibc/" + prefix + "/include", "picolibc/" + prefix + "/include"}));
    if (!isHonoured)
      command.doubt("the spec file `" + file + "` is taken to change no macro and no header", askIt);
  }
  if (llvm::is_contained(flags.kept, "-nostdinc")) return;
  add("-idirafter", {prefix + "/include", "lib/" + prefix + "/include", prefix + "/libc/usr/include",
                     prefix + "/sysroot/usr/include"});
}

void adopt(Command& command, const DriverAnswer& answer) {
  hideClang(command);
  for (const auto& [name, value] : answer.macros) {
    command.macros[name] = value;
    if (name.find("INT_FAST") != std::string::npos) redefine(command, name, value);
  }
  command.flags.emplace_back(answer.macros.contains("__CHAR_UNSIGNED__") ? "-funsigned-char"
                                                                         : "-fsigned-char");
  if (const auto enums = answer.macros.find("__ARM_SIZEOF_MINIMAL_ENUM"); enums != answer.macros.end())
    command.flags.emplace_back(enums->second == "1" ? "-fshort-enums" : "-fno-short-enums");
  command.flags.emplace_back("-nostdlibinc");
  for (const std::string& folder : answer.headerFolders)
    command.flags.insert(command.flags.end(), {"-idirafter", folder});
}

} // namespace

const DriverAnswer* Toolchains::answerOf(Command& command, const std::string& path,
                                         const SortedFlags& flags) {
  if (path.empty() ||
      llvm::none_of(queriedDrivers_, [&](const std::string& glob) { return matchesGlob(glob, path); }))
    return nullptr;
  Arguments asked = flags.ofCompiler;
  for (const std::string& file : flags.specs) {
    const fs::path local = fs::path(command.directory) / file;
    std::error_code ignored;
    asked.push_back("--specs=" + (fs::exists(local, ignored) ? local.string() : file));
  }
  Arguments key = asked;
  key.push_back(path);
  const auto [known, isNew] = answers_.try_emplace(key);
  try {
    if (isNew) known->second = queryDriver(path, asked);
  } catch (const std::invalid_argument& fault) {
    known->second = fault.what();
  }
  if (const auto* fault = std::get_if<std::string>(&known->second))
    command.doubt("`" + path + "` is taken to be what its name says, as it could not be asked: " + *fault);
  return std::get_if<DriverAnswer>(&known->second);
}

void Toolchains::configure(Command& command, const std::string& program, const SortedFlags& flags) {
  const Compiler compiler = identify(program, command.directory);
  const DriverAnswer* answer = answerOf(command, compiler.path, flags);
  const llvm::Triple target = chooseTarget(command, compiler, flags.kept, answer);
  if (answer != nullptr) {
    adopt(command, *answer);
    return;
  }
  if (compiler.family == Compiler::Family::Gcc)
    describeGcc(command, compiler, flags, target);
  else if (compiler.family == Compiler::Family::Other)
    command.doubt("`" + compiler.name + "` is taken to define the macros that Clang does", askIt);
  else if (!compiler.version.empty())
    command.macros["__clang_major__"] = std::to_string(compiler.version.getMajor());
  findHeaders(command, compiler, flags);
}

} // namespace tickbound::frontend
