#include "analyzer/lowering/ghosts/sizes.h"

#include "analyzer/lowering/input_names.h"

#include <algorithm>
#include <ranges>

namespace tickbound::lowering {

namespace update = shape::update;

namespace {

Term lessOne(const Term& size) { return Term::positivePart(size - 1); }

Formula areBothZeroOrNeither(const Term& first, const Term& second) {
  return (atMost(first, 0) && atMost(second, 0)) || (atLeast(first, 1) && atLeast(second, 1));
}

std::string originOfUnknown(const shape::Structure& structure) {
  return "the nodes along `" + structure.linkNames() + "` from a pointer that is not followed";
}

} // namespace

Sizes::Sizes(const shape::View& view, Emitter& emitter, TermOf blockOf, TermOf numberOf, bool weighsBlocks)
    : view_(&view), layout_(view.layout), emitter_(&emitter), blockOf_(std::move(blockOf)),
      numberOf_(std::move(numberOf)), gauges_{Measure, Bytes} {
  gauges_.resize(gaugeCount(layout_->structure(), weighsBlocks));
}

std::size_t Sizes::gaugeCount(const shape::Structure& structure, bool weighsBlocks) {
  return weighsBlocks && !structure.isRing() && structure.partCount() > 0 ? 2 : 1;
}

std::vector<Term> Sizes::unknownValues(const shape::Structure& structure, Emitter& emitter,
                                       bool weighsBlocks) {
  std::vector<Term> values(gaugeCount(structure, weighsBlocks));
  for (Term& value : values) value = emitter.unknown(sizeRange(), originOfUnknown(structure));
  return values;
}

std::vector<VariableId> Sizes::variablesOf(Vertex vertex) {
  std::vector<VariableId> variables;
  for (const Gauge gauge : gauges_) variables.push_back(variableOf(vertex, gauge));
  return variables;
}

std::vector<Term> Sizes::valuesOf(Vertex vertex) {
  std::vector<Term> values;
  for (const Gauge gauge : gauges_) values.push_back(valueOf(vertex, gauge));
  return values;
}

void Sizes::collectVariables(SymbolSet& into) const {
  for (const VariableId variable : variables_ | std::views::values) into.insert(variable);
}

bool Sizes::isImplicit(Vertex vertex, Gauge gauge) const {
  return gauge == Measure && layout_->structure().isList() && layout_->wholeOf(vertex) != vertex;
}

bool Sizes::isMaximum(Vertex vertex, Gauge gauge) const {
  return (gauge == Measure && layout_->structure().measure == shape::Measure::Height) ||
         view_->sortOf(vertex) == shape::Sort::Table;
}

bool Sizes::isNode(Vertex vertex) const { return view_->sortOf(vertex) == shape::Sort::Node; }

VariableId Sizes::variableOf(Vertex vertex, Gauge gauge) {
  const auto [known, isNew] = variables_.try_emplace({vertex, gauge});
  if (isNew) known->second = emitter_->addVariable(sizeRange(), gauge == Bytes ? "bytes" : "size", "size_t");
  return known->second;
}

Term Sizes::valueOf(Vertex vertex, Gauge gauge) {
  return isImplicit(vertex, gauge) ? lessOne(valueOf(layout_->wholeOf(vertex), gauge))
                                   : Term::of(variableOf(vertex, gauge));
}

Term Sizes::accessedValueOf(Vertex slot, Gauge gauge) {
  return isImplicit(slot, gauge) ? valueOf(layout_->wholeOf(slot), gauge) - 1 : valueOf(slot, gauge);
}

void Sizes::set(Vertex vertex, Gauge gauge, const Term& value) {
  if (!isImplicit(vertex, gauge)) emitter_->assign(variableOf(vertex, gauge), {value});
  restartScan(vertex, gauge);
}

void Sizes::choose(Vertex vertex, Gauge gauge, const std::string& origin,
                   const std::function<Formula(const Term&)>& suchThat) {
  if (isImplicit(vertex, gauge)) return;
  const VariableId target = variableOf(vertex, gauge);
  if (suchThat && suchThat(0).symbols().contains(target))
    set(vertex, gauge, emitter_->unknown(sizeRange(), origin, suchThat));
  else
    emitter_->havoc(target, origin, suchThat ? suchThat(Term::of(target)) : Formula());
  restartScan(vertex, gauge);
}

std::string Sizes::originOfLoss() const {
  return "the nodes along `" + layout_->structure().linkNames() + "`, which line " +
         std::to_string(emitter_->line()) + " may relink, share or close into a cycle";
}

void Sizes::run(const std::vector<shape::Update>& updates) {
  for (const shape::Update& one : updates)
    for (const Gauge gauge : gauges_) std::visit([&](const auto& update) { apply(update, gauge); }, one);
}

void Sizes::runAfter(const code::Instruction& instruction) {
  stepScans(instruction);
  if (const auto updates = view_->updates.find(&instruction); updates != view_->updates.end())
    run(updates->second);
  // The values within the next instruction get variables of their own, which slicing can tell apart.
  std::erase_if(variables_, [&](const auto& entry) { return !view_->sortOf(entry.first.first); });
}

void Sizes::runOnEdge(code::BlockId block, std::size_t successor) {
  const auto null = view_->nullEdges.find({block, successor});
  if (null != view_->nullEdges.end() && gauges_.back() == Bytes)
    emitter_->emit(action::Assume{atMost(valueOf(null->second, Bytes), 0)});
}

std::optional<Formula> Sizes::equalityIn(const code::Instruction& comparison) {
  const auto test = view_->tests.find(&comparison);
  return test != view_->tests.end() ? std::optional(atMost(valueOf(test->second, Measure), 0)) : std::nullopt;
}

void Sizes::weigh(const code::Operand& pointer) {
  const std::optional<Vertex> node = layout_->vertexOf(pointer);
  if (gauges_.back() != Bytes || !node || !isNode(*node)) return;
  Term own = valueOf(*node, Bytes);
  for (const Vertex part : layout_->partsOf(*node)) own -= valueOf(part, Bytes);
  emitter_->emit(action::Assume{equal(Term::positivePart(blockOf_(pointer) - 1), own)});
}

void Sizes::apply(const update::Copy& copy, Gauge gauge) {
  if (const Vertex node = layout_->wholeOf(copy.source);
      copy.isLoad && node != copy.source && !isImplicit(copy.source, gauge) && isMaximum(node, gauge)) {
    // A loop then needs no invariant to see that each step leads down.
    const Term most = valueOf(node, gauge) - 1;
    const Term part = valueOf(copy.source, gauge);
    return choose(copy.target, gauge, "the size of one branch", [&](const Term& size) {
      return atMost(size, most) && (equal(size, part) || greater(part, most));
    });
  }
  set(copy.target, gauge, copy.isLoad ? accessedValueOf(copy.source, gauge) : valueOf(copy.source, gauge));
  for (Vertex own = copy.target; const Vertex part : layout_->partsOf(copy.source))
    set(++own, gauge, valueOf(part, gauge));
}

void Sizes::apply(const update::Pick& pick, Gauge gauge) {
  if (const auto scan = scans_.find(pick.source);
      gauge == Measure && pick.indexing != nullptr && scan != scans_.end() &&
      scan->second.start == pick.start &&
      numberOf_(pick.indexing->operands[1]) == numberOf_(scan->second.counter))
    return set(pick.target, gauge, Term::of(scan->second.current));
  const Term whole = valueOf(pick.source, gauge);
  const Term most = gauge == Measure && isNode(pick.source) ? lessOne(whole) : whole;
  choose(pick.target, gauge, "the size of one branch", [&](const Term& size) { return atMost(size, most); });
}

void Sizes::apply(const update::Prune& prune, Gauge gauge) {
  Term size = valueOf(prune.source, gauge);
  for (const Vertex part : prune.dropped) size -= valueOf(part, gauge);
  set(prune.target, gauge, size);
}

void Sizes::apply(const update::Step& step, Gauge gauge) {
  const Term left = valueOf(step.source, gauge);
  const Term afterStart = lessOne(valueOf(step.start, gauge));
  choose(step.target, gauge, "the steps that are left in a ring", [&](const Term& size) {
    return (atLeast(left, 1) && equal(size, left - 1)) || (atMost(left, 0) && equal(size, afterStart));
  });
}

void Sizes::apply(const update::Split& split, Gauge gauge) {
  const Term whole = valueOf(split.node, gauge);
  Term rest = gauge == Measure ? lessOne(whole) : whole;
  const std::vector<Vertex> parts = layout_->partsOf(split.node);
  for (const Vertex part : parts) {
    if (gauge == Measure && !isMaximum(split.node, gauge) && part == parts.back())
      return set(part, gauge, rest);
    choose(part, gauge, "the size of one branch", [&](const Term& size) { return atMost(size, rest); });
    if (!isMaximum(split.node, gauge)) rest -= valueOf(part, gauge);
  }
}

void Sizes::apply(const update::Empty& empty, Gauge gauge) {
  const Term block = empty.pointer ? blockOf_(*empty.pointer) : Term();
  set(empty.target, gauge, gauge == Bytes ? lessOne(block) : block - lessOne(block));
  for (const Vertex part : layout_->partsOf(empty.target)) set(part, gauge, 0);
}

void Sizes::apply(const update::Guess& guess, Gauge gauge) {
  const std::optional<Term> block =
      guess.pointer && gauge == Measure ? std::optional(blockOf_(*guess.pointer)) : std::nullopt;
  choose(guess.target, gauge, originOfUnknown(layout_->structure()),
         [&](const Term& size) { return block ? areBothZeroOrNeither(size, *block) : Formula(); });
}

void Sizes::apply(const update::Forget& forget, Gauge gauge) {
  const bool keepsNull = gauge == Measure && isNode(forget.target);
  const Term before = valueOf(forget.target, gauge);
  choose(forget.target, gauge, originOfLoss(),
         [&](const Term& size) { return keepsNull ? areBothZeroOrNeither(size, before) : Formula(); });
}

void Sizes::apply(const update::Replace& replace, Gauge gauge) {
  using Reach = update::Replace::Reach;
  const Term after = replace.after ? valueOf(*replace.after, gauge) : Term();
  const bool isOwnersAlone =
      replace.over.size() <= (layout_->wholeOf(replace.before) != replace.before ? 2U : 1U) &&
      replace.over.contains(replace.before) && isImplicit(replace.before, gauge);
  const Term before =
      replace.isStore ? accessedValueOf(replace.before, gauge) : valueOf(replace.before, gauge);
  const Term change = isOwnersAlone ? Term() : emitter_->frozen(after - before);
  for (const auto& [vertex, reach] : replace.over) {
    const Term old = valueOf(vertex, gauge);
    if (reach == Reach::Same) {
      set(vertex, gauge, after);
    } else if (isImplicit(replace.before, gauge) && vertex == layout_->wholeOf(replace.before) &&
               replace.over.contains(replace.before)) {
      set(vertex, gauge, after + 1);
    } else if (isMaximum(vertex, gauge)) {
      choose(vertex, gauge, originOfLoss(), [&](const Term& size) {
        return atMost(size, old + Term::positivePart(change)) &&
               (isNode(vertex) ? areBothZeroOrNeither(size, old) : Formula());
      });
    } else if (reach == Reach::Above) {
      set(vertex, gauge, old + change);
    } else {
      const Formula isNull =
          reach == Reach::AboveUnlessNull ? atMost(valueOf(vertex, Measure), 0) : Formula();
      const Formula mayChange = isNode(vertex) ? atLeast(valueOf(vertex, Measure), 1) : Formula();
      choose(vertex, gauge, originOfLoss(), [&](const Term& size) {
        return (mayChange && equal(size, old + change)) ||
               ((isNull || less(old + change, 0)) && equal(size, old));
      });
    }
  }
}

} // namespace tickbound::lowering
