#pragma once

#include "analyzer/ir/program.h"

// Abstraction of code by what it may modify.
namespace tickbound::transform {

/// The globals that the procedure's own edges may write.
SymbolSet globalsWrittenIn(const Program& program, const Procedure& procedure);

/// For each procedure, the globals that it, or what it calls, may write.
std::vector<SymbolSet> modifiedGlobals(const Program& program);

/// Returns a new node from which the variables get any values on the way to `to`.
NodeId addHavocs(Procedure& procedure, const SymbolSet& variables, NodeId to);

/// Replaces the body by `first`, followed by any values for the results and for `modified`.
void abstractBody(Procedure& procedure, SymbolSet modified, Action first = action::Skip{});

/// A procedure with such a body, and nothing of the given one but its name and its interface.
Procedure outlineOf(const Procedure& procedure, SymbolSet modified, Action first);

} // namespace tickbound::transform
