#pragma once

#include <llvm/Support/VirtualFileSystem.h>

#include <optional>

namespace clang {
class Preprocessor;
class Token;
} // namespace clang

// Input far beyond real code is refused before Clang spends minutes or gigabytes on it. docs/usage.md lists
// the limits.
namespace tickbound::frontend {

/// Why a file, a header included, is not to be opened.
std::error_code faultOf(const llvm::vfs::Status& file);

/// Why a file cannot be C source.
std::optional<std::string> refusalOf(llvm::vfs::FileSystem& files, const std::string& path);

/// Sees each token on its way to the parser. At a limit it reports an error and ends the input.
class TokenLimits {
public:
  explicit TokenLimits(clang::Preprocessor& preprocessor) : preprocessor_(&preprocessor) {}

  void watch(const clang::Token& token);

private:
  void refuse(const clang::Token& token, const std::string& message);

  clang::Preprocessor* preprocessor_;
  std::size_t inFile_ = 0;
  std::size_t inExpression_ = 0;
  bool hasRefused_ = false;
};

} // namespace tickbound::frontend
