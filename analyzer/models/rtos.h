#pragma once

#include "analyzer/frontend/settings/configuration.h"
#include "analyzer/ir/code/code.h"
#include "analyzer/ir/flow_graph.h"

// What the calls of FreeRTOS and Zephyr say.
namespace tickbound::models {

struct CreatedTask {
  SourcePlace place;
  /// None if the kernel starts it from a table.
  std::optional<code::FunctionId> creator;
  /// The definitions that it may run; none if they are not in sight.
  std::vector<code::FunctionId> entries;
  std::optional<Rational> stackBytes;
};

/// The definitions whose address is used other than to call them at once.
std::set<code::FunctionId> functionsWithAddress(const code::Module& module);

/// Names must be resolved.
std::vector<CreatedTask> createdTasks(const code::Module& module);

struct StartedTasks {
  std::vector<code::FunctionId> functions;
  /// The functions that unknown code can reach only by running one of those.
  std::set<FunctionIdentity> exposedAsTasks;
};

/// The stated tasks, and those that code which `entries` may reach creates.
StartedTasks tasksStartedFrom(const code::Module& module, std::vector<code::FunctionId> entries,
                              const std::vector<StatedTask>& stated);

/// The kernels' own allocators, as entries of a configuration with no place.
const std::vector<frontend::Configuration::Allocator>& kernelAllocators();

} // namespace tickbound::models
