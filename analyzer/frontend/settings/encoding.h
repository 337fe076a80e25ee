#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/StringRef.h>
#include <llvm/Support/ConvertUTF.h>

#include <optional>

namespace tickbound {

/// The text in UTF-8, if it begins with the byte order mark of UTF-16.
inline std::optional<std::string> decodeUtf16(llvm::StringRef bytes) {
  const llvm::ArrayRef<char> units(bytes.data(), bytes.size());
  std::string text;
  if (bytes.size() % 2 != 0 || !llvm::hasUTF16ByteOrderMark(units) ||
      !llvm::convertUTF16ToUTF8String(units, text))
    return std::nullopt;
  return text;
}

/// The text in UTF-8 with no byte order mark.
inline std::string decodeText(llvm::StringRef bytes) {
  bytes.consume_front("\xEF\xBB\xBF");
  return decodeUtf16(bytes).value_or(bytes.str());
}

} // namespace tickbound
