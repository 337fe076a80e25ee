#pragma once

#include "analyzer/frontend/commands/commands.h"
#include "analyzer/ir/code/parsed_file.h"

namespace tickbound::frontend {

/// Fills `consulted` as `ParseJob::run` says.
code::ParsedFile parseFile(const Command& command, bool trustsLoopPragmas, std::set<std::string>& consulted);

} // namespace tickbound::frontend
