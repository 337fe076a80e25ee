#pragma once

#include "analyzer/ir/program.h"
#include "analyzer/support/graph.h"

namespace tickbound::inline ir {

Successors successorsOf(const Procedure& procedure);
/// For each node, the indices of some edges.
using EdgeLists = Successors;
EdgeLists edgesLeaving(const Procedure& procedure);
EdgeLists edgesEntering(const Procedure& procedure);
/// For each procedure, those that it calls.
Successors callGraphOf(const Program& program);
/// What the procedures of one function share: its variants, and the copies that a header's function has in
/// each file.
using FunctionIdentity = std::pair<SourcePlace, std::string>;
FunctionIdentity identityOf(const auto& procedureOrFunction) {
  return {procedureOrFunction.place, procedureOrFunction.name};
}
/// Those of the procedure and of all that it calls.
std::vector<Remark> assumptionsFrom(const Program& program, const Successors& calls, ProcedureId root);
/// Whether a run may call a pointer of unknown target, or code with no body, which may hold one.
bool leavesProgram(const Program& program, const Successors& calls, ProcedureId root);

} // namespace tickbound::inline ir
