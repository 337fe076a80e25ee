#pragma once

#include "analyzer/frontend/clang/commands.h"
#include "analyzer/frontend/code/parsed_file.h"

namespace tickbound {

code::ParsedFile parseFile(const Command& command, bool trustsLoopPragmas);

} // namespace tickbound
