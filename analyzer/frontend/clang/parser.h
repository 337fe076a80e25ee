#pragma once

#include "analyzer/frontend/code/parsed_file.h"
#include "analyzer/frontend/commands/commands.h"

namespace tickbound {

code::ParsedFile parseFile(const Command& command, bool trustsLoopPragmas);

} // namespace tickbound
