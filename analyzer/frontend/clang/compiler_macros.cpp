#include "analyzer/frontend/clang/compiler_macros.h"

#include <clang/Lex/Preprocessor.h>

namespace tickbound::frontend {

using namespace clang;

namespace {

constexpr std::string_view prefix = "__tickbound_own_";

std::string nameOf(const std::string& macro) { return macro.substr(0, macro.find_first_of("(=")); }

/// Whether the build's own -D or -U has the last word on it.
bool isOnCommandLine(const Command& command, const std::string& name) {
  for (std::size_t index = 0; index + 1 < command.flags.size(); ++index)
    if ((command.flags[index] == "-D" || command.flags[index] == "-U") &&
        nameOf(command.flags[index + 1]) == name)
      return true;
  return false;
}

class MacroExchange : public PPCallbacks {
public:
  MacroExchange(Preprocessor& preprocessor, const Command& command, bool& usesVersion)
      : preprocessor_(preprocessor), command_(command), usesVersion_(usesVersion) {}

  void FileChanged(SourceLocation location, FileChangeReason /*reason*/, SrcMgr::CharacteristicKind kind,
                   FileID /*previous*/) override {
    const SourceManager& sources = preprocessor_.getSourceManager();
    // The main file is entered before the command line's macros are read.
    if (!preprocessor_.isMacroDefined(prefix) || !sources.getFileEntryRefForID(sources.getFileID(location)))
      return;
    if (others_.empty()) collect();
    if (std::exchange(isInOwnFile_, kind == SrcMgr::C_User) == (kind == SrcMgr::C_User)) return;
    for (auto& [name, other] : others_) {
      MacroInfo* next = std::exchange(other, preprocessor_.getMacroInfo(name));
      if (next != nullptr)
        preprocessor_.appendDefMacroDirective(name, next, location);
      else if (other != nullptr)
        preprocessor_.appendMacroDirective(name, new (preprocessor_.getPreprocessorAllocator())
                                                     UndefMacroDirective(location));
    }
  }

  void MacroExpands(const Token& name, const MacroDefinition& /*definition*/, SourceRange /*range*/,
                    const MacroArgs* /*arguments*/) override {
    usesVersion_ |= isInOwnFile_ && name.getIdentifierInfo()->getName() == "__GNUC__";
  }

private:
  void collect() {
    for (const auto& [macro, value] : command_.macros)
      if (const std::string name = nameOf(macro); !isOnCommandLine(command_, name))
        others_.emplace_back(
            preprocessor_.getIdentifierInfo(name),
            preprocessor_.getMacroInfo(preprocessor_.getIdentifierInfo(std::string(prefix) + name)));
  }

  Preprocessor& preprocessor_;
  const Command& command_;
  bool& usesVersion_;
  /// Each macro with the definition that is not in force.
  std::vector<std::pair<IdentifierInfo*, MacroInfo*>> others_;
  bool isInOwnFile_ = false;
};

} // namespace

Arguments macroFlags(const Command& command) {
  Arguments flags;
  for (const auto& [macro, value] : command.macros)
    if (value) flags.push_back("-D" + std::string(prefix) + macro + "=" + *value);
  if (!command.macros.empty()) flags.push_back("-D" + std::string(prefix));
  return flags;
}

void exchangeMacros(Preprocessor& preprocessor, const Command& command, bool& usesVersion) {
  if (!command.macros.empty())
    preprocessor.addPPCallbacks(std::make_unique<MacroExchange>(preprocessor, command, usesVersion));
}

} // namespace tickbound::frontend
