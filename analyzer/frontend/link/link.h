#pragma once

#include "analyzer/frontend/code/code.h"
#include "analyzer/frontend/settings/configuration.h"
#include "analyzer/frontend/settings/stack_usage.h"

// The steps that make one program of the units, in the order in which they run.
namespace tickbound {

/// Sets `Function::candidates`, and makes all units use one object for each external variable.
void resolveNames(code::Module& module);

/// Replaces indirect calls whose targets the configuration lists by a choice of direct ones.
void applyConfiguredTargets(code::Module& module, const Configurations& configurations,
                            std::vector<Remark>& errors);

/// Replaces calls of the C library, of allocators and of the names that tickbound knows by their effects,
/// and adds the configured costs.
void expandKnownCalls(code::Module& module, const Configurations& configurations,
                      std::vector<Remark>& errors);

/// Adds to each variable whose bits are used up one by one a counter of those that are left.
void addBitCounters(code::Module& module);

/// Makes each function take its frame from the stack.
void addStackFrames(code::Module& module, const std::vector<StackUsage>& usage);

/// Fills `Module::watched` with the static objects of that name.
void watchVariable(code::Module& module, const std::string& name, std::vector<Remark>& errors);

/// Finds which static objects are written, which can be reached through pointers, and which functions may run
/// without a call that shows.
void surveyStatics(code::Module& module);

} // namespace tickbound
