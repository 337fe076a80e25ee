#include "analyzer/lowering/ghosts/sizes.h"

#include <ranges>

// Ghost code for a counter that goes through the array of a node's children.
namespace tickbound::lowering {

namespace update = shape::update;

void Sizes::enter() {
  forEachInstruction(*layout_->body().instance->function, [&](const code::Instruction& instruction) {
    if (const auto updates = view_->updates.find(&instruction); updates != view_->updates.end())
      for (const shape::Update& one : updates->second)
        if (const auto* pick = std::get_if<update::Pick>(&one); pick != nullptr && pick->indexing != nullptr)
          addScan(*pick);
  });
  for (const Vertex parameter : view_->parameters) restartScan(parameter, Measure);
  run(view_->onEntry);
}

void Sizes::addScan(const update::Pick& pick) {
  const shape::Members& members = *layout_->body().members;
  const code::Function& function = *layout_->body().instance->function;
  const auto sourceOf = [&](code::Operand value) {
    for (const code::Instruction* copy = members.definitionOf(value);
         copy != nullptr && copy->op == code::Op::Copy; copy = members.definitionOf(value))
      value = copy->operands[0];
    return value;
  };
  const code::Operand counter = sourceOf(pick.indexing->operands[1]);
  if (!isNode(pick.source) || isMaximum(pick.source, Measure) || scans_.contains(pick.source) ||
      !counter.isRegister() || function.registers[counter.id].name.empty())
    return;
  // Either direction is sound: a step the other way starts the scan anew.
  bool goesDown = false;
  forEachInstruction(function, [&](const code::Instruction& one) {
    const code::Instruction* step = one.result == counter.id && one.op == code::Op::Copy
                                        ? members.definitionOf(sourceOf(one.operands[0]))
                                        : &one;
    goesDown |= one.result == counter.id && step != nullptr && step->operands.size() == 2 &&
                sourceOf(step->operands[0]).isRegister() && sourceOf(step->operands[0]).id == counter.id &&
                (step->op == code::Op::Subtract || step->operands[1].smallConstant().value_or(0) < 0);
  });
  const std::optional<Range> range = emitter_->variable(variableOf(pick.source, Measure)).range;
  scans_[pick.source] = {counter, pick.start, goesDown, emitter_->addVariable(range),
                         emitter_->addVariable(range)};
}

void Sizes::restartScan(Vertex vertex, Gauge gauge) {
  const auto scan = scans_.find(vertex);
  if (scan == scans_.end() || gauge != Measure) return;
  emitter_->assign(scan->second.rest, {Term::positivePart(valueOf(vertex, gauge) - 1)});
  advance(scan->second);
}

void Sizes::advance(const Scan& scan) {
  emitter_->havoc(scan.current, "the size of one branch",
                  atMost(Term::of(scan.current), Term::of(scan.rest)));
  emitter_->assign(scan.rest, {Term::of(scan.rest) - Term::of(scan.current)});
}

void Sizes::runBefore(const code::Instruction& instruction) {
  for (Scan& scan : scans_ | std::views::values)
    if (instruction.result == scan.counter.id) scan.before = emitter_->frozen(numberOf_(scan.counter));
}

void Sizes::stepScans(const code::Instruction& instruction) {
  for (const auto& [node, scan] : scans_) {
    if (instruction.result != scan.counter.id) continue;
    const Term step = numberOf_(scan.counter) - scan.before;
    const Formula goesOn = greater(scan.goesDown ? -step : step, 0);
    emitter_->choose(2, [&](std::size_t restarts) {
      emitter_->emit(action::Assume{restarts == 1 ? !goesOn : goesOn});
      restarts == 1 ? restartScan(node, Measure) : advance(scan);
    });
  }
}

} // namespace tickbound::lowering
