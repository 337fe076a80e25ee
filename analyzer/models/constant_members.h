#pragma once

#include "analyzer/ir/code/code.h"

namespace tickbound::models {

/// A driver keeps a pointer to its configuration in a member, which is set once and read far from there. If
/// the runs from `entries` store one constant struct in all members that point to its type, their loads
/// become that struct's address or null, under the assumption `constant-member`. Statics must be surveyed.
void resolveConstantMembers(code::Module& module, const std::vector<code::FunctionId>& entries);

} // namespace tickbound::models
