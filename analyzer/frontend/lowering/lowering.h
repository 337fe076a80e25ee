#pragma once

#include "analyzer/frontend/code/code.h"
#include "analyzer/frontend/settings/configuration.h"

namespace tickbound {

/// Reduces a linked module to a program over integers.
Program lower(const code::Module& module, const Configurations& configurations, std::vector<Remark>& errors);

} // namespace tickbound
