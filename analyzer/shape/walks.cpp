#include "analyzer/shape/walks.h"

#include <algorithm>
#include <ranges>

// A walk is a cycle in the flow of pointers that passes through a link.
namespace tickbound::shape {
namespace {

using code::BlockId;
using code::Instruction;
using code::Op;
using code::Operand;

/// Which blocks lie in loops, and which may end their innermost one and still return.
struct Cycles {
  explicit Cycles(const code::Function& function)
      : isInLoop(function.blocks.size()), leavesLoop(function.blocks.size()) {
    Successors forward;
    Successors backward(function.blocks.size());
    for (const code::Block& block : function.blocks) {
      for (const BlockId next : block.successors) backward[next].push_back(forward.size());
      forward.emplace_back(block.successors.begin(), block.successors.end());
    }
    const std::vector<bool> returns = reachedFrom(backward, {code::Function::exit});
    const LoopNest nest(forward);
    for (const auto& [head, others] : nest.members()) {
      std::set<BlockId> inside(others.begin(), others.end());
      inside.insert(head);
      for (const BlockId id : inside) {
        isInLoop[id] = true;
        for (const BlockId next : forward[id])
          if (!inside.contains(next) && returns[next]) leavesLoop[id] = true;
      }
    }
  }
  std::vector<bool> isInLoop, leavesLoop;
};

class PointerFlow {
public:
  PointerFlow(const std::vector<Body>& component, bool isRecursive,
              const std::function<const Walks&(pointsto::InstanceId)>& ofCallee)
      : component_(component), isRecursive_(isRecursive), ofCallee_(ofCallee) {
    for (const Body& walker : component) addFunction(walker);
  }

  Walks walks() {
    if (steps_.empty()) return std::move(walks_);
    std::vector<std::size_t> componentOf(flow_.size());
    const std::vector<std::vector<NodeId>> components = componentsOf(flow_);
    for (std::size_t index = 0; index < components.size(); ++index)
      for (const NodeId node : components[index]) componentOf[node] = index;
    // A link back is a structure of its own, and each struct has its own links.
    std::map<std::tuple<std::size_t, std::string, Bytes>, Structure> cycles;
    for (const Step& step : steps_) {
      const std::vector<bool> isReached = reachedFrom(flow_, {step.to});
      const auto reachesAny = [&](const std::vector<NodeId>& nodes) {
        return std::ranges::any_of(nodes, [&](NodeId node) { return isReached[node]; });
      };
      if (reachesAny(results_)) walks_.toResult.insert(step.link);
      if (reachesAny(held_)) walks_.toHolder.insert(step.link);
      if (!step.isRepeated || componentOf[step.from] != componentOf[step.to]) continue;
      Structure link = step.link;
      if (link.isList() && !reachesAny(testedForNull_) && reachesAny(compared_)) link.measure = Measure::Ring;
      const Bytes apart = step.leadsBack || link.isRing() ? link.links.begin()->offset : -1;
      cycles.try_emplace({componentOf[step.to], link.tag, apart}, link).first->second.links.merge(link.links);
    }
    for (Structure& structure : cycles | std::views::values) {
      if (!structure.isList() && !branches_) structure.measure = Measure::Height;
      include(walks_.structures, std::move(structure));
    }
    return std::move(walks_);
  }

private:
  struct Step {
    NodeId from, to;
    Structure link;
    bool leadsBack, isRepeated;
  };
  /// A register, or a place in memory.
  using Key = std::tuple<pointsto::InstanceId, std::optional<pointsto::Region>, Bytes>;

  NodeId nodeOf(const Key& key) {
    const auto [known, isNew] = nodes_.emplace(key, flow_.size());
    if (isNew) flow_.emplace_back();
    return known->second;
  }
  NodeId nodeOf(const Body& in, code::RegisterId id) { return nodeOf({in.id, std::nullopt, id}); }
  void addFlow(NodeId from, NodeId to) { flow_[from].push_back(to); }

  /// What the pointer at an address is known by: its place, or else the variable that leads there.
  std::optional<NodeId> holderAt(const Body& in, const Operand& address) {
    const pointsto::Targets targets = in.instance->targetsOf(address);
    if (const pointsto::Target* at = targets.sole(); at != nullptr && at->isExact() && at->region.isSingle())
      return nodeOf(
          {at->region.kind() == pointsto::Region::Kind::Object ? 0 : in.id, at->region, at->offset});
    const Instruction* copy = in.members->definitionOf(address);
    return copy != nullptr && copy->op == Op::Copy && copy->operands[0].isRegister()
               ? std::optional(nodeOf(in, copy->operands[0].id))
               : std::nullopt;
  }

  void addFunction(const Body& in) {
    const code::Function& function = *in.instance->function;
    const Cycles cycles(function);
    if (function.result) results_.push_back(nodeOf(in, *function.result));
    std::vector<BlockId> recursiveCalls;
    for (BlockId id = 0; id < function.blocks.size(); ++id)
      for (const Instruction& instruction : function.blocks[id].instructions) {
        const bool isRepeated = isRecursive_ || cycles.isInLoop[id];
        if (instruction.op == Op::Call && addCall(in, instruction, isRepeated)) recursiveCalls.push_back(id);
        if (instruction.op == Op::Equal || instruction.op == Op::NotEqual) {
          if (cycles.isInLoop[id] ? cycles.leavesLoop[id] : isRecursive_) addTest(in, instruction);
        } else if (instruction.op != Op::Call) {
          addMove(in, instruction, isRepeated);
        }
      }
    for (const BlockId id : recursiveCalls) {
      const std::vector<bool> follows = reachableFrom(function, id, [](BlockId) { return true; });
      branches_ |= std::ranges::count(recursiveCalls, id) > 1 ||
                   std::ranges::any_of(recursiveCalls, [&](BlockId other) { return follows[other]; });
    }
  }

  void addTest(const Body& in, const Instruction& test) {
    const bool isWithNull = std::ranges::count(test.operands, Operand::Kind::Null, &Operand::kind) > 0;
    for (const Operand& operand : test.operands) {
      // A test of a node's data says nothing about where the walk ends.
      const Instruction* load = in.members->definitionOf(operand);
      const Member* member =
          load != nullptr && load->op == Op::Load ? in.members->at(load->operands[0]) : nullptr;
      if (operand.isRegister() && (member == nullptr || !in.members->pointeeTag(*member->type).empty()))
        (isWithNull ? testedForNull_ : compared_).push_back(nodeOf(in, operand.id));
    }
  }

  void addMove(const Body& in, const Instruction& instruction, bool isRepeated) {
    const std::vector<Operand>& operands = instruction.operands;
    const Op op = instruction.op;
    if (op == Op::Load || op == Op::Store) {
      const Member* member = in.members->at(operands[0]);
      if (!instruction.access.type.isPointer()) return;
      const auto holder = member != nullptr && member->link ? std::nullopt : holderAt(in, operands[0]);
      if (holder && op == Op::Store && operands[1].isRegister()) {
        addFlow(nodeOf(in, operands[1].id), *holder);
        held_.push_back(*holder);
      }
      if (!instruction.result) return;
      if (holder) addFlow(*holder, nodeOf(in, *instruction.result));
      if (member != nullptr && !member->link) return;
    } else if (op != Op::Copy && op != Op::Advance && op != Op::Confine && op != Op::Unconfine) {
      return;
    }
    if (!operands[0].isRegister() || !instruction.result ||
        !in.instance->function->registers[*instruction.result].type.isPointer())
      return;
    const NodeId from = nodeOf(in, operands[0].id);
    const NodeId to = nodeOf(in, *instruction.result);
    addFlow(from, to);
    if (const Member* member = in.members->at(Operand::ofRegister(*instruction.result));
        member && member->link)
      steps_.push_back({from, to, *member->link, member->leadsBack, isRepeated});
  }

  /// Returns whether it may call a member of the component.
  bool addCall(const Body& in, const Instruction& call, bool isRepeated) {
    const auto plan = in.instance->calls.find(&call);
    if (plan == in.instance->calls.end()) return false;
    bool isRecursive = false;
    for (const pointsto::Callee& callee : plan->second.callees) {
      if (!callee.instance) continue;
      const auto member = std::ranges::find(component_, *callee.instance, &Body::id);
      if (member == component_.end()) {
        addSteps(in, call, ofCallee_(*callee.instance), isRepeated);
        continue;
      }
      isRecursive = true;
      const code::Function& target = *member->instance->function;
      for (std::size_t index = 0; index < target.parameters.size() && index + 1 < call.operands.size();
           ++index)
        if (const Operand& argument = call.operands[index + 1]; argument.isRegister())
          addFlow(nodeOf(in, argument.id), nodeOf(*member, target.parameters[index].value));
      if (call.result && target.result) addFlow(nodeOf(*member, *target.result), nodeOf(in, *call.result));
    }
    return isRecursive;
  }

  void addSteps(const Body& in, const Instruction& call, const Walks& callee, bool isRepeated) {
    for (const Structure& link : callee.toHolder) {
      walks_.toHolder.insert(link);
      if (isRepeated && callee.structures.empty()) include(walks_.structures, link);
    }
    for (const Operand& argument : call.operands | std::views::drop(1))
      for (const Structure& link : callee.toResult)
        if (call.result && argument.isRegister()) {
          // Which of the callee's links lead back is not kept, so each stands alone.
          steps_.push_back({nodeOf(in, argument.id), nodeOf(in, *call.result), link, true, isRepeated});
          addFlow(steps_.back().from, steps_.back().to);
        }
  }

  const std::vector<Body>& component_;
  bool isRecursive_;
  const std::function<const Walks&(pointsto::InstanceId)>& ofCallee_;
  std::map<Key, NodeId> nodes_;
  Successors flow_;
  std::vector<Step> steps_;
  std::vector<NodeId> results_, held_, testedForNull_, compared_;
  /// Whether an activation may make several recursive calls.
  bool branches_ = false;
  Walks walks_;
};

} // namespace

Walks findWalks(const std::vector<Body>& component, bool isRecursive,
                const std::function<const Walks&(pointsto::InstanceId)>& ofCallee) {
  return PointerFlow(component, isRecursive, ofCallee).walks();
}

} // namespace tickbound::shape
