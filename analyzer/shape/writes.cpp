#include "analyzer/shape/writes.h"

#include <algorithm>
#include <ranges>

namespace tickbound::shape {

using code::Op;
using pointsto::Region;

namespace {

void add(Writes& writes, const pointsto::Targets& targets, std::optional<Bytes> member) {
  for (const pointsto::Target& target : targets)
    if (target.region != Region::null) writes.insert({target.region, member});
}

} // namespace

Writes writesOf(const Body& body, const code::Instruction& instruction) {
  Writes writes;
  const Op op = instruction.op;
  if ((op != Op::Store && op != Op::Overwrite && op != Op::CopyBytes) ||
      body.members->isPayload(instruction.operands[0]))
    return writes;
  const Member* member = op == Op::Store ? body.members->at(instruction.operands[0]) : nullptr;
  add(writes, body.instance->targetsOf(instruction.operands[0]),
      member != nullptr && member->type->size == instruction.access.size && !member->hasVariableIndex
          ? std::optional(member->offset)
          : std::nullopt);
  return writes;
}

Writes writesThroughArgument(const Body& body, const code::Instruction& call, std::size_t index) {
  const pointsto::CallPlan& plan = body.instance->calls.at(&call);
  const code::Operand& argument = call.operands[index];
  Writes writes;
  if (body.members->isPayload(argument)) return writes;
  if (const auto handed = plan.handed.find(index); handed != plan.handed.end())
    add(writes, handed->second, std::nullopt);
  const auto hasNoBody = [&](const pointsto::Callee& callee) {
    return !callee.instance && !body.instance->module->functions[callee.function].writesNothing;
  };
  if (std::ranges::any_of(plan.callees, hasNoBody) &&
      (argument.isRegister() ? body.instance->function->registers[argument.id].type.isPointer()
                             : argument.kind == code::Operand::Kind::Object))
    add(writes, body.instance->targetsOf(argument), std::nullopt);
  return writes;
}

Writes imageOf(const Writes& writes, const Body& caller, const code::Instruction& call,
               const pointsto::Callee& callee) {
  // The arguments of a call back are not the call's own.
  const std::vector<pointsto::Callee>& direct = caller.instance->calls.at(&call).callees;
  const bool isDirect =
      std::ranges::any_of(direct, [&](const pointsto::Callee& one) { return &one == &callee; });
  Writes images;
  for (const auto& [region, member] : writes) {
    const code::Operand* argument =
        isDirect && region.kind() == Region::Kind::Parameter && region.index() + 1 < call.operands.size()
            ? &call.operands[region.index() + 1]
            : nullptr;
    if (argument != nullptr && caller.members->isPayload(*argument)) continue;
    if (argument != nullptr)
      add(images, caller.instance->targetsOf(*argument), member);
    else if (const auto image = callee.images.find(region); image != callee.images.end())
      add(images, image->second, member);
    else if (region.kind() != Region::Kind::Block && !caller.instance->isLocal(region))
      images.insert({region.isInput() ? Region::mixed : region, member});
  }
  return images;
}

Writes writesOf(const Body& body, const std::function<const Writes&(pointsto::InstanceId)>& ofCallee) {
  Writes writes;
  if (body.instance->context.isOpaque) return {{Region::mixed}};
  forEachInstruction(*body.instance->function, [&](const code::Instruction& instruction) {
    writes.merge(writesOf(body, instruction));
    const auto plan = body.instance->calls.find(&instruction);
    if (plan == body.instance->calls.end()) return;
    for (std::size_t index = 1; index < instruction.operands.size(); ++index)
      writes.merge(writesThroughArgument(body, instruction, index));
    for (const std::vector<pointsto::Callee>* group : {&plan->second.callees, &plan->second.callbacks})
      for (const pointsto::Callee& callee : *group)
        if (callee.instance) writes.merge(imageOf(ofCallee(*callee.instance), body, instruction, callee));
  });
  return writes;
}

} // namespace tickbound::shape
