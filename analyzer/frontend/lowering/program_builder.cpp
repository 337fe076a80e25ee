#include "analyzer/frontend/lowering/program_builder.h"

#include "analyzer/frontend/lowering/constants.h"
#include "analyzer/frontend/lowering/input_names.h"
#include "analyzer/frontend/lowering/lowering.h"
#include "analyzer/frontend/lowering/procedure_builder.h"

namespace tickbound {

ProgramBuilder::ProgramBuilder(const code::Module& module, const Configurations& configurations,
                               std::vector<Remark>& errors)
    : module_(module), configurations_(configurations), errors_(errors), analysis_(module) {}

Program ProgramBuilder::build() {
  // Each file that includes a header has its own copy of the header's functions; the first is reported.
  std::set<std::pair<SourcePlace, std::string>> places;
  for (code::FunctionId id = 0; id < module_.functions.size(); ++id) {
    const code::Function& function = module_.functions[id];
    if (function.isDefined && !function.isInSystemHeader &&
        places.emplace(function.place, function.name).second)
      procedureOf(analysis_.instanceFor(id, {}));
  }
  analysis_.settle();
  std::set<memory::InstanceId> seen;
  for (const memory::InstanceId root : instances_) addGlobals(root, seen);
  const std::size_t reported = instances_.size();
  for (std::size_t id = 0; id < instances_.size(); ++id) {
    program_.procedures.push_back(ProcedureBuilder(*this, analysis_[instances_[id]]).build());
    program_.procedures.back().isReported = id < reported;
  }
  return std::move(program_);
}

ProcedureId ProgramBuilder::procedureOf(memory::InstanceId instance) {
  const auto [known, isNew] = procedures_.try_emplace(instance, instances_.size());
  if (isNew) instances_.push_back(instance);
  return known->second;
}

void ProgramBuilder::addGlobals(memory::InstanceId root, std::set<memory::InstanceId>& seen) {
  if (!seen.insert(root).second) return;
  const memory::Instance& instance = analysis_[root];
  for (const memory::Cell& cell : instance.globalCells) {
    if (globals_.contains(cell)) continue;
    Variable variable = variableFor(instance, cell);
    variable.isGlobal = true;
    if (!cell.isBitField && cell.type.range())
      variable.initial = initialValue(*instance.objectOf(cell.region), cell.offset, cell.size, cell.type);
    globals_[cell] = program_.addVariable(std::move(variable));
  }
  std::set<memory::InstanceId> callees;
  for (const auto& [instruction, plan] : instance.calls)
    for (const std::vector<memory::Callee>* group : {&plan.callees, &plan.callbacks})
      for (const memory::Callee& callee : *group)
        if (callee.instance) callees.insert(*callee.instance);
  for (const memory::InstanceId callee : callees) addGlobals(callee, seen);
}

Program lower(const code::Module& module, const Configurations& configurations, std::vector<Remark>& errors) {
  return ProgramBuilder(module, configurations, errors).build();
}

} // namespace tickbound
