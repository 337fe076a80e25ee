#include "analyzer/shape/contexts.h"
#include "analyzer/shape/dataflow.h"

#include <algorithm>
#include <ranges>

// What writes do to the abstract heap and to the sizes.
namespace tickbound::shape {

using code::Op;
using pointsto::ByteRange;
using pointsto::Region;

namespace {

bool embeds(const std::vector<code::Type>& types, const code::Type& type, const std::string& tag) {
  if (type.shape == code::Type::Shape::Array) return embeds(types, types[type.element], tag);
  return type.shape == code::Type::Shape::Record &&
         (type.tag == tag || std::ranges::any_of(type.fields, [&](const code::Field& field) {
            return embeds(types, types[field.type], tag);
          }));
}

/// Whether a store is to a link back, and the place lies in a struct that holds no node, as a queue's `first`
/// does.
bool missesHolder(const Layout& layout, const code::Instruction& store, const Place& place) {
  const pointsto::Instance& instance = *layout.body().instance;
  const Member* member = store.op == Op::Store ? layout.body().members->at(store.operands[0]) : nullptr;
  if (member == nullptr || !member->leadsBack || !member->link ||
      place.at.region.kind() != Region::Kind::Parameter)
    return false;
  const std::vector<code::Type>& types = instance.module->types;
  const code::Type& holder =
      types[types[instance.function->parameters[place.at.region.index()].type].element];
  return holder.shape == code::Type::Shape::Record && !embeds(types, holder, member->link->tag);
}

} // namespace

void Dataflow::stepWrite(const Instruction& instruction) {
  const std::vector<Operand>& operands = instruction.operands;
  const bool isStore = instruction.op == Op::Store;
  const std::optional<Bytes> size =
      isStore ? instruction.access.size : operands[instruction.op == Op::CopyBytes ? 2 : 1].smallConstant();
  if (size == 0) return;
  if (isStore) noteAccess(operands[0]);
  const bool isZero = instruction.op == Op::Overwrite && operands[2].smallConstant() == 0;
  const bool isOfPointer = isStore && instruction.access.type.isPointer();
  Source slot = isOfPointer ? holderOfUnlinked(instruction) : Source();
  if (isOfPointer && !slot) slot = sourceOf(operands[0], Role::slot());
  if (slot) {
    const Source value = sourceOf(operands[1], {});
    store(*slot, operands[1].kind == Operand::Kind::Null ? Source() : known(value, Sort::Node, operands[1]));
    return;
  }
  if (!writeIntoNode(instruction, size, isZero)) applyWrites(writesOf(layout_.body(), instruction));
  for (const pointsto::Target& at : self_.targetsOf(operands[0]))
    writePlaces(instruction, {at, std::max<Bytes>(size.value_or(0), 0)}, isZero);
}

Dataflow::Source Dataflow::holderOfUnlinked(const Instruction& store) {
  view_.unlinks.erase(&store);
  const std::optional<Operand> pointer = layout_.body().members->unlinkedBy(store);
  const Source node = pointer && layout_.roleOf(*pointer) == Role() ? layout_.vertexOf(*pointer) : Source();
  if (!node || !state_.has(*node) || !state_.factsOf(*node).isTree || structure_.isRing() ||
      layout_.roleOf(store.operands[0]) != Role::slot())
    return std::nullopt;
  view_.unlinks.insert(&store);
  const Vertex slot = addScratch();
  state_.addHolder(slot, *node);
  emit(update::Prune{slot, *node, {}});
  return slot;
}

bool Dataflow::writeIntoNode(const Instruction& instruction, std::optional<Bytes> size, bool isZero) {
  const std::optional<Role> role = layout_.roleOf(instruction.operands[0]);
  const std::optional<Vertex> vertex = layout_.vertexOf(instruction.operands[0]);
  if (!role || !vertex) return false;
  view_.mutates = true;
  if (!state_.has(*vertex)) return true;
  if (role->sort == Sort::Slot) {
    spoil(*vertex);
    return false;
  }
  const Facts facts = state_.factsOf(*vertex);
  if (facts.isFresh && isZero) return true;
  const Bytes start = role->displacement;
  const Bytes end = size ? start + *size : pointsto::Target::far;
  const auto isCleared = [&](const Link& link) {
    return isZero && size && link.offset >= start && link.offset + layout_.pointerSize() <= end;
  };
  const auto isElsewhere = [&](Vertex other) {
    const bool mayBeLink = layout_.wholeOf(other) == other && state_.factsOf(other).sort != Sort::Node;
    return layout_.wholeOf(other) == *vertex ||
           (state_.between(other, *vertex) & (relation::over | (mayBeLink ? relation::below : 0))) == 0;
  };
  if (start == 0 && end <= structure_.nodeSize && !facts.isStray && !structure_.isRing() &&
      std::ranges::all_of(structure_.links, isCleared) &&
      std::ranges::all_of(state_.vertices() | std::views::keys, isElsewhere)) {
    renew(*vertex, instruction.operands[0]);
    markNonNull(*vertex);
    return true;
  }
  for (std::size_t index = 0; const Link& link : structure_.links) {
    if (link.offset + layout_.pointerSize() > start && link.offset < end) {
      const Vertex slot = structure_.partCount() > 0 ? layout_.partsOf(*vertex)[index] : pickSlot(*vertex);
      if (isCleared(link))
        store(slot, std::nullopt);
      else
        spoil(slot);
    }
    ++index;
  }
  return !facts.isStray && start >= 0 && end <= structure_.nodeSize;
}

void Dataflow::writePlaces(const Instruction& instruction, const ByteRange& extent, bool isZero) {
  for (const auto& [place, vertex] : layout_.places()) {
    if (place.sort == Sort::Node || !self_.mayOverlap(layout_.slotsOf(place).front(), extent)) continue;
    // Only the points-to analysis takes a write of a node's data to reach beyond the nodes.
    if (extent.at.region != place.at.region && (layout_.body().members->isPayload(instruction.operands[0]) ||
                                                missesHolder(layout_, instruction, place)))
      continue;
    const bool isCovered = self_.targetsOf(instruction.operands[0]).sole() != nullptr &&
                           extent.at.isExact() && extent.at.region == place.at.region &&
                           extent.at.offset <= place.at.offset &&
                           place.at.offset + layout_.pointerSize() <= extent.at.offset + extent.size;
    if (isZero && state_.has(vertex) && state_.factsOf(vertex).isFresh) continue;
    if (isZero && isCovered && place.sort == Sort::Slot)
      store(vertex, std::nullopt);
    else
      spoil(vertex);
  }
}

void Dataflow::store(Vertex slot, std::optional<Vertex> value) {
  view_.mutates = true;
  if (!state_.has(slot)) return;
  view_.mutatesAstray |= state_.factsOf(slot).isStray;
  if (structure_.isRing() || (value && (state_.between(*value, slot) & relation::over) != 0))
    return spoil(slot);
  update::Replace replace{slot, value, {}, true};
  std::set<Vertex> lost;
  for (const Vertex upper : state_.over(slot)) {
    if (const std::optional<Reach> reach = reachOf(upper, slot))
      replace.over.emplace(upper, *reach);
    else
      lost.insert(upper);
  }
  emit(std::move(replace));
  for (const Vertex upper : lost) emit(update::Forget{upper});
  const auto tighten = [&] {
    for (const Vertex vertex : state_.vertices() | std::views::keys)
      state_.tighten(vertex, layout_.partsOf(vertex));
  };
  state_.cut(slot);
  tighten();
  if (value) state_.link(slot, *value);
  tighten();
}

std::optional<Dataflow::Reach> Dataflow::reachOf(Vertex upper, Vertex lower) const {
  const Facts& facts = state_.factsOf(upper);
  const Relations relations = state_.between(upper, lower);
  if (upper == lower) return Reach::Same;
  if (structure_.isList() && layout_.wholeOf(lower) == upper) return Reach::Above;
  if (!facts.isTree) return std::nullopt;
  if (!relation::isAmong(relations, relation::over)) return Reach::Perhaps;
  if (facts.isNonNull) return relations == relation::same ? Reach::Same : Reach::Above;
  return facts.sort == Sort::Node ? Reach::AboveUnlessNull : Reach::Perhaps;
}

void Dataflow::spoil(Vertex slot) {
  view_.mutates = true;
  if (!state_.has(slot)) return;
  view_.mutatesAstray |= state_.factsOf(slot).isStray;
  std::set<Vertex> changed = state_.over(slot);
  // A table's slots are not all over one another.
  if (state_.factsOf(slot).sort == Sort::Table)
    for (const auto& [vertex, facts] : state_.vertices())
      if (facts.sort == Sort::Slot && (state_.between(slot, vertex) & relation::above) != 0)
        changed.merge(state_.over(vertex));
  forget(changed);
}

void Dataflow::spoilLinksOf(Vertex node) {
  for (const Vertex slot : structure_.partCount() > 0 ? layout_.partsOf(node) : std::vector{pickSlot(node)})
    spoil(slot);
}

void Dataflow::forget(const std::set<Vertex>& changed) {
  state_.scramble(changed);
  if (!structure_.isRing()) {
    for (const Vertex vertex : changed) emit(update::Forget{vertex});
    return;
  }
  for (const Vertex vertex : state_.vertices() | std::views::keys) state_.factsOf(vertex).start.reset();
}

void Dataflow::forgetAll() {
  view_.mutates = view_.mutatesAstray = true;
  const auto all = state_.vertices() | std::views::keys;
  forget({all.begin(), all.end()});
}

/// A stray slot may be any pointer in memory, and not only a link or a place.
void Dataflow::forgetStrays(bool mayBeLink) {
  std::set<Vertex> strays;
  for (const auto& [vertex, facts] : state_.vertices())
    if ((mayBeLink ? facts.leadsAstray
                   : facts.sort != Sort::Node && facts.isStray && layout_.wholeOf(vertex) == vertex) &&
        std::ranges::count(settled_, layout_.wholeOf(vertex)) == 0)
      strays.insert(vertex);
  if (!strays.empty()) forget(strays);
}

bool Dataflow::mayHoldNode(Region region) const {
  return region.kind() == Region::Kind::Unknown || region == Region::mixed ||
         std::ranges::any_of(nodeRegions_, [&](Region node) {
           return self_.mayOverlap(region, node) || region.descendsFrom(node);
         });
}

void Dataflow::applyWrites(const Writes& writes) {
  if (writes.empty()) return;
  if (!std::ranges::includes(view_.writes, writes)) view_.writes.merge(writes);
  const auto mayBeLink = [&](const Write& write) {
    return !write.member || std::ranges::count(structure_.links, *write.member, &Link::innerOffset) > 0;
  };
  for (const Write& write : writes | std::views::filter(mayBeLink)) {
    if (!self_.isLocal(write.region) && mayHoldNode(write.region)) return forgetAll();
    // The nodes in a local object are places, or else strays.
    for (const auto& [place, vertex] : layout_.places())
      if (place.sort == Sort::Node && place.at.region == write.region) spoilLinksOf(vertex);
  }
  forgetStrays(std::ranges::any_of(writes, mayBeLink));
}

void Dataflow::applyClobber(pointsto::Clobber level) {
  using pointsto::Clobber;
  if (level == Clobber::Nothing) return;
  const auto isChanged = [&](Region region) {
    const Region root = region.root();
    if (level == Clobber::Statics) return self_.objectOf(root) != nullptr && !self_.isLocal(root);
    return self_.isChangedBy(level, root) || self_.objectOf(root) != nullptr;
  };
  if (level == Clobber::Everything || std::ranges::any_of(nodeRegions_, isChanged))
    forgetAll();
  else
    forgetStrays(true);
}

} // namespace tickbound::shape
