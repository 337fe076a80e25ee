#include "analyzer/shape/dataflow.h"

#include "analyzer/shape/contexts.h"
#include "analyzer/shape/footprint.h"

#include <algorithm>
#include <ranges>

namespace tickbound::shape {

using code::BlockId;
using code::Op;
using pointsto::Region;

Dataflow::Dataflow(Callees& callees, const Layout& layout, const Reachability& context)
    : callees_(callees), layout_(layout), self_(*layout.body().instance), function_(*self_.function),
      structure_(layout.structure()), view_{&layout, context}, liveOnEntry_(function_.blocks.size()) {
  for (code::RegisterId id = 0; id < function_.registers.size(); ++id)
    if (const std::optional<Role> role = layout.roleOf(Operand::ofRegister(id));
        role && role->sort == Sort::Node)
      for (const pointsto::Target& target : self_.targets[id]) nodeRegions_.insert(target.region);
  for (const Place& place : layout.places() | std::views::keys)
    nodeRegions_.insert(place.sort == Sort::Node   ? place.at.region
                        : place.sort == Sort::Slot ? self_.pointeeOf(place.at.region, place.at.offset)
                                                   : place.at.region.beyond());
  // A vertex that may be anywhere is marked as such. Any other lies in, or below, one of the rest.
  for (const Region vague : {Region::null, Region::unknown, Region::escaped, Region::mixed})
    nodeRegions_.erase(vague);
  findLiveVertices();
}

void Dataflow::findLiveVertices() {
  const auto variableOf = [&](const Operand& operand) -> std::optional<Vertex> {
    const std::optional<Vertex> vertex = layout_.vertexOf(operand);
    if (!vertex || std::ranges::count(layout_.places() | std::views::values, layout_.wholeOf(*vertex)) > 0)
      return std::nullopt;
    return layout_.wholeOf(*vertex);
  };
  const std::vector<BlockId> order = reversePostorder(function_);
  for (bool hasGrown = true; std::exchange(hasGrown, false);)
    for (const BlockId id : order | std::views::reverse) {
      std::set<Vertex> live;
      for (const BlockId next : function_.blocks[id].successors) live.merge(std::set(liveOnEntry_[next]));
      if (id == code::Function::exit && function_.result)
        if (const auto result = variableOf(Operand::ofRegister(*function_.result))) live.insert(*result);
      for (const Instruction& instruction : function_.blocks[id].instructions | std::views::reverse) {
        std::vector<Vertex>& last = lastUses_[&instruction] = {};
        const std::set<Vertex> after = live;
        if (instruction.result && layout_.ownsVertex(*instruction.result)) {
          const Vertex defined = variableOf(Operand::ofRegister(*instruction.result)).value_or(0);
          if (live.erase(defined) == 0) last.push_back(defined);
        }
        std::vector<Operand> operands = instruction.operands;
        if (const auto unlinked = layout_.body().members->unlinkedBy(instruction))
          operands.push_back(*unlinked);
        for (const Operand& operand : operands)
          if (const auto used = variableOf(operand);
              used && live.insert(*used).second && !after.contains(*used))
            last.push_back(*used);
      }
      hasGrown |= std::exchange(liveOnEntry_[id], live) != live;
    }
}

View Dataflow::run() {
  enter();
  std::vector<std::optional<Reachability>> states(function_.blocks.size());
  states[code::Function::entry] = state_;
  const std::vector<BlockId> order = reversePostorder(function_);
  // Each block is last visited in its final state, so the code that is left holds for every run.
  std::vector<bool> isStale(function_.blocks.size());
  isStale[code::Function::entry] = true;
  while (std::ranges::count(isStale, true) > 0)
    for (const BlockId id : order) {
      if (!isStale[id]) continue;
      isStale[id] = false;
      state_ = states[id].value_or(Reachability());
      const code::Block& block = function_.blocks[id];
      if (!self_.isReached[id] ||
          !std::ranges::all_of(block.instructions, [&](const auto& one) { return step(one); }))
        continue;
      if (id == code::Function::exit) leave();
      const Reachability atEnd = state_;
      for (std::size_t index = 0; index < block.successors.size(); ++index) {
        state_ = atEnd;
        follow(id, index);
        std::optional<Reachability>& next = states[block.successors[index]];
        if (!next || next->join(state_)) isStale[block.successors[index]] = true;
        if (!next) next = state_;
      }
    }
  if (view_.mutates) view_.results = view_.parameters;
  if (const auto result =
          layout_.vertexOf(function_.result ? Operand::ofRegister(*function_.result) : Operand()))
    view_.results.push_back(*result);
  view_.followed = linksFollowed(view_);
  return std::move(view_);
}

void Dataflow::enter() {
  code_ = &view_.onEntry;
  const auto& places = layout_.places();
  const std::size_t rootCount = layout_.interface().roots.size();
  nextScratch_ = layout_.vertexCount();
  for (const auto& [index, facts] : view_.context.vertices()) {
    view_.parameters.push_back(index < rootCount ? places[index].second : addScratch());
    state_.add(view_.parameters.back(), facts, 0);
    for (Vertex other = 0; other < index; ++other)
      state_.set(view_.parameters[other], view_.parameters.back(), view_.context.between(other, index));
    if (!structure_.isRing()) continue;
    state_.factsOf(view_.parameters.back()).start = view_.parameters.back();
    state_.factsOf(view_.parameters.back()).mayHaveStayed = true;
  }
  firstScratch_ = nextScratch_;
  for (const auto& [place, vertex] : places | std::views::drop(rootCount)) {
    state_.add(vertex, initialFacts(structure_, place.sort), relation::apart);
    state_.factsOf(vertex).isFresh = true;
    for (const auto& [other, earlier] : places)
      if (earlier < vertex && mayOverlap(layout_, place, other)) state_.set(earlier, vertex, relation::any);
    emit(update::Empty{vertex, place.sort == Sort::Node
                                   ? std::optional(Operand::ofObject(place.at.region.index()))
                                   : std::nullopt});
  }
  for (const auto& [place, vertex] : places) {
    state_.factsOf(vertex).isNonNull |= self_.objectOf(place.at.region) != nullptr;
    if (std::ranges::count(view_.parameters, vertex) > 0)
      split(vertex);
    else
      addParts(vertex);
  }
  for (std::uint32_t index = 0; index < function_.parameters.size(); ++index) {
    const Operand parameter = Operand::ofRegister(function_.parameters[index].value);
    if (!layout_.ownsVertex(parameter.id)) continue;
    const Role role = layout_.roleOf(parameter).value_or(Role());
    const Source root = sourceAt(
        layout_.placeAt(pointsto::Targets({Region(Region::Kind::Parameter, index)}), role), role.sort);
    const Vertex own = layout_.vertexOf(parameter).value_or(0);
    assign(own, known(root, role.sort, std::nullopt));
    state_.factsOf(own).isNullAlike = role.displacement == 0;
  }
  for (Vertex scratch = firstScratch_; scratch < nextScratch_; ++scratch) state_.erase(scratch);
}

void Dataflow::leave() {
  std::vector<Vertex> kept = view_.parameters;
  if (layout_.interface().result)
    kept.push_back(layout_.vertexOf(Operand::ofRegister(function_.result.value_or(0))).value_or(0));
  view_.atExit = state_.projected(kept);
}

bool Dataflow::step(const Instruction& instruction) {
  std::vector<Update> code;
  code_ = &code;
  nextScratch_ = firstScratch_;
  bool goesOn = instruction.op != Op::Halt;
  switch (instruction.op) {
  case Op::Call: goesOn = stepCall(instruction); break;
  case Op::Store:
  case Op::Overwrite:
  case Op::CopyBytes: stepWrite(instruction); break;
  case Op::Equal:
  case Op::NotEqual: stepComparison(instruction); break;
  case Op::Assembly:
    applyClobber(instruction.amount == 1 ? pointsto::Clobber::Reachable : pointsto::Clobber::Nothing);
    break;
  case Op::UnknownCode: forgetAll(); break;
  default: stepDefinition(instruction);
  }
  for (Vertex scratch = firstScratch_; scratch < nextScratch_; ++scratch) state_.erase(scratch);
  for (const Vertex dead : lastUses_.at(&instruction)) erase(dead);
  if (code.empty())
    view_.updates.erase(&instruction);
  else
    view_.updates[&instruction] = std::move(code);
  return goesOn;
}

void Dataflow::follow(BlockId id, std::size_t successor) {
  const code::Block& block = function_.blocks[id];
  view_.nullEdges.erase({id, successor});
  Operand decider = block.selector.value_or(Operand());
  bool isZero = successor == 1;
  const bool isTwoWay = block.cases.size() == 1 && block.cases[0].low == 1 && block.cases[0].high == 1;
  std::set<Vertex> redefined;
  for (const Instruction& instruction : block.instructions | std::views::reverse) {
    if (!isTwoWay || !decider.isRegister() || structure_.isRing() || !instruction.result) break;
    if (instruction.result != decider.id) {
      if (layout_.ownsVertex(*instruction.result))
        redefined.insert(layout_.vertexOf(Operand::ofRegister(*instruction.result)).value_or(0));
      continue;
    }
    isZero = isZero != (instruction.op == Op::Equal);
    if (const auto test = view_.tests.find(&instruction); test != view_.tests.end()) {
      if (redefined.contains(test->second)) break;
      if (isZero) view_.nullEdges[{id, successor}] = test->second;
      if (isZero) erase(test->second);
      if (state_.has(test->second)) markNonNull(test->second);
      break;
    }
    if ((instruction.op != Op::Equal && instruction.op != Op::NotEqual) ||
        instruction.operands[1].smallConstant() != 0)
      break;
    decider = instruction.operands[0];
  }
  const Vertex firstVariable = layout_.places().empty() ? 0 : layout_.places().back().second + 1;
  for (Vertex vertex = firstVariable; vertex < layout_.vertexCount(); ++vertex)
    if (layout_.wholeOf(vertex) == vertex && !liveOnEntry_[block.successors[successor]].contains(vertex))
      erase(vertex);
}

void Dataflow::stepDefinition(const Instruction& instruction) {
  const Op op = instruction.op;
  if (op == Op::Load) noteAccess(instruction.operands[0]);
  if (!instruction.result) return;
  const Operand result = Operand::ofRegister(*instruction.result);
  const bool isMovedBlock = op == Op::Allocate && instruction.operands[1].kind != Operand::Kind::Null;
  if (isMovedBlock)
    for (const pointsto::Target& block : self_.targetsOf(result))
      writePlaces(instruction, {{block.region, 0, 1}}, false);
  if (!layout_.ownsVertex(result.id)) return;
  const Role role = layout_.roleOf(result).value_or(Role());
  const Vertex target = layout_.vertexOf(result).value_or(0);
  if (op == Op::Unknown && instruction.amount == 1) return erase(target);
  if (op == Op::Load && role == Role() && !instruction.access.isVolatile)
    return stepLoad(instruction, target);
  if (op == Op::Allocate && role.sort == Sort::Node && !isMovedBlock) return renew(target, result);
  Source source;
  bool isNullAlike = false;
  if (const auto derived = layout_.derivationOf(instruction); derived && derived->role == role) {
    const Operand& from = instruction.operands[0];
    source = layout_.vertexOf(from);
    isNullAlike = source && layout_.roleOf(from) == role && state_.has(*source) &&
                  state_.factsOf(*source).isNullAlike && layout_.keepsNull(from);
    if (source && derived->link)
      source = *derived->link ? layout_.partsOf(*source)[**derived->link] : pickSlot(*source, &instruction);
  } else if (op == Op::Copy) {
    source = sourceOf(instruction.operands[0], role);
  } else if (op != Op::Load || !instruction.access.isVolatile) {
    source = sourceAt(layout_.placeAt(self_.targetsOf(result), role), role.sort);
  }
  assign(target, known(source, role.sort, role == Role() ? std::optional(result) : std::nullopt));
  if (state_.has(target))
    state_.factsOf(target).isNullAlike = isNullAlike || state_.factsOf(target).isNonNull;
}

void Dataflow::stepLoad(const Instruction& load, Vertex target) {
  const Source slot = sourceOf(load.operands[0], Role::slot());
  if (!slot) return assign(target, known(slot, Sort::Node, Operand::ofRegister(load.result.value_or(0))));
  const Vertex content = addScratch();
  state_.addSuccessor(content, *slot, structure_.isList());
  const Vertex holder = layout_.wholeOf(*slot);
  const std::optional<Vertex> start = state_.has(holder) ? state_.factsOf(holder).start : std::nullopt;
  erase(target);
  state_.addCopy(target, content);
  if (start && state_.has(target)) {
    Facts& facts = state_.factsOf(target);
    facts.start = start;
    (holder != *slot ? facts.mayHaveMoved : facts.mayHaveStayed) = true;
  }
  if (start && holder != *slot)
    emit(update::Step{target, holder, *start});
  else
    emit(update::Copy{target, *slot, true});
  split(target);
}

bool Dataflow::isAtStart(const Source& source) const {
  return source && state_.has(*source) && state_.factsOf(*source).start &&
         !state_.factsOf(*source).mayHaveMoved;
}

void Dataflow::stepComparison(const Instruction& comparison) {
  view_.tests.erase(&comparison);
  for (const std::size_t side : {0, 1}) {
    const Operand& tested = comparison.operands[side];
    const Operand& other = comparison.operands[1 - side];
    const std::optional<Role> role = layout_.roleOf(tested);
    const std::optional<Vertex> vertex = layout_.vertexOf(tested);
    if (!vertex || !role || role->sort != Sort::Node) continue;
    const Facts* facts = state_.has(*vertex) ? &state_.factsOf(*vertex) : nullptr;
    if (structure_.isRing()) {
      const Source end = facts != nullptr && !facts->mayHaveStayed ? sourceOf(other, *role) : Source();
      if (!isAtStart(end) || state_.factsOf(end.value_or(0)).start != facts->start) continue;
    } else if (other.kind != Operand::Kind::Null ||
               (role != Role() && (facts == nullptr || !facts->isNullAlike || !layout_.keepsNull(tested)))) {
      continue;
    }
    view_.tests[&comparison] = *vertex;
    view_.isTelling = true;
  }
}

void Dataflow::noteAccess(const Operand& address) {
  if (const std::optional<Vertex> vertex = layout_.vertexOf(address); vertex && state_.has(*vertex))
    markNonNull(layout_.wholeOf(*vertex));
}

void Dataflow::markNonNull(Vertex whole) {
  state_.factsOf(whole).isNonNull = true;
  for (const Vertex part : layout_.partsOf(whole)) state_.factsOf(part).isNonNull = true;
}

Facts Dataflow::unknownFacts(Sort sort) const {
  return Facts::unknown(sort, initialFacts(structure_, sort).isLinear);
}

Dataflow::Source Dataflow::sourceOf(const Operand& pointer, const Role& role) {
  if (pointer.kind == Operand::Kind::Null) {
    emit(update::Empty{nextScratch_});
    return addScratch();
  }
  if (layout_.roleOf(pointer) == role) return layout_.vertexOf(pointer);
  // The macros for intrusive lists reach a link by arithmetic.
  if (const std::optional<Role> own = layout_.roleOf(pointer);
      own && own->sort == Sort::Node && role == Role::slot())
    if (const auto link = structure_.linkAt(own->displacement); link && layout_.vertexOf(pointer)) {
      const Vertex node = layout_.vertexOf(pointer).value_or(0);
      return structure_.partCount() > 0 ? layout_.partsOf(node)[*link] : pickSlot(node);
    }
  return sourceAt(layout_.placeAt(self_.targetsOf(pointer), role), role.sort);
}

Dataflow::Source Dataflow::sourceAt(const std::optional<Place>& place, Sort sort) {
  const Source vertex = layout_.vertexAt(place);
  return vertex && layout_.sortOf(*vertex) != sort ? pickSlot(*vertex) : vertex;
}

Vertex Dataflow::pickSlot(Vertex parent, const Instruction* indexing) {
  const Vertex slot = addScratch();
  state_.addSuccessor(slot, parent, structure_.isList());
  const Role array = indexing != nullptr ? layout_.roleOf(indexing->operands[0]).value_or(Role()) : Role();
  emit(update::Pick{slot, parent, indexing != nullptr && indexing->op == Op::Advance ? indexing : nullptr,
                    array.displacement});
  return slot;
}

Vertex Dataflow::known(const Source& source, Sort sort, const std::optional<Operand>& pointer) {
  if (source) return *source;
  const Vertex stray = addScratch();
  state_.add(stray, unknownFacts(sort), relation::any);
  emit(update::Guess{stray, sort == Sort::Node ? pointer : std::nullopt});
  return stray;
}

void Dataflow::erase(Vertex whole) {
  state_.erase(whole);
  for (const Vertex part : layout_.partsOf(whole)) state_.erase(part);
}

void Dataflow::renew(Vertex node, const Operand& pointer) {
  erase(node);
  state_.add(node, initialFacts(structure_, Sort::Node), relation::apart);
  state_.factsOf(node).isFresh = true;
  addParts(node);
  emit(update::Empty{node, pointer});
}

void Dataflow::assign(Vertex target, Vertex source) {
  if (target == source) return;
  erase(target);
  state_.addCopy(target, source);
  emit(update::Copy{target, source});
  const std::vector<Vertex> parts = layout_.partsOf(source);
  for (std::size_t index = 0; index < parts.size(); ++index) state_.addCopy(target + 1 + index, parts[index]);
  if (parts.empty()) split(target);
}

void Dataflow::split(Vertex node) {
  if (!layout_.partsOf(node).empty()) emit(update::Split{node});
  addParts(node);
}

void Dataflow::addParts(Vertex node) {
  const std::vector<Vertex> parts = layout_.partsOf(node);
  for (const Vertex part : parts) state_.erase(part);
  for (const Vertex part : parts) {
    state_.addSuccessor(part, node, structure_.isList());
    for (const Vertex other : state_.vertices() | std::views::keys) {
      const Vertex whole = layout_.wholeOf(other);
      const bool mayBeSame =
          other - whole == part - node && (state_.between(node, whole) & relation::same) != 0;
      if (whole == node && other != node && state_.factsOf(node).isTree)
        state_.set(part, other, relation::apart);
      else if (whole == node && other != node)
        state_.set(part, other, relation::any & ~relation::same);
      else if (whole != other && !mayBeSame)
        state_.set(part, other, state_.between(part, other) & ~relation::same);
    }
  }
}

} // namespace tickbound::shape
