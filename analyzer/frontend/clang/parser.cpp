#include "analyzer/frontend/clang/parser.h"

#include "analyzer/frontend/clang/compiler_macros.h"
#include "analyzer/frontend/clang/extensions.h"
#include "analyzer/frontend/clang/source_limits.h"
#include "analyzer/frontend/clang/unit.h"
#include "analyzer/frontend/commands/flags.h"
#include "analyzer/support/text.h"
#include "built_in_headers.h"

#include <clang/AST/ASTConsumer.h>
#include <clang/Basic/TargetInfo.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendAction.h>
#include <clang/Lex/Preprocessor.h>

namespace tickbound::frontend {

using namespace clang;

namespace {

constexpr const char* ownHeaders = "/tickbound/include";
/// Searched before Clang's own.
constexpr const char* overridingHeaders = "/tickbound/include/first";

/// The disk, with <tickbound.h> added and with files in UTF-16 shown in UTF-8.
class SourceFiles : public llvm::vfs::ProxyFileSystem {
public:
  explicit SourceFiles(std::set<std::string>& consulted)
      : ProxyFileSystem(llvm::vfs::createPhysicalFileSystem().release()), consulted_(consulted) {
    memory_.addFile(llvm::Twine(ownHeaders) + "/tickbound.h", 0,
                    llvm::MemoryBuffer::getMemBuffer(annotationHeader));
    memory_.addFile(llvm::Twine(overridingHeaders) + "/stdint.h", 0,
                    llvm::MemoryBuffer::getMemBuffer(fastTypesHeader));
  }

  bool exists(const llvm::Twine& path) override { return static_cast<bool>(status(path)); }

  llvm::vfs::directory_iterator dir_begin(const llvm::Twine& path, std::error_code& fault) override {
    note(path, "/");
    return ProxyFileSystem::dir_begin(path, fault);
  }

  llvm::ErrorOr<llvm::vfs::Status> status(const llvm::Twine& path) override {
    note(path);
    const std::optional<std::string> copy = pathInMemory(path);
    if (!copy) return ProxyFileSystem::status(path);
    const auto found = memory_.status(*copy);
    return found ? llvm::vfs::Status::copyWithNewName(*found, path) : found;
  }

  llvm::ErrorOr<std::unique_ptr<llvm::vfs::File>> openFileForRead(const llvm::Twine& path) override {
    note(path);
    if (const auto found = ProxyFileSystem::status(path); found && faultOf(*found)) return faultOf(*found);
    const std::optional<std::string> copy = pathInMemory(path);
    return copy ? llvm::vfs::File::getWithPath(memory_.openFileForRead(*copy), path)
                : ProxyFileSystem::openFileForRead(path);
  }

private:
  void note(const llvm::Twine& path, llvm::StringRef suffix = {}) {
    llvm::SmallString<256> absolute;
    path.toVector(absolute);
    if (!makeAbsolute(absolute)) consulted_.insert((absolute.str().rtrim('/') + suffix).str());
  }

  std::optional<std::string> pathInMemory(const llvm::Twine& path) {
    llvm::SmallString<256> absolute;
    path.toVector(absolute);
    if (absolute.starts_with(ownHeaders)) return absolute.str().str();
    const auto found = ProxyFileSystem::status(path);
    if (!found || !found->isRegularFile() || faultOf(*found) || makeAbsolute(absolute)) return std::nullopt;
    const auto file = getUnderlyingFS().getBufferForFile(path);
    const std::optional<std::string> text = file ? decodeUtf16((*file)->getBuffer()) : std::nullopt;
    if (!text) return std::nullopt;
    memory_.addFile(absolute, 0, llvm::MemoryBuffer::getMemBufferCopy(*text));
    return absolute.str().str();
  }

  llvm::vfs::InMemoryFileSystem memory_;
  std::set<std::string>& consulted_;
};

class ErrorCollector : public DiagnosticConsumer {
public:
  explicit ErrorCollector(const UnitOptions& options) : options_(options) {}

  void HandleDiagnostic(DiagnosticsEngine::Level level, const Diagnostic& diagnostic) override {
    constexpr std::size_t mostErrors = 5; // later ones mostly follow from these
    if (level < DiagnosticsEngine::Error || errors.size() == mostErrors) return;
    llvm::SmallString<128> message;
    diagnostic.FormatDiagnostic(message);
    Remark error{{options_.file}, "input", message.str().str(), {}, {}};
    if (diagnostic.hasSourceManager() && diagnostic.getLocation().isValid()) {
      const SourceManager& sources = diagnostic.getSourceManager();
      const PresumedLoc place =
          sources.getPresumedLoc(sources.getExpansionLoc(diagnostic.getLocation()), false);
      if (place.isValid())
        error.place = {options_.displayName(place.getFilename()), place.getLine(), place.getColumn()};
      error.kind = "syntax";
    }
    if (message.ends_with("file not found"))
      error.help = "give its folder after `--`, as in `-- -I include`, or use -p";
    errors.push_back(std::move(error));
  }

  std::vector<Remark> errors;

private:
  const UnitOptions& options_;
};

/// Reads `loopbound min A max B`, and gives B to the loop whose keyword comes next.
class LoopPragmaReader : public PragmaHandler {
public:
  explicit LoopPragmaReader(std::vector<LoopPragma>& pragmas)
      : PragmaHandler("loopbound"), pragmas_(pragmas) {}

  void watch(const Token& token) {
    if (limit_ && token.isOneOf(tok::kw_for, tok::kw_while, tok::kw_do))
      pragmas_.push_back({token.getLocation().getRawEncoding(), *limit_});
    if (!token.isAnnotation()) limit_.reset();
  }

  void HandlePragma(Preprocessor& preprocessor, PragmaIntroducer /*introducer*/, Token& token) override {
    std::optional<Rational> limit;
    for (std::string previous; token.isNot(tok::eod); preprocessor.Lex(token)) {
      const std::string word = preprocessor.getSpelling(token);
      if (std::exchange(previous, word) == "max") limit = Rational::parse(word);
    }
    limit_ = limit;
  }

private:
  std::vector<LoopPragma>& pragmas_;
  std::optional<Rational> limit_;
};

class ReadAction : public ASTFrontendAction {
public:
  ReadAction(Command& command, UnitOptions& options, bool trustsLoopPragmas,
             std::function<void(ASTContext&)> read)
      : command_(command), options_(options), trustsLoopPragmas_(trustsLoopPragmas), read_(std::move(read)) {}

private:
  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance& compiler,
                                                 llvm::StringRef /*file*/) override {
    Preprocessor& preprocessor = compiler.getPreprocessor();
    // The preprocessor owns its handlers.
    auto* pragmas =
        trustsLoopPragmas_ ? std::make_unique<LoopPragmaReader>(options_.loopPragmas).release() : nullptr;
    if (pragmas != nullptr) preprocessor.AddPragmaHandler(pragmas);
    exchangeMacros(preprocessor, command_, usesVersion_);
    preprocessor.setTokenWatcher(
        [pragmas, limits = TokenLimits(preprocessor),
         extensions = ExtensionFinder(preprocessor, options_.extensions)](const Token& token) mutable {
          extensions.watch(token);
          if (pragmas != nullptr) pragmas->watch(token);
          limits.watch(token);
        });
    return std::make_unique<ASTConsumer>();
  }

  void EndSourceFileAction() override {
    const CompilerInstance& compiler = getCompilerInstance();
    if (compiler.getDiagnostics().hasErrorOccurred() || !compiler.hasASTContext()) return;
    if (usesVersion_ && command_.guessesVersion)
      command_.doubt("the compiler's version is not known, and is taken to be GCC " +
                         command_.macros["__GNUC__"].value_or(""),
                     "run tickbound where the compiler is installed, with --query-driver");
    checkSizes(compiler.getTarget());
    options_.assumptions = command_.doubts;
    read_(compiler.getASTContext());
  }

  /// Against what the compiler itself has said, if it was asked.
  void checkSizes(const TargetInfo& target) {
    for (const auto& [macro, bits] :
         {std::pair<std::string, std::uint64_t>{"__SIZEOF_SHORT__", target.getShortWidth()},
          {"__SIZEOF_INT__", target.getIntWidth()},
          {"__SIZEOF_LONG__", target.getLongWidth()},
          {"__SIZEOF_LONG_LONG__", target.getLongLongWidth()},
          {"__SIZEOF_DOUBLE__", target.getDoubleWidth()},
          {"__SIZEOF_POINTER__", target.getPointerWidth(LangAS::Default)}})
      if (const auto said = command_.macros.find(macro);
          said != command_.macros.end() && said->second != std::to_string(bits / 8))
        command_.doubt("the compiler's " + macro + " is " + said->second.value_or("") +
                       ", but the type is taken to have " + std::to_string(bits / 8) + " bytes");
  }

  Command& command_;
  bool usesVersion_ = false;
  UnitOptions& options_;
  bool trustsLoopPragmas_;
  std::function<void(ASTContext&)> read_;
};

std::vector<Remark> parseWith(Command& command, bool trustsLoopPragmas, code::Module& module,
                              std::set<std::string>& consulted) {
  UnitOptions options;
  options.file = command.file;
  const std::string path = command.path.starts_with('-') ? "./" + command.path : command.path;
  std::map<std::string, std::string> shown{{path, command.file}};
  options.displayName = [&](const std::string& name) {
    const auto [known, isNew] = shown.try_emplace(name);
    if (isNew) known->second = displayPath(command.directory, name);
    return known->second;
  };
  const auto files = llvm::makeIntrusiveRefCnt<SourceFiles>(consulted);
  const std::error_code fault =
      command.directory.empty() ? std::error_code() : files->setCurrentWorkingDirectory(command.directory);
  if (const auto refusal = fault ? fault.message() : refusalOf(*files, path))
    return {{{command.file}, "input", "cannot read the file: " + *refusal, {}, {}}};

  // -Wno-everything also admits old-style C. __NO_CTYPE keeps glibc's isdigit and the like as calls.
  std::vector<const char*> arguments{
      "clang", "-fsyntax-only", "-resource-dir", clangResourceDirectory, "-D__TICKBOUND__", "-D__NO_CTYPE"};
  const Arguments macros = macroFlags(command);
  for (const std::string& flag : llvm::concat<const std::string>(macros, command.flags))
    arguments.push_back(flag.c_str());
  if (!macros.empty() && !llvm::is_contained(command.flags, "-nostdinc"))
    arguments.insert(arguments.end(), {"-isystem", overridingHeaders});
  arguments.insert(arguments.end(), {"-idirafter", ownHeaders, "-Wno-everything", "-U_FORTIFY_SOURCE",
                                     "-fno-spell-checking", "-fno-caret-diagnostics", "-xc", path.c_str()});
  ErrorCollector collector(options);
  CreateInvocationOptions setup;
  setup.VFS = files;
  setup.Diags = CompilerInstance::createDiagnostics(llvm::makeIntrusiveRefCnt<DiagnosticOptions>().get(),
                                                    &collector, false);
  std::shared_ptr<CompilerInvocation> invocation = createInvocation(arguments, setup);
  if (invocation == nullptr || !collector.errors.empty()) return std::move(collector.errors);
  invocation->getFrontendOpts().DisableFree = false;

  CompilerInstance compiler;
  compiler.setInvocation(std::move(invocation));
  compiler.createDiagnostics(&collector, false);
  compiler.createFileManager(files);
  ReadAction action(command, options, trustsLoopPragmas,
                    [&](ASTContext& context) { collector.errors = readUnit(context, options, module); });
  compiler.ExecuteAction(action);
  return std::move(collector.errors);
}

/// Whether an error is Clang's refusal of this machine flag, which another compiler took.
bool refuses(const Remark& error, llvm::StringRef flag) {
  if (error.kind != "input" || !flag.starts_with("-m") || llvm::is_contained({"-m16", "-m32", "-m64"}, flag))
    return false;
  const auto [name, value] = flag.split('=');
  const llvm::StringRef message = error.message;
  return message.contains(name) || (!value.empty() && message.contains("'" + value.str() + "'"));
}

} // namespace

code::ParsedFile parseFile(const Command& command, bool trustsLoopPragmas, std::set<std::string>& consulted) {
  const auto attempt = [&](Command tried) {
    code::ParsedFile parsed;
    parsed.errors = parseWith(tried, trustsLoopPragmas, parsed.module, consulted);
    parsed.warnings = std::move(tried.doubts);
    return parsed;
  };
  code::ParsedFile parsed = attempt(command);
  Command plainer = command;
  for (;;) {
    const auto refused = std::ranges::find_if(plainer.flags, [&](const std::string& flag) {
      return llvm::any_of(parsed.errors, [&](const Remark& error) { return refuses(error, flag); });
    });
    if (refused == plainer.flags.end()) break;
    if (!onlyTunes(*refused))
      plainer.doubt("Clang refuses the flag `" + *refused +
                    "`, which is taken to change no type and no macro");
    plainer.flags.erase(refused);
    parsed = attempt(plainer);
  }
  if (!parsed.module.units.empty() || plainer.macros.empty()) return parsed;
  // The code may use what only its own compiler has, where the macros say that it is there.
  plainer.macros.clear();
  plainer.guessesVersion = false;
  plainer.doubt("`" + command.file +
                "` parses only with Clang's own macros, which are taken to choose the same code");
  code::ParsedFile again = attempt(plainer);
  return again.module.units.empty() ? parsed : again;
}

} // namespace tickbound::frontend
