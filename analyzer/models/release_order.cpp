#include "analyzer/models/release_order.h"

#include "analyzer/ir/flow_graph.h"

#include <algorithm>

namespace tickbound::models {
namespace {

constexpr const char* kind = "release-order";

} // namespace

void assumeOrderOfReleases(code::Module& module) {
  for (code::Function& function : module.functions) {
    // For each operator, the first operand that holds a call.
    std::map<unsigned, unsigned> firsts;
    std::set<unsigned> lines;
    forEachInstruction(function, [&](const code::Instruction& call) {
      if (call.op != code::Op::Call) return;
      for (const auto& [operation, operand] : call.path)
        if (firsts.emplace(operation, operand).first->second != operand) lines.insert(call.line);
    });
    for (const unsigned line : lines)
      function.assumptions.push_back({{function.place.file, line},
                                      kind,
                                      "the calls among the operands of one expression run from left to right",
                                      {},
                                      {}});
  }
}

void dropIdleOrderAssumptions(Program& program, const Metric& metric) {
  const std::string name = metric.toString();
  const auto releases = [&](const Edge& edge) {
    const auto* tick = std::get_if<action::Tick>(&edge.action);
    return tick != nullptr && tick->metric == name && !tick->amount.isNonNegative();
  };
  const Successors callees = callGraphOf(program);
  Successors callers(callees.size());
  std::vector<ProcedureId> releasing;
  for (ProcedureId id = 0; id < callees.size(); ++id) {
    for (const ProcedureId callee : callees[id]) callers[callee].push_back(id);
    // A call gives back just the stack that it took.
    if (metric.kind != Metric::Kind::Stack && std::ranges::any_of(program.procedures[id].edges, releases))
      releasing.push_back(id);
  }
  const std::vector<bool> mayRelease = reachedFrom(callers, releasing);
  for (ProcedureId id = 0; id < callees.size(); ++id)
    if (!mayRelease[id])
      std::erase_if(program.procedures[id].assumptions,
                    [](const Remark& assumption) { return assumption.kind == kind; });
}

} // namespace tickbound::models
