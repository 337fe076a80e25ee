#pragma once

#include "analyzer/ir/code/code.h"

namespace tickbound::inline ir::code {

/// What came of one source file. Its module has one unit, or none if the file did not parse.
struct ParsedFile {
  Module module;
  std::vector<Remark> errors, warnings;
};

/// For another process of the same build.
std::string encoded(const ParsedFile& file);
ParsedFile decodedFile(std::string_view bytes);

/// Renumbers what `part` holds, and puts it behind what `whole` does. Neither may be linked yet.
void append(Module part, Module& whole);

} // namespace tickbound::inline ir::code
