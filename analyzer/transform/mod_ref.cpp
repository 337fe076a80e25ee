#include "analyzer/transform/mod_ref.h"
#include "analyzer/ir/liveness.h"

namespace tickbound::transform {

SymbolSet globalsWrittenIn(const Program& program, const Procedure& procedure) {
  SymbolSet written;
  for (const Edge& edge : procedure.edges)
    for (const VariableId variable : writtenBy(edge.action))
      if (program.variables[variable].isGlobal) written.insert(variable);
  return written;
}

std::vector<SymbolSet> modifiedGlobals(const Program& program) {
  std::vector<SymbolSet> modified(program.procedures.size());
  // Each procedure is read once, since the edges of a large program do not fit the processor's cache.
  Successors calls(modified.size());
  for (ProcedureId id = 0; id < modified.size(); ++id) {
    for (const Edge& edge : program.procedures[id].edges)
      if (const auto* call = std::get_if<action::Call>(&edge.action)) calls[id].push_back(call->callee);
    modified[id] = globalsWrittenIn(program, program.procedures[id]);
  }
  for (const std::vector<ProcedureId>& members : componentsOf(calls)) {
    SymbolSet written;
    for (const ProcedureId member : members) {
      written.merge(modified[member]);
      for (const ProcedureId callee : calls[member]) written.merge(modified[callee]);
    }
    for (const ProcedureId member : members) modified[member] = written;
  }
  return modified;
}

NodeId addHavocs(Procedure& procedure, const SymbolSet& variables, NodeId to) {
  for (const VariableId variable : variables) {
    const NodeId from = procedure.addNode();
    procedure.edges.push_back({from, std::exchange(to, from), action::Havoc{variable, {}, {}}});
  }
  return to;
}

void abstractBody(Procedure& procedure, SymbolSet modified, Action first) {
  modified.insert(procedure.results.begin(), procedure.results.end());
  procedure.edges.clear();
  procedure.nodeCount = 2;
  const NodeId havocs = addHavocs(procedure, modified, Procedure::exit);
  procedure.edges.push_back({Procedure::entry, havocs, std::move(first)});
}

Procedure outlineOf(const Procedure& procedure, SymbolSet modified, Action first) {
  Procedure outline;
  outline.name = procedure.name;
  outline.isReported = false;
  outline.parameters = procedure.parameters;
  outline.results = procedure.results;
  abstractBody(outline, std::move(modified), std::move(first));
  return outline;
}

} // namespace tickbound::transform
