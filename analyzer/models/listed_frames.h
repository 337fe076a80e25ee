#pragma once

#include "analyzer/frontend/settings/stack_usage.h"
#include "analyzer/ir/code/code.h"

namespace tickbound::models {

using UsageLines = std::vector<const frontend::StackUsage*>;

/// Which lines of -fstack-usage belong to which function. Where that is in doubt, a function gets all that
/// may be its own.
class ListedFrames {
public:
  ListedFrames(const code::Module& module, const std::vector<frontend::StackUsage>& usage);

  [[nodiscard]] const UsageLines& ofFunction(code::FunctionId id) const { return ofFunction_[id]; }
  /// All that the compiler wrote for it.
  [[nodiscard]] const UsageLines& ofUnit(code::UnitId id) const { return ofUnit_[id]; }
  /// Those of them that name no function of the input.
  [[nodiscard]] const UsageLines& unclaimedIn(code::UnitId id) const { return unclaimed_[id]; }

private:
  std::vector<UsageLines> ofFunction_, ofUnit_, unclaimed_;
};

} // namespace tickbound::models
