#pragma once

#include "analyzer/support/text.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>

namespace tickbound::frontend {

/// The decoded text of a settings file. A device, which may never end, is refused.
inline llvm::ErrorOr<std::string> readText(const std::string& path) {
  if (llvm::sys::fs::get_file_type(path) == llvm::sys::fs::file_type::character_file && path != "/dev/null")
    return std::make_error_code(std::errc::not_supported);
  const auto file = llvm::MemoryBuffer::getFile(path);
  if (!file) return file.getError();
  return decodeText((*file)->getBuffer());
}

} // namespace tickbound::frontend
