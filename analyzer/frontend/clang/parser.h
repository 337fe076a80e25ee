#pragma once

#include "analyzer/frontend/commands/commands.h"
#include "analyzer/ir/code/parsed_file.h"

namespace tickbound::frontend {

code::ParsedFile parseFile(const Command& command, bool trustsLoopPragmas);

} // namespace tickbound::frontend
