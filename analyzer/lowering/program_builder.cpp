#include "analyzer/lowering/program_builder.h"

#include "analyzer/ir/flow_graph.h"
#include "analyzer/lowering/constants.h"
#include "analyzer/lowering/input_names.h"
#include "analyzer/lowering/procedure_builder.h"

#include <algorithm>
#include <numeric>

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
  const std::vector<code::FunctionId> reported = reportedFunctions(module_);
  const auto functionOf = [&](InstanceId id) {
    return static_cast<code::FunctionId>(analysis_[id].function - module_.functions.data());
  };
  const auto isReportedInstance = [&](InstanceId id) {
    return std::ranges::binary_search(reported, functionOf(id)) &&
           (analysis_[id].context == pointsto::Context() ||
            (analysis_[id].isCutOff && id == analysis_.instanceFor(functionOf(id))));
  };
  for (const InstanceId id : instances_) numbers_.emplace(id, numbers_.size());
  analyseShapes();
  std::vector<Version> reportedVersions;
  for (const InstanceId id : instances_)
    if (isReportedInstance(id)) reportedVersions.push_back({id, shapes_->viewsOf(id)});
  for (const code::FunctionId root : roots)
    reportedVersions.push_back({analysis_.instanceFor(root), shapes_->viewsOf(analysis_.instanceFor(root))});
  addVersions(reportedVersions);
  addWatchedCells();
  addGlobals();

  std::map<FunctionIdentity, Callers> callers;
  for (const code::Function& function : module_.functions)
    if (isOfUser(function))
      callers[identityOf(function)] = std::max(callers[identityOf(function)], function.callers);
  program().procedures.resize(versions_.size());
  // Few registers become variables, and the room that stays unused takes no memory.
  std::size_t registers = 0;
  for (const Version& version : versions_)
    registers += analysis_[version.instance].function->registers.size();
  program().variables.edit().reserve(registers);
  for (std::size_t done = 0; const ProcedureId id : calleesFirst()) {
    progress("lowering", done++, versions_.size(), "procedures");
    Procedure procedure = ProcedureBuilder(*this, id).build();
    const pointsto::Instance& instance = analysis_[versions_[id].instance];
    procedure.isReported =
        isReportedInstance(versions_[id].instance) && hasDefaultViews(id) && !versions_[id].hasEditedStrings;
    if (procedure.isReported) procedure.callers = callers.at(identityOf(*instance.function));
    if (instance.isCutOff)
      result_.warnings.push_back({procedure.place,
                                  "pointer-limit",
                                  "the analysis of pointers in `" + procedure.name +
                                      "` met its work limit, so values in memory are unknown there",
                                  "split the function",
                                  {}});
    program().procedures[id] = std::move(procedure);
  }
  for (const code::FunctionId root : roots) {
    const InstanceId id = analysis_.instanceFor(root);
    result_.roots[root] = procedures_.at({id, shapes_->viewsOf(id)});
  }
  return std::move(result_);
}

std::vector<const pointsto::Callee*> ProgramBuilder::calleesIn(InstanceId id) {
  std::vector<const pointsto::Callee*> callees;
  for (const auto& [instruction, plan] : analysis_.completed(id).calls)
    for (const std::vector<pointsto::Callee>* group : {&plan.callees, &plan.callbacks})
      for (const pointsto::Callee& callee : *group)
        if (callee.instance) callees.push_back(&callee);
  return callees;
}

Successors
ProgramBuilder::callsAmongInstances(const std::function<bool(const pointsto::Instance&)>& isCounted) {
  Successors calls;
  for (const InstanceId id : instances_) {
    std::set<NodeId> callees;
    for (const pointsto::Callee* callee : calleesIn(id))
      if (const InstanceId target = callee->instance.value_or(0); isCounted(analysis_[target]))
        callees.insert(numbers_.at(target));
    calls.emplace_back(callees.begin(), callees.end());
  }
  return calls;
}

void ProgramBuilder::analyseShapes() {
  const Successors calls = callsAmongInstances([](const pointsto::Instance&) { return true; });
  std::vector<shape::Analysis::Component> components;
  for (std::vector<NodeId>& members : componentsOf(calls)) {
    std::ranges::sort(members);
    shape::Analysis::Component& component = components.emplace_back();
    component.isRecursive = members.size() > 1 || std::ranges::count(calls[members[0]], members[0]) > 0;
    for (const NodeId member : members)
      component.members.emplace_back(instances_[member], &analysis_[instances_[member]]);
  }
  shapes_.emplace(components, options_.metric == Metric::Kind::Stack);
}

/// What the caller has read at a cursor tells a callee that moves it on nothing, unless both mean one zero.
Version ProgramBuilder::versionFor(const Version& caller, const pointsto::Callee& callee) {
  Version version{callee.instance.value_or(0), shapes_->viewsOfCallee(caller.views, callee)};
  const pointsto::Instance& called = analysis_[version.instance];
  for (const auto& [cursor, targets] : called.finalTargets) {
    if (targets.sole() == nullptr) continue;
    const Cell string = Cell::stringAt(*targets.sole());
    if (!called.summary.cells.contains(string) || !called.isUnchanged(string.extent())) continue;
    const pointsto::Targets image = callee.imageOf(string.start());
    const pointsto::Instance& calling = analysis_[caller.instance];
    version.hasEditedStrings |=
        image.sole() != nullptr && calling.summary.cells.contains(Cell::stringAt(*image.sole())) &&
        (caller.hasEditedStrings || calling.isWritten(Cell::stringAt(*image.sole()).extent()));
  }
  return version;
}

void ProgramBuilder::addVersions(const std::vector<Version>& roots) {
  for (std::vector<Version> open = roots; !open.empty();) {
    const Version version = std::move(open.back());
    open.pop_back();
    if (!procedures_.try_emplace(version).second) continue;
    versions_.push_back(version);
    for (const pointsto::Callee* callee : calleesIn(version.instance))
      open.push_back(versionFor(version, *callee));
  }
  std::ranges::sort(versions_, [&](const Version& first, const Version& second) {
    if (first.instance != second.instance) return numbers_.at(first.instance) < numbers_.at(second.instance);
    return first.hasEditedStrings != second.hasEditedStrings ? second.hasEditedStrings
                                                             : shape::precedes(first.views, second.views);
  });
  for (ProcedureId id = 0; id < versions_.size(); ++id) procedures_[versions_[id]] = id;
  calls_.resize(versions_.size());
  for (ProcedureId id = 0; id < versions_.size(); ++id)
    for (const pointsto::Callee* callee : calleesIn(versions_[id].instance))
      calls_[id].push_back(procedureOf(id, *callee));
}

ProcedureId ProgramBuilder::procedureOf(ProcedureId caller, const pointsto::Callee& callee) {
  return procedures_.at(versionFor(versions_[caller], callee));
}

std::vector<ProcedureId> ProgramBuilder::calleesFirst() {
  const Successors& calls = calls_;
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
  std::vector<ProcedureId> order(calls.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](ProcedureId id) { return heights[id]; });
  return order;
}

void ProgramBuilder::collect(InstanceId root, std::set<InstanceId>& into) {
  for (std::vector open{root}; !open.empty();) {
    const InstanceId id = open.back();
    open.pop_back();
    if (into.insert(id).second)
      for (const pointsto::Callee* callee : calleesIn(id)) open.push_back(callee->instance.value_or(0));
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
  for (const InstanceId id : instances_)
    for (const Cell& cell : analysis_[id].globalCells) all.try_emplace(cell);
  const Successors calls =
      callsAmongInstances([](const pointsto::Instance& callee) { return !callee.context.isOpaque; });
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
              const std::vector<code::FunctionId>& roots, const Progress& progress, const Options& options) {
  return ProgramBuilder(module, configurations, options).build(roots, progress);
}

} // namespace tickbound::lowering
