#include "analyzer/frontend/clang/source_limits.h"

#include <clang/Lex/Preprocessor.h>

namespace tickbound::frontend {
namespace {

/// Some ten times what the largest amalgamated libraries need.
constexpr std::uint64_t largestFile = std::uint64_t{64} << 20U;
constexpr std::size_t mostTokens = 10'000'000;
/// Between two of `;`, `,`, `{` and `}`.
constexpr std::size_t mostTokensInExpression = 20'000;
/// A zero byte among so many marks a binary file.
constexpr std::size_t bytesProbed = 1024;

} // namespace

std::error_code faultOf(const llvm::vfs::Status& file) {
  using llvm::sys::fs::file_type;
  if (file.getSize() > largestFile) return std::make_error_code(std::errc::file_too_large);
  // A device may never end.
  const bool isDevice =
      llvm::is_contained({file_type::character_file, file_type::block_file}, file.getType());
  return isDevice && file.getName() != "/dev/null" ? std::make_error_code(std::errc::not_supported)
                                                   : std::error_code();
}

std::optional<std::string> refusalOf(llvm::vfs::FileSystem& files, const std::string& path) {
  const auto status = files.status(path);
  if (!status) return status.getError().message();
  if (status->isDirectory()) return std::make_error_code(std::errc::is_a_directory).message();
  if (const std::error_code fault = faultOf(*status))
    return fault == std::errc::file_too_large ? "it is larger than 64 MiB" : "it is a device";
  if (!status->isRegularFile()) return std::nullopt;
  const auto text = files.getBufferForFile(path);
  if (!text) return text.getError().message();
  if ((*text)->getBuffer().take_front(bytesProbed).contains('\0'))
    return "it is binary, or UTF-16 without a byte order mark";
  return std::nullopt;
}

void TokenLimits::watch(const clang::Token& token) {
  using namespace clang::tok;
  inExpression_ =
      token.isOneOf(semi, comma, l_brace, r_brace) || token.is(string_literal) ? 0 : inExpression_ + 1;
  if (inExpression_ > mostTokensInExpression) refuse(token, "this expression has more than 20,000 tokens");
  if (++inFile_ > mostTokens)
    refuse(token, "the file has more than 10 million tokens, with its headers and macros");
  // The parser goes on after a fatal error, and has no way to be stopped from outside.
  if (hasRefused_) const_cast<clang::Token&>(token).setKind(eof);
}

void TokenLimits::refuse(const clang::Token& token, const std::string& message) {
  if (std::exchange(hasRefused_, true)) return;
  clang::DiagnosticsEngine& diagnostics = preprocessor_->getDiagnostics();
  diagnostics.Report(token.getLocation(), diagnostics.getCustomDiagID(clang::DiagnosticsEngine::Fatal, "%0"))
      << message;
}

} // namespace tickbound::frontend
