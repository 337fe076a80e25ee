#include "analyzer/lowering/program_builder.h"

#include "analyzer/ir/flow_graph.h"
#include "analyzer/lowering/constants.h"
#include "analyzer/lowering/input_names.h"
#include "analyzer/lowering/procedure_builder.h"

#include <algorithm>

namespace tickbound::lowering {

using pointsto::Cell;
using pointsto::InstanceId;
using pointsto::Region;

namespace {

bool isOfUser(const code::Function& function) { return function.isDefined && !function.isInSystemHeader; }

} // namespace

Lowered ProgramBuilder::build(const std::vector<code::FunctionId>& roots, const Progress& progress) {
  std::set<InstanceId> reached;
  for (std::size_t done = 0; const code::FunctionId root : roots) {
    progress("following pointers", done++, roots.size(), "functions");
    collect(analysis_.instanceFor(root), reached);
  }
  instances_.assign(reached.begin(), reached.end());
  std::ranges::stable_sort(
      instances_, {}, [&](InstanceId id) { return std::tie(analysis_[id].function, analysis_[id].context); });
  for (const InstanceId id : instances_) procedures_.emplace(id, procedures_.size());
  addWatchedCells();
  addGlobals();

  std::map<FunctionIdentity, Callers> callers;
  for (const code::Function& function : module_.functions)
    if (isOfUser(function))
      callers[identityOf(function)] = std::max(callers[identityOf(function)], function.callers);
  const std::vector<code::FunctionId> reported = reportedFunctions(module_);
  program().procedures.resize(instances_.size());
  for (std::size_t done = 0; const InstanceId id : calleesFirst()) {
    progress("lowering", done++, instances_.size(), "procedures");
    Procedure procedure = ProcedureBuilder(*this, id).build();
    const pointsto::Instance& instance = analysis_[id];
    const auto function = static_cast<code::FunctionId>(instance.function - module_.functions.data());
    procedure.isReported = std::ranges::binary_search(reported, function) &&
                           (instance.context == pointsto::Context() ||
                            (instance.isCutOff && id == analysis_.instanceFor(function)));
    if (procedure.isReported) procedure.callers = callers.at(identityOf(*instance.function));
    if (instance.isCutOff)
      result_.warnings.push_back({procedure.place,
                                  "pointer-limit",
                                  "the analysis of pointers in `" + procedure.name +
                                      "` met its work limit, so values in memory are unknown there",
                                  "split the function",
                                  {}});
    program().procedures[procedureOf(id)] = std::move(procedure);
  }
  for (const code::FunctionId root : roots) result_.roots[root] = procedureOf(analysis_.instanceFor(root));
  return std::move(result_);
}

std::vector<InstanceId> ProgramBuilder::calleesOf(InstanceId id) {
  std::vector<InstanceId> callees;
  for (const auto& [instruction, plan] : analysis_.completed(id).calls)
    for (const std::vector<pointsto::Callee>* group : {&plan.callees, &plan.callbacks})
      for (const pointsto::Callee& callee : *group)
        if (callee.instance) callees.push_back(*callee.instance);
  return callees;
}

std::vector<InstanceId> ProgramBuilder::calleesFirst() {
  Successors calls;
  for (const InstanceId id : instances_)
    std::ranges::transform(calleesOf(id), std::back_inserter(calls.emplace_back()),
                           [this](InstanceId callee) { return procedureOf(callee); });
  std::vector<std::size_t> heights(calls.size());
  isOnCycle_.resize(calls.size());
  for (const std::vector<ProcedureId>& members : componentsOf(calls)) {
    std::size_t height = 0;
    for (const ProcedureId member : members)
      for (const ProcedureId callee : calls[member]) height = std::max(height, heights[callee] + 1);
    for (const ProcedureId member : members) {
      heights[member] = height;
      isOnCycle_[member] = members.size() > 1 || std::ranges::count(calls[member], member) > 0;
    }
  }
  std::vector<InstanceId> order = instances_;
  std::ranges::stable_sort(order, {}, [&](InstanceId id) { return heights[procedureOf(id)]; });
  return order;
}

void ProgramBuilder::collect(InstanceId root, std::set<InstanceId>& into) {
  for (std::vector open{root}; !open.empty();) {
    const InstanceId id = open.back();
    open.pop_back();
    if (into.insert(id).second) std::ranges::copy(calleesOf(id), std::back_inserter(open));
  }
}

/// The variable is needed even where every access to it is volatile, or through a pointer.
void ProgramBuilder::addWatchedCells() {
  for (const code::ObjectId object : module_.watched) {
    const Region region(Region::Kind::Object, object);
    const code::Type& type = module_.types[module_.objects[object].type];
    if (type.scalar.isNumber()) {
      watched_.insert({region, 0, type.size, type.scalar});
      continue;
    }
    // The members of a struct or an array are known by their uses.
    std::set<InstanceId> all;
    for (const code::FunctionId function : reportedFunctions(module_))
      collect(analysis_.instanceFor(function), all);
    for (const InstanceId id : all)
      for (const Cell& cell : analysis_[id].globalCells)
        if (cell.region == region) watched_.insert(cell);
  }
}

void ProgramBuilder::addGlobals() {
  Globals all;
  for (const Cell& cell : watched_) all.try_emplace(cell);
  Successors calls;
  for (const InstanceId id : instances_) {
    for (const Cell& cell : analysis_[id].globalCells) all.try_emplace(cell);
    std::set<ProcedureId> callees;
    for (const InstanceId callee : calleesOf(id))
      if (!analysis_[callee].context.isOpaque) callees.insert(procedureOf(callee));
    calls.emplace_back(callees.begin(), callees.end());
  }
  if (instances_.empty()) return;
  for (auto& [cell, variable] : all) variable = addGlobal(cell);

  globalsIndex_.resize(instances_.size());
  for (const std::vector<ProcedureId>& members : componentsOf(calls)) {
    for (const ProcedureId member : members) globalsIndex_[member] = globals_.size();
    Globals tracked;
    for (const Cell& cell : watched_) tracked.insert(*all.find(cell));
    for (const ProcedureId member : members) {
      for (const Cell& cell : analysis_[instances_[member]].globalCells) tracked.insert(*all.find(cell));
      for (const ProcedureId callee : calls[member])
        if (const std::size_t index = globalsIndex_[callee]; index != globals_.size())
          tracked.insert(globals_[index].begin(), globals_[index].end());
    }
    globals_.push_back(std::move(tracked));
  }
}

VariableId ProgramBuilder::addGlobal(const Cell& cell) {
  // Any instance gives a static object the same name.
  const pointsto::Instance& instance = analysis_[instances_.front()];
  Variable variable = variableFor(instance, cell);
  variable.isGlobal = true;
  const code::Object& object = *instance.objectOf(cell.region);
  if (!cell.isBitField && cell.type.range() && !object.isWrittenBeforeMain)
    variable.initial = initialValue(module_, object, cell.offset, cell.size, cell.type);
  return program().addVariable(std::move(variable));
}

bool ProgramBuilder::sharesWithCallers(InstanceId id, const Cell& cell) {
  return analysis_[id].context.isOpaque ? isWatched(cell) : globalsOf(id).contains(cell);
}

std::optional<KeptCallback> ProgramBuilder::keptCallback() {
  if (!std::exchange(hasSoughtKeptCallback_, true)) keptCallback_ = findKeptCallback(module_, analysis_);
  return keptCallback_;
}

std::vector<code::FunctionId> reportedFunctions(const code::Module& module) {
  std::set<FunctionIdentity> seen;
  std::vector<code::FunctionId> functions;
  for (code::FunctionId id = 0; id < module.functions.size(); ++id)
    if (isOfUser(module.functions[id]) && seen.insert(identityOf(module.functions[id])).second)
      functions.push_back(id);
  return functions;
}

Lowered lower(const code::Module& module, const frontend::Configurations& configurations,
              const std::vector<code::FunctionId>& roots, const Progress& progress) {
  return ProgramBuilder(module, configurations).build(roots, progress);
}

} // namespace tickbound::lowering
