#pragma once

#include "analyzer/binary/executable.h"
#include "stack/source_facts.h"

namespace tickbound::stack {

/// Functions of the source, each with what the debugging information says of it.
using Matches = std::set<std::pair<FunctionIdentity, binary::Origin>>;

/// Throws InputError if a source has changed since the program was built. A file's checksum decides where
/// the compiler has recorded one. Otherwise the file must be older, and have its functions on the same lines.
void refuseIfStale(const binary::Executable& program, const SourceFacts& source, const Matches& matches);

} // namespace tickbound::stack
