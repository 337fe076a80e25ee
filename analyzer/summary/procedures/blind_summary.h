#pragma once

#include "analyzer/summary/procedures/component.h"

namespace tickbound {

/// A summary that fits every member of a component, from what they can write and charge at all.
/// `mayRelease` says whether one of their own actions can lower the cost.
Summary blindSummary(const Program& program, const ComponentRequest& request, bool mayRelease);

} // namespace tickbound
