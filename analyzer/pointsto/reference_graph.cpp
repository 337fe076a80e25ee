#include "analyzer/pointsto/reference_graph.h"
#include "analyzer/models/library_state.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <ranges>

namespace tickbound::pointsto {

using code::Op;
using code::Operand;

namespace {

void include(CoarseEffects& whole, const CoarseEffects& part) {
  whole.clobber = whole.clobber | part.clobber;
  whole.takesAddress |= part.takesAddress;
  whole.mayGiveCallback |= part.mayGiveCallback;
  if (whole.clobber == Clobber::Everything)
    whole.written.clear();
  else
    whole.written.insert(part.written.begin(), part.written.end());
}

} // namespace

ReferenceGraph::ReferenceGraph(const code::Module& module)
    : module_(module), references_(module.functions.size() + module.objects.size()), own_(references_.size()),
      effectsIndex_(references_.size()), isHub_(references_.size()), componentOf_(module.functions.size()) {
  const auto functionCount = static_cast<NodeId>(module.functions.size());
  for (code::FunctionId id = 0; id < functionCount; ++id)
    forEachInstruction(module.functions[id], [&](const code::Instruction& one) { addInstruction(id, one); });
  for (code::ObjectId id = 0; id < module.objects.size(); ++id) {
    const code::Object& object = module.objects[id];
    if (object.contents)
      for (const auto& [offset, datum] : *object.contents) addReference(nodeOf(id), datum.value);
    if (object.storedAddresses)
      for (const Operand& address : *object.storedAddresses) addReference(nodeOf(id), address);
  }
  for (auto& targets : references_) {
    std::ranges::sort(targets);
    targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
  }

  const auto isFunction = [&](NodeId node) { return node < functionCount; };
  const auto hasMoreFunctionsThan = [&](std::size_t most) {
    return [&, most](const std::vector<NodeId>& nodes) {
      return std::cmp_greater(std::ranges::count_if(nodes, isFunction), most);
    };
  };
  for (const std::vector<NodeId>& component : componentsOf(references_)) {
    addEffects(component);
    if (!hasMoreFunctionsThan(limits::pointsTo::largestCycle)(component)) continue;
    // What is left of it calls hubs, and turns coarse anyway, so it is not worth many rounds.
    for (const NodeId hub : hubsOf(references_, component,
                                   hasMoreFunctionsThan(limits::recursion::mostMembersKept), functionCount))
      isHub_[hub] = true;
  }
  Successors broken = references_;
  for (auto& targets : broken)
    targets.erase(std::remove_if(targets.begin(), targets.end(), [&](NodeId node) { return isHub_[node]; }),
                  targets.end());
  for (std::vector<NodeId>& members : componentsOf(broken)) {
    std::erase_if(members, std::not_fn(isFunction));
    std::ranges::sort(members);
    for (const NodeId member : members) componentOf_[member] = static_cast<ComponentId>(members_.size());
    if (!members.empty()) members_.push_back(std::move(members));
  }
}

NodeId ReferenceGraph::nodeOf(code::ObjectId object) const {
  return static_cast<NodeId>(module_.functions.size() + object);
}

void ReferenceGraph::addReference(NodeId from, const Operand& operand) {
  if (operand.kind == Operand::Kind::Object && module_.objects[operand.id].isStatic) {
    references_[from].push_back(nodeOf(operand.id));
    if (module_.objects[operand.id].isWritten) own_[from].written.insert(operand.id);
  }
  if (operand.kind != Operand::Kind::Function) return;
  for (const code::FunctionId candidate : module_.functions[operand.id].candidates) {
    references_[from].push_back(candidate);
    own_[from].takesAddress |= module_.functions[candidate].isDefined;
  }
}

void ReferenceGraph::addInstruction(code::FunctionId id, const code::Instruction& instruction) {
  CoarseEffects& own = own_[id];
  const auto clobber = [&](Clobber level) { own.clobber = own.clobber | level; };
  const code::Function* callee = directCallee(module_, instruction);
  for (std::size_t index = callee != nullptr ? 1 : 0; index < instruction.operands.size(); ++index)
    addReference(id, instruction.operands[index]);
  if (instruction.op == Op::Assembly && instruction.amount == 1) clobber(Clobber::Reachable);
  if (instruction.op == Op::UnknownCode || instruction.op == Op::ReturnsTwice ||
      (instruction.op == Op::Call && (callee == nullptr || callee->candidates.empty())))
    clobber(Clobber::Everything);
  if (callee == nullptr) return;
  const bool passesPointer =
      std::ranges::any_of(instruction.operands | std::views::drop(1), [&](const Operand& operand) {
        return operand.isRegister()
                   ? module_.functions[id].registers[operand.id].type.isPointer()
                   : operand.kind != Operand::Kind::Constant && operand.kind != Operand::Kind::Null;
      });
  for (const code::FunctionId candidate : callee->candidates) {
    references_[id].push_back(candidate);
    const code::Function& target = module_.functions[candidate];
    if (target.isDefined) continue;
    // Any pointer may lead it to a callback.
    clobber(passesPointer ? Clobber::Everything : Clobber::Reachable);
    own.mayGiveCallback |= passesPointer && models::mayRunKeptCallbacks(target);
  }
}

void ReferenceGraph::addEffects(const std::vector<NodeId>& component) {
  for (const NodeId member : component) effectsIndex_[member] = effects_.size();
  CoarseEffects effects;
  for (const NodeId member : component) {
    include(effects, own_[member]);
    for (const NodeId next : references_[member])
      if (effectsIndex_[next] != effects_.size()) include(effects, effects_[effectsIndex_[next]]);
  }
  effects_.push_back(std::move(effects));
}

bool ReferenceGraph::mayHandOverCallback(code::FunctionId function) const {
  const bool takesAddress =
      own_[function].takesAddress || std::ranges::any_of(references_[function], [&](NodeId node) {
        return node >= nodeOf(0) && effects_[effectsIndex_[node]].takesAddress;
      });
  return (takesAddress && effectsOf(function).mayGiveCallback) ||
         (own_[function].mayGiveCallback && effectsOf(function).takesAddress);
}

std::vector<bool> ReferenceGraph::reachedFrom(code::FunctionId function) const {
  return support::reachedFrom(references_, {function});
}

Targets anyPointer() {
  Targets targets = Targets::anywhereIn(Region::null);
  targets.add(Targets::anywhereIn(Region::mixed));
  targets.add(Target{Region::anyFunction});
  return targets;
}

ModRefSummary summaryOf(const CoarseEffects& effects, const Instance& instance) {
  ModRefSummary summary;
  summary.isCoarse = true;
  summary.returned = anyPointer();
  StoredPointers atExit;
  summary.clobber = atExit.clobber = effects.clobber;
  // An address that has been in memory is exposed, and so counts as unknown.
  Targets stored = Targets::anywhereIn(Region::unknown);
  stored.add(Target{Region::anyFunction});
  const auto write = [&](Region region) {
    const ByteRange whole{{region, 0, 1}};
    summary.writes.add(whole);
    if (const code::Object* object = instance.objectOf(region); object == nullptr || !object->storedAddresses)
      atExit.entries.edit()[whole].value = stored;
  };
  write(Region::mixed);
  for (const code::ObjectId object : effects.written) write(Region(Region::Kind::Object, object));
  summary.atExit = std::move(atExit);
  const code::Function& function = *instance.function;
  for (std::uint32_t index = 0; index < function.parameters.size(); ++index)
    if (function.registers[function.parameters[index].value].type.isPointer())
      summary.exposed.emplace(Region::Kind::Parameter, index);
  return summary;
}

} // namespace tickbound::pointsto
