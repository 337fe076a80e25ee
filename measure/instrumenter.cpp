#include "measure/instrumenter.h"

#include "analyzer/support/input_error.h"
#include "measure/probes.h"
#include "runtime_text.h"

#include <filesystem>

#include <clang/AST/Attr.h>
#include <clang/Frontend/ASTUnit.h>
#include <clang/Tooling/Tooling.h>
#include <fmt/format.h>
#include <llvm/Support/Regex.h>

namespace tickbound::measure {

using namespace clang;

namespace {

/// A file as Clang reads it. GCC's headers draw errors that do not matter, so it goes on past all of them.
class Parse : DiagnosticConsumer {
public:
  Parse(const std::string& text, std::vector<std::string> flags) {
    flags.insert(flags.end(), {"-undef", "-Wno-everything", "-ferror-limit=0", "-fno-spell-checking",
                               "-fno-caret-diagnostics", "-D_Float32=float", "-D_Float64=double",
                               "-D_Float32x=double", "-D_Float64x=long double", "-D_Float128=long double"});
    unit_ = tooling::buildASTFromCodeWithArgs(text, flags, "preprocessed.c", "clang",
                                              std::make_shared<PCHContainerOperations>(),
                                              tooling::getClangStripDependencyFileAdjuster(), {}, this);
    if (unit_ == nullptr)
      throw InputError("Clang cannot read it" + (errors_.empty() ? "" : ": " + errors_.begin()->second));
  }

  [[nodiscard]] ASTContext& context() const { return unit_->getASTContext(); }
  [[nodiscard]] const SourceManager& sources() const { return unit_->getSourceManager(); }
  [[nodiscard]] unsigned offsetOf(SourceLocation place) const {
    return sources().getFileOffset(sources().getExpansionLoc(place));
  }

  [[nodiscard]] SourcePlace placeOf(const Decl& declaration) const {
    const PresumedLoc place = sources().getPresumedLoc(declaration.getLocation());
    return {place.getFilename(), place.getLine()};
  }

  /// The first error from one place to the other.
  [[nodiscard]] std::optional<std::string> errorIn(SourceLocation first, SourceLocation last) const {
    const auto found = errors_.lower_bound(offsetOf(first));
    return found != errors_.end() && found->first <= offsetOf(last) ? std::optional(found->second)
                                                                    : std::nullopt;
  }

  /// The program's own declarations at file scope.
  [[nodiscard]] std::vector<const Decl*> declarations() const {
    std::vector<const Decl*> own;
    for (const Decl* declaration : context().getTranslationUnitDecl()->decls())
      if (!declaration->isImplicit() && !sources().isInSystemHeader(declaration->getLocation()))
        own.push_back(declaration);
    return own;
  }

private:
  void HandleDiagnostic(DiagnosticsEngine::Level level, const Diagnostic& diagnostic) override {
    if (level < DiagnosticsEngine::Error) return;
    llvm::SmallString<128> message;
    diagnostic.FormatDiagnostic(message);
    const SourceManager* sources =
        diagnostic.getLocation().isValid() ? &diagnostic.getSourceManager() : nullptr;
    errors_.emplace(
        sources != nullptr ? sources->getFileOffset(sources->getExpansionLoc(diagnostic.getLocation())) : 0,
        message.str());
  }

  /// By offset.
  std::map<unsigned, std::string> errors_;
  std::unique_ptr<ASTUnit> unit_;
};

/// Null unless the declaration defines a function that can hold probes.
const CompoundStmt* bodyOf(const Decl& declaration) {
  const auto* function = dyn_cast<FunctionDecl>(&declaration);
  if (function == nullptr || !function->doesThisDeclarationHaveABody() || function->hasAttr<NakedAttr>())
    return nullptr;
  return dyn_cast_or_null<CompoundStmt>(function->getBody());
}

/// A probe may not come between such a pragma and its loop.
std::string withoutLoopHints(const std::string& text) {
  const llvm::Regex hint("^ *# *pragma +(GCC +(unroll|ivdep|novector)|clang +loop|unroll|nounroll)");
  std::string kept;
  for (const llvm::StringRef line : llvm::split(text, '\n'))
    kept += (line.contains("pragma") && hint.match(line) ? "" : line.str()) + "\n";
  return kept;
}

std::string runtimeFor(const Plan& plan) {
  std::string path;
  for (const unsigned char byte : std::filesystem::absolute(plan.recordsPath()).string())
    path += fmt::format("\\{:03o}", byte);
  return fmt::format("# 1 \"<tickbound runtime>\"\n{}"
                     "static const char tickbound_records_path[] = \"{}\";\n"
                     "static const tickbound_word tickbound_stamp = {}LL;\n"
                     "enum {{ tickbound_function_count = {}, tickbound_unknown_count = {}, "
                     "tickbound_turn_cost = {:d} }};\n{}{}{}",
                     runtimeTypes, path, plan.stamp(), plan.report().functions.size(), plan.unknowns().size(),
                     plan.metric().countsIterations(), runtimeCore,
                     plan.metric().kind == Metric::Kind::Heap ? runtimeHeap : "",
                     plan.metric().kind == Metric::Kind::Work ? runtimeWork + libraryProbes() : "");
}

/// Parses twice. The first time finds the report's functions, and gives each a block that tries its inputs;
/// the second tells which of those can be named there, and what reading them takes.
class Instrumenter {
public:
  Instrumenter(const Plan& plan, std::vector<Remark>& warnings) : plan_(plan), warnings_(warnings) {}

  std::string withTrials(const Parse& parse, const std::string& text) {
    std::string result;
    std::size_t copied = 0;
    for (const Decl* declaration : parse.declarations()) {
      const CompoundStmt* body = bodyOf(*declaration);
      if (body == nullptr) continue;
      const auto& function = cast<FunctionDecl>(*declaration);
      if (const auto error = errorIn(parse, function)) {
        warn(parse, function,
             "is not measured, since Clang cannot read it as this compiler's headers have it: " + *error);
        continue;
      }
      const std::size_t open = parse.offsetOf(body->getLBracLoc());
      const std::size_t close = parse.offsetOf(body->getRBracLoc());
      result += text.substr(copied, open - copied) + "{{";
      Trials& trials = trials_[result.size() - 2];
      trials.function = match(parse, function);
      for (std::size_t index = 0; trials.function && index < recordedInputs(reported(trials)); ++index) {
        trials.inputs[result.size()] = index;
        result += "{" + trialOf(reported(trials).inputs[index]) + "}";
      }
      result += "}" + text.substr(open, close - open) + "}";
      copied = close;
    }
    return result + text.substr(copied);
  }

  std::string withProbes(const Parse& parse) {
    ASTContext& context = parse.context();
    Rewriter rewriter(context.getSourceManager(), context.getLangOpts());
    const Workpiece file{plan_, context, rewriter};
    for (const Decl* declaration : parse.declarations()) {
      if (const auto* variable = dyn_cast<VarDecl>(declaration); variable != nullptr && variable->hasInit())
        redirectAllocators(file, *variable->getInit());
      const CompoundStmt* body = bodyOf(*declaration);
      if (const auto trials =
              body != nullptr ? trials_.find(parse.offsetOf(body->getLBracLoc())) : trials_.end();
          trials != trials_.end())
        addProbes(parse, file, cast<FunctionDecl>(*declaration), trials->second);
    }
    const RewriteBuffer& buffer = rewriter.getEditBuffer(parse.sources().getMainFileID());
    return {buffer.begin(), buffer.end()};
  }

private:
  struct Trials {
    /// Its index in the report.
    std::optional<std::size_t> function;
    /// The indices of inputs, by the offsets of their blocks.
    std::map<std::size_t, std::size_t> inputs;
  };

  [[nodiscard]] const results::Function& reported(const Trials& trials) const {
    return plan_.report().functions[*trials.function];
  }

  void warn(const Parse& parse, const FunctionDecl& function, const std::string& problem,
            const std::string& help = {}) {
    warnings_.push_back(
        {parse.placeOf(function), "measure", "`" + function.getNameAsString() + "` " + problem, help, {}});
  }

  static std::optional<std::string> errorIn(const Parse& parse, const FunctionDecl& function) {
    if (auto error = parse.errorIn(function.getLocation(), function.getEndLoc())) return error;
    bool isFaulty = function.isInvalidDecl();
    forEachNode(*function.getBody(), [&](const Stmt& node) { isFaulty |= isa<RecoveryExpr>(node); });
    return isFaulty ? std::optional("it uses a declaration that has an error") : std::nullopt;
  }

  std::optional<std::size_t> match(const Parse& parse, const FunctionDecl& function) {
    const SourcePlace place = parse.placeOf(function);
    const auto index = plan_.functionAt(function.getNameAsString(), std::filesystem::absolute(place.file));
    if (!index || plan_.report().functions[*index].place.line == place.line) return index;
    warn(parse, function,
         "is not measured, since the report has it at " +
             results::toString(plan_.report().functions[*index].place),
         "analyse these sources again, with the flags of this build");
    return std::nullopt;
  }

  [[nodiscard]] std::string readings(const Parse& parse, const Workpiece& file, const CompoundStmt& block,
                                     const Trials& trials) const {
    std::string text;
    for (const Stmt* statement : block.body()) {
      const auto* trial = dyn_cast<CompoundStmt>(statement);
      const auto input = trials.inputs.find(parse.offsetOf(statement->getBeginLoc()));
      if (trial == nullptr || input == trials.inputs.end() || trial->size() != 1 ||
          !isa<Expr>(trial->body_front()) || parse.errorIn(trial->getBeginLoc(), trial->getEndLoc()))
        continue;
      text += readingOf(file, cast<Expr>(*trial->body_front()), reported(trials).inputs[input->second],
                        input->second)
                  .value_or("");
    }
    return text;
  }

  void addProbes(const Parse& parse, const Workpiece& file, const FunctionDecl& function,
                 const Trials& trials) {
    const CompoundStmt& outer = *bodyOf(function);
    if (outer.size() != 2)
      throw InputError("an input of `" + function.getNameAsString() + "` is not a C expression");
    const auto& block = cast<CompoundStmt>(*outer.body_front());
    const BodyShape body =
        addBodyProbes(file, *outer.body_back(), trials.function ? &reported(trials) : nullptr);
    redirectAllocators(file, *outer.body_back());
    std::vector<int> indices;
    if (trials.function)
      for (const results::Unknown& unknown : recordedUnknowns(reported(trials)))
        indices.push_back(unknown.kind == "activations" ? -1 : static_cast<int>(plan_.indexOf(unknown)));
    const std::size_t inputs = trials.inputs.size() + indices.size();
    const std::string fields = fmt::format(
        "{}, {}, {}, {}, {}, {}, {:d}, {:d}, {:d}, {:d}",
        trials.function ? std::to_string(*trials.function) : "-1", inputs, indices.size(), body.turns.size(),
        body.labels, body.slack, plan_.hasFunctionNamed(function.getNameAsString()),
        trials.function && function.isMain() && plan_.report().entry == "main", body.mayRecur, body.isBlind);
    llvm::append_range(indices, body.turns);
    llvm::append_range(indices, unknownsIn(file, function.getLocation(), "callee"));
    std::string prologue =
        shapeDeclaration(plan_, "tickbound_shape", fields, indices) +
        "struct tickbound_frame *tickbound_frame __attribute__((cleanup(tickbound_leave))) = ";
    const std::string reads = readings(parse, file, block, trials);
    prologue +=
        reads.empty()
            ? "tickbound_enter(&tickbound_shape, 0, 0);"
            : fmt::format(
                  "({{ struct tickbound_reading tickbound_reading; tickbound_word tickbound_inputs[{}] = "
                  "{{0}}; "
                  "tickbound_start_reading(&tickbound_reading, &tickbound_shape); {} "
                  "tickbound_enter(&tickbound_shape, tickbound_reading.known, tickbound_inputs); }});",
                  inputs, reads);
    if (body.isDoubtful) prologue += " tickbound_doubt();";
    file.rewriter.ReplaceText(block.getLBracLoc(),
                              parse.offsetOf(block.getRBracLoc()) - parse.offsetOf(block.getLBracLoc()) + 1,
                              prologue);
  }

  const Plan& plan_;
  std::vector<Remark>& warnings_;
  /// By the offset of the function's body.
  std::map<std::size_t, Trials> trials_;
};

} // namespace

std::string instrumented(const Plan& plan, const std::string& preprocessed,
                         const std::vector<std::string>& dialect, std::vector<Remark>& warnings) {
  Instrumenter instrumenter(plan, warnings);
  const std::string text = withoutLoopHints(preprocessed);
  const std::string tried = instrumenter.withTrials(Parse(text, dialect), text);
  // GCC takes the file's name from its first line.
  return text.substr(0, text.find('\n') + 1) + runtimeFor(plan) +
         instrumenter.withProbes(Parse(tried, dialect));
}

} // namespace tickbound::measure
