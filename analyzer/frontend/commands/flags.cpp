#include "analyzer/frontend/commands/flags.h"

#include "analyzer/support/text.h"

#include <clang/Driver/Options.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Option/ArgList.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/Error.h>

namespace tickbound::frontend {
namespace {

namespace options = clang::driver::options;

/// `-fno-pic=1` gives `pic`.
llvm::StringRef stemOf(llvm::StringRef flag) {
  flag = flag.drop_front(std::min<std::size_t>(2, flag.size()));
  flag.consume_front("no-");
  return flag.split('=').first;
}

/// From the GCC manual's options for the C dialect and for code generation, and its floating-point options.
bool cannotBeHonoured(llvm::StringRef flag) {
  if (flag.starts_with("-fexec-charset=") || flag.starts_with("-finput-charset="))
    return !flag.ends_with_insensitive("=utf-8") && !flag.ends_with_insensitive("=utf8");
  if (flag == "-fno-signed-bitfields" || flag == "-traditional-cpp" || flag == "-I-") return true;
  return flag.starts_with("-f") && !flag.starts_with("-fno-") &&
         isAmongWords(stemOf(flag), "unsigned-bitfields single-precision-constant short-double sso-struct "
                                    "wide-exec-charset cond-mismatch plugin openmp openacc");
}

bool bearsOnMeaning(const llvm::opt::Arg& argument) {
  const llvm::opt::Option option = argument.getOption();
  if (option.hasFlag(options::Unsupported)) return false;
  const llvm::StringRef name = option.getUnaliasedOption().getName();
  if (option.matches(options::OPT_O_Group) ||
      (name.starts_with("f") &&
       isAmongWords(stemOf(("-" + name).str()),
                    "pic PIC pie PIE stack-protector stack-protector-strong stack-protector-all "
                    "finite-math-only math-errno rounding-math associative-math unsafe-math-optimizations")))
    return true;
  if (option.matches(options::OPT_f_Group) || option.matches(options::OPT_f_clang_Group))
    return llvm::any_of(std::array{"char", "enum", "wrapv", "overflow", "pack-struct", "extensions", "gnu",
                                   "builtin", "freestanding", "hosted", "fast-math", "declspec", "asm",
                                   "ms-compatibility", "dollars", "blocks"},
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

} // namespace

bool onlyTunes(std::string_view flag) {
  return isAmongWords(
      stemOf(flag),
      "tune thumb-interwork long-calls longcalls text-section-literals slow-flash-data sched-prolog "
      "poke-function-name pic-register single-pic-base pic-data-is-text-relative word-relocations "
      "fix-cortex-m3-ldrd apcs-frame restrict-it relax call-prologues save-restore small-data-limit div "
      "fdiv explicit-relocs branch-cost preferred-stack-boundary incoming-stack-boundary red-zone "
      "indirect-branch indirect-branch-register function-return record-mcount accumulate-outgoing-args "
      "fp-ret-in-387 skip-rax-setup omit-leaf-frame-pointer low-precision-recip-sqrt outline-atomics");
}

SortedFlags sortFlags(const Arguments& given, const std::string& directory) {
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
  SortedFlags sorted;
  llvm::opt::ArgStringList kept;
  for (const llvm::opt::Arg* argument : parsed) {
    const std::string text = argument->getAsString(parsed);
    const llvm::opt::Option option = argument->getOption();
    const bool isUnknown = option.matches(options::OPT_UNKNOWN);
    const bool isOfGcc = text.starts_with("-f") || text.starts_with("-m") || text.starts_with("-g");
    if (option.matches(options::OPT_x)) sorted.language = argument->getValue();
    if (option.matches(options::OPT_specs_EQ) || option.matches(options::OPT_specs))
      sorted.specs.emplace_back(argument->getValue());
    const bool shapesCompiler = llvm::any_of(
        std::array{"-f", "-m", "-O", "-std", "-ansi", "-nostdinc", "-pthread", "--sysroot", "--target"},
        [&](const char* prefix) { return text.starts_with(prefix); });
    if (shapesCompiler && !text.starts_with("-mllvm") && text.find("plugin") == std::string::npos) {
      llvm::opt::ArgStringList words;
      argument->render(parsed, words);
      sorted.ofCompiler.insert(sorted.ofCompiler.end(), words.begin(), words.end());
    }
    const bool isForeignMachineFlag =
        text.starts_with("-m") && (isUnknown || option.hasFlag(options::Unsupported)) && !onlyTunes(text);
    if (isUnknown && !isOfGcc)
      sorted.unknown.push_back(text);
    else if (cannotBeHonoured(text) || (!bearsOnMeaning(*argument) && isForeignMachineFlag))
      sorted.unhonoured.push_back(text);
    else if (bearsOnMeaning(*argument))
      argument->render(parsed, kept);
  }
  sorted.kept.assign(kept.begin(), kept.end());
  return sorted;
}

} // namespace tickbound::frontend
