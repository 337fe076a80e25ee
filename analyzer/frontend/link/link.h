#pragma once

#include "analyzer/frontend/settings/configuration.h"
#include "analyzer/ir/code/code.h"

// The steps that make one program of the units, in the order in which they run.
namespace tickbound::frontend {

/// Sets `Function::candidates`, and makes all units use one object for each external variable.
void resolveNames(code::Module& module);

/// Replaces indirect calls whose targets the configuration lists by a choice of direct ones.
void applyConfiguredTargets(code::Module& module, const Configurations& configurations,
                            std::vector<Remark>& errors);

} // namespace tickbound::frontend
