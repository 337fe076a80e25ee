#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/StringRef.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>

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

/// The decoded text of a settings file. A device, which may never end, is refused.
inline llvm::ErrorOr<std::string> readText(const std::string& path) {
  if (llvm::sys::fs::get_file_type(path) == llvm::sys::fs::file_type::character_file && path != "/dev/null")
    return std::make_error_code(std::errc::not_supported);
  const auto file = llvm::MemoryBuffer::getFile(path);
  if (!file) return file.getError();
  return decodeText((*file)->getBuffer());
}

} // namespace tickbound
