#pragma once

#include "bounds/results/function_index.h"

namespace tickbound::checks {

/// For each new function whose worst case may have risen, the old one; null for one that was added.
using Predecessors = std::map<const results::Function*, const results::Function*>;

/// The chain of parts that made one of those rise: at each level the dearest whose share is new, and on into
/// callees that rose too. Where no share is new, as when an amortisation is lost, those of the leading term.
std::vector<results::Part> blame(const results::Function& function, const Predecessors& risen,
                                 const results::FunctionIndex& index);

} // namespace tickbound::checks
