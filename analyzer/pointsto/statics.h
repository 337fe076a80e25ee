#pragma once

#include "analyzer/ir/code/code.h"

namespace tickbound::pointsto {

/// Fills `Module::watched` with the static objects of that name.
void watchVariable(code::Module& module, const std::string& name, std::vector<Remark>& errors);

/// Finds which static objects are written, which can be reached through pointers, and which functions may run
/// without a call that shows.
void surveyStatics(code::Module& module);

} // namespace tickbound::pointsto
