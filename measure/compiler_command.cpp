#include "measure/compiler_command.h"

#include "analyzer/support/input_error.h"

#include <clang/Driver/Options.h>
#include <clang/Driver/Types.h>
#include <llvm/Option/ArgList.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/Error.h>
#include <llvm/Support/Path.h>

namespace tickbound::measure {

using namespace clang::driver::options;
namespace types = clang::driver::types;

namespace {

template <class... Ids>
bool isAnyOf(const llvm::opt::Arg& argument, Ids... ids) {
  return (argument.getOption().matches(ids) || ...);
}

bool isSource(llvm::StringRef path) {
  const types::ID type = types::lookupTypeForExtension(llvm::sys::path::extension(path).substr(1));
  return type != types::TY_INVALID && type != types::TY_Object;
}

} // namespace

CompilerCommand::CompilerCommand(const Words& words) {
  llvm::BumpPtrAllocator allocator;
  llvm::SmallVector<const char*> rest;
  for (const std::string& word : llvm::drop_begin(words)) rest.push_back(word.c_str());
  if (llvm::Error fault =
          llvm::cl::ExpansionContext(allocator, llvm::cl::TokenizeGNUCommandLine).expandResponseFiles(rest))
    throw InputError(llvm::toString(std::move(fault)));
  unsigned missingIndex = 0;
  unsigned missingCount = 0;
  const llvm::opt::InputArgList list = clang::driver::getDriverOptTable().ParseArgs(
      rest, missingIndex, missingCount, llvm::opt::Visibility(ClangOption));
  const std::vector<const llvm::opt::Arg*> arguments(list.begin(), list.end());
  parts_.push_back({Role::Common, {words.front()}});
  std::string language = "none";
  for (const auto [index, argument] : llvm::enumerate(arguments)) {
    const std::size_t end = index + 1 < arguments.size() ? arguments[index + 1]->getIndex() : rest.size();
    Part& part =
        parts_.emplace_back(Role::Common, Words(rest.begin() + argument->getIndex(), rest.begin() + end));
    const llvm::StringRef first = part.words.front();
    if (isAnyOf(*argument, OPT_INPUT)) {
      if (language == "none" ? first.ends_with(".c") : language == "c" && first != "-") {
        sources_.push_back(first.str());
        part = {Role::Source, {"-x", language}};
      } else if (language != "none" || isSource(first)) {
        part.role = Role::OtherSource;
      }
    } else if (isAnyOf(*argument, OPT_x)) {
      part.role = Role::Language;
      language = argument->getValue();
    } else if (isAnyOf(*argument, OPT_o, OPT_c, OPT_S, OPT_P, OPT_C, OPT_CC, OPT_g_Group,
                       OPT_save_temps_EQ)) {
      part.role = Role::Output;
    } else if (isAnyOf(*argument, OPT_M_Group) || first.starts_with("-Wp,-M")) {
      part.role = Role::Dependencies;
    } else if (isAnyOf(*argument, OPT_std_EQ, OPT_ansi, OPT_m32, OPT_m64, OPT_target, OPT_fms_extensions,
                       OPT_fasm)) {
      llvm::append_range(dialect_, part.words);
    }
  }
  if (missingCount > 0 || list.hasArg(OPT_E, OPT_M, OPT_MM, OPT_fsyntax_only, OPT__HASH_HASH_HASH))
    sources_.clear();
}

Words CompilerCommand::preprocessing(const std::string& source, const std::string& output) const {
  Words words;
  for (const Part& part : parts_)
    if (part.role == Role::Common) llvm::append_range(words, part.words);
  // The last three keep calls of the C library as calls, as the analysis does.
  words.insert(words.end(), {"-E", "-w", "-D__TICKBOUND__", "-D__NO_CTYPE", "-D__NO_INLINE__",
                             "-U_FORTIFY_SOURCE", "-x", "c", source, "-o", output});
  return words;
}

Words CompilerCommand::compiling(const Words& replacements) const {
  Words words;
  auto replacement = replacements.begin();
  for (const Part& part : parts_) {
    // The part of a source restores the language for the files after it.
    if (part.role == Role::Source) words.insert(words.end(), {"-x", "cpp-output", *replacement++});
    if (part.role != Role::Dependencies) llvm::append_range(words, part.words);
  }
  words.emplace_back("-w");
  return words;
}

} // namespace tickbound::measure
