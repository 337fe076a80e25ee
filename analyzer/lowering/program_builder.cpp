#include "analyzer/lowering/program_builder.h"

#include "analyzer/lowering/constants.h"
#include "analyzer/lowering/input_names.h"
#include "analyzer/lowering/lowering.h"
#include "analyzer/lowering/procedure_builder.h"
#include "analyzer/models/library_state.h"

namespace tickbound::lowering {

ProgramBuilder::ProgramBuilder(const code::Module& module, const frontend::Configurations& configurations,
                               std::vector<Remark>& errors)
    : module_(module), configurations_(configurations), errors_(errors), analysis_(module) {}

Program ProgramBuilder::build() {
  // Each file that includes a header has its own copy of the header's functions; the first is reported.
  std::map<std::pair<SourcePlace, std::string>, Callers> callers;
  for (code::FunctionId id = 0; id < module_.functions.size(); ++id) {
    const code::Function& function = module_.functions[id];
    if (!function.isDefined || function.isInSystemHeader) continue;
    const auto [known, isNew] = callers.try_emplace({function.place, function.name}, function.callers);
    known->second = std::max(known->second, function.callers);
    if (isNew) procedureOf(analysis_.instanceFor(id, {}));
  }
  analysis_.settle();
  std::set<pointsto::InstanceId> seen;
  for (const pointsto::InstanceId root : instances_) survey(root, seen);
  // The metric's variable is needed even where every access to it is volatile, or through a pointer.
  for (const code::ObjectId id : instances_.empty() ? std::vector<code::ObjectId>() : module_.watched)
    if (const code::Type& type = module_.types[module_.objects[id].type]; type.scalar.isNumber())
      addGlobal(analysis_[instances_.front()],
                {analysis_.regions().idOf({pointsto::Region::Kind::Object, id}), 0, type.size, type.scalar});
  const std::size_t reported = instances_.size();
  for (std::size_t id = 0; id < instances_.size(); ++id) {
    Procedure procedure = ProcedureBuilder(*this, analysis_[instances_[id]]).build();
    procedure.isReported = id < reported;
    if (procedure.isReported) procedure.callers = callers.at({procedure.place, procedure.name});
    program_.procedures.push_back(std::move(procedure));
  }
  return std::move(program_);
}

ProcedureId ProgramBuilder::procedureOf(pointsto::InstanceId instance) {
  const auto [known, isNew] = procedures_.try_emplace(instance, instances_.size());
  if (isNew) instances_.push_back(instance);
  return known->second;
}

void ProgramBuilder::addGlobal(const pointsto::Instance& instance, const pointsto::Cell& cell) {
  if (globals_.contains(cell)) return;
  Variable variable = variableFor(instance, cell);
  variable.isGlobal = true;
  const code::Object& object = *instance.objectOf(cell.region);
  if (!cell.isBitField && cell.type.range() && !object.isWrittenBeforeMain)
    variable.initial = initialValue(*instance.module, object, cell.offset, cell.size, cell.type);
  globals_[cell] = program_.addVariable(std::move(variable));
}

void ProgramBuilder::survey(pointsto::InstanceId root, std::set<pointsto::InstanceId>& seen) {
  if (!seen.insert(root).second) return;
  const pointsto::Instance& instance = analysis_[root];
  for (const pointsto::Cell& cell : instance.globalCells) addGlobal(instance, cell);
  std::set<pointsto::InstanceId> callees;
  for (const auto& [instruction, plan] : instance.calls) {
    for (const std::vector<pointsto::Callee>* group : {&plan.callees, &plan.callbacks})
      for (const pointsto::Callee& callee : *group)
        if (callee.instance) callees.insert(*callee.instance);
    if (plan.callbacks.empty()) continue;
    for (const pointsto::Callee& callee : plan.callees) {
      const code::Function& receiver = module_.functions[callee.function];
      const std::pair kept{module_.functions[plan.callbacks.front().function].name, receiver.name};
      if (!callee.instance && models::mayRunKeptCallbacks(receiver))
        keptCallback_ = std::min(keptCallback_.value_or(kept), kept);
    }
  }
  for (const pointsto::InstanceId callee : callees) survey(callee, seen);
}

Program lower(const code::Module& module, const frontend::Configurations& configurations,
              std::vector<Remark>& errors) {
  return ProgramBuilder(module, configurations, errors).build();
}

} // namespace tickbound::lowering
