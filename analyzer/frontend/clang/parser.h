#pragma once

#include "analyzer/frontend/clang/commands.h"
#include "analyzer/frontend/code/code.h"

namespace tickbound {

/// Parses a file and adds it to the module as a unit. One that does not parse adds only to `errors`.
void parseFile(const Command& command, bool trustsLoopPragmas, code::Module& module,
               std::vector<Remark>& errors);

} // namespace tickbound
