#pragma once

#include "analyzer/frontend/link/link.h"

namespace tickbound::models {

/// Warns of each function that is declared like an allocator and is called, but costs no heap. Known calls
/// must be expanded.
void suggestAllocators(const code::Module& module, const frontend::Configurations& configurations,
                       std::vector<Remark>& warnings);

} // namespace tickbound::models
