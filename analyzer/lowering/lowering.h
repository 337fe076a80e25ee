#pragma once

#include "analyzer/frontend/settings/configuration.h"
#include "analyzer/ir/code/code.h"

namespace tickbound::lowering {

/// Reduces a linked module to a program over integers.
Program lower(const code::Module& module, const frontend::Configurations& configurations,
              std::vector<Remark>& errors);

} // namespace tickbound::lowering
