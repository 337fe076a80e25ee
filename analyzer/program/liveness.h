#pragma once

#include "analyzer/program/program.h"

namespace tickbound {

/// The variables that an action reads itself, leaving out what a callee reads.
SymbolSet readBy(const Action& action);
/// Likewise, those that it writes.
std::vector<VariableId> writtenBy(const Action& action);
bool writes(const Action& action, VariableId variable);

/// For each node, the locals whose values may yet be read.
std::vector<SymbolSet> liveLocals(const Program& program, const Procedure& procedure);
/// Those of some nodes together.
SymbolSet localsLiveAt(const Program& program, const Procedure& procedure, const std::set<NodeId>& nodes);
/// For each node, whether one variable may yet be read by the procedure's own edges.
std::vector<bool> whereLive(const Procedure& procedure, VariableId variable);

} // namespace tickbound
