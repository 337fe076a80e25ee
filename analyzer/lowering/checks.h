#pragma once

#include "analyzer/frontend/settings/configuration.h"
#include "analyzer/ir/code/code.h"
#include "analyzer/models/models.h"

namespace tickbound::lowering {

using CheckId = std::uint32_t;

/// A place about which the source asks a question.
struct Check {
  enum class Kind : std::uint8_t { Assertion, Hull };
  Kind kind = Kind::Assertion;
  SourcePlace place;
  /// The first of the copies of the function that holds it.
  code::FunctionId function = 0;
  /// For a hull, what is measured.
  std::string expression;
};

/// A program's checks, and its code free of what only helps to bound it, so that it can be run.
struct CheckedCode {
  std::vector<Check> checks;
  code::Module module;
};

/// A check is marked as a metric of its own: the `text` of its `Assert` or `Tick`. In the program over
/// integers, an assertion ticks in that metric as it fails, and a hull ticks its value.
std::string markOf(CheckId check);
std::optional<CheckId> checkMarkedBy(std::string_view metric);

/// The origin of the unknown value that stands for `tickbound_cost()`.
constexpr std::string_view runningCostOrigin = "the running cost";

/// Marks the checks of a module whose names are resolved and whose known calls are not yet expanded.
/// The other arguments say how the copy's are.
CheckedCode markChecks(code::Module& module, const frontend::Configurations& configurations,
                       models::LibraryBytes bytes = models::LibraryBytes::Ignored,
                       models::Allocators allocators = models::Allocators::Configured);

} // namespace tickbound::lowering
