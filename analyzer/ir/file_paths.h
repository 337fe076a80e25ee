#pragma once

#include <algorithm>
#include <filesystem>
#include <vector>

// For telling which source file a compiler's output speaks of.
namespace tickbound::inline ir {

inline std::filesystem::path absolutePath(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::absolute(path, ignored).lexically_normal();
}

/// How many folders and names two paths share at their ends.
inline std::size_t sharedEnd(const std::filesystem::path& first, const std::filesystem::path& second) {
  const std::vector<std::filesystem::path> a(first.begin(), first.end());
  const std::vector<std::filesystem::path> b(second.begin(), second.end());
  return static_cast<std::size_t>(std::mismatch(a.rbegin(), a.rend(), b.rbegin(), b.rend()).first -
                                  a.rbegin());
}

} // namespace tickbound::inline ir
