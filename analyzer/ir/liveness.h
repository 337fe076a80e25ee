#pragma once

#include "analyzer/ir/program.h"

#include <algorithm>

namespace tickbound::inline ir {

/// The variables that an action reads itself, leaving out what a callee reads.
SymbolSet readBy(const Action& action);
/// Likewise, those that it writes.
SmallVector<VariableId, 2> writtenBy(const Action& action);

bool writesAny(const Action& action, const auto& isWanted) {
  if (const auto* assign = std::get_if<action::Assign>(&action)) return isWanted(assign->target);
  if (const auto* havoc = std::get_if<action::Havoc>(&action)) return isWanted(havoc->target);
  const auto* call = std::get_if<action::Call>(&action);
  return call != nullptr &&
         std::ranges::any_of(call->results, [&](const auto& result) { return result && isWanted(*result); });
}

inline bool writes(const Action& action, VariableId variable) {
  return writesAny(action, [variable](VariableId target) { return target == variable; });
}

/// A term whose value before the action is that of the given one after it, if there is one.
std::optional<Term> valueBefore(const Program& program, const Term& term, const Action& action);

/// For each node, the locals whose values may yet be read.
std::vector<SymbolSet> liveLocals(const Program& program, const Procedure& procedure);
/// Those of some nodes together.
SymbolSet localsLiveAt(const Program& program, const Procedure& procedure, const std::set<NodeId>& nodes);
/// For each node, whether one variable may yet be read by the procedure's own edges.
std::vector<bool> whereLive(const Procedure& procedure, VariableId variable);

} // namespace tickbound::inline ir
