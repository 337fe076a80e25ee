#include "analyzer/pointsto/dataflow.h"
#include "analyzer/support/limits.h"

#include <algorithm>

// The pointers that memory holds.
namespace tickbound::pointsto {

using Kind = Region::Kind;

namespace {

/// One byte stands for a whole pointer, whatever its size on the target: two aligned pointers that share
/// any byte share their first.
ByteRange slotAt(const Target& at) { return {at.isExact() ? Target{at.region, at.offset} : at, 1}; }

/// All that lies below one root becomes one region. One single region stays, or the offsets of the pointer
/// would be taken for plain addresses.
Targets byRoots(const Targets& targets) {
  Targets result;
  bool hasSingle = false;
  for (const Target& target : targets) {
    const bool stays = !target.region.hasParent() || (target.region.isSingle() && !hasSingle);
    hasSingle |= target.region.isSingle();
    result.add(stays ? target : Target{target.region.root().beyond(), 0, 1});
  }
  return result;
}

} // namespace

Targets Dataflow::load(const Targets& address) {
  Targets result;
  for (const Target& at : address) {
    if (at.region == Region::null) continue;
    if (const code::Object* object = self_.objectOf(at.region);
        self_.isCutOff && (object == nullptr || !object->storedAddresses)) {
      result.add(anyPointer());
      continue;
    }
    analysis_.spend(1 + state_.memory.entries->size());
    const ByteRange slot = slotAt(asRead(at));
    noteReliance(slot);
    const auto exact = state_.memory.entries->find(slot);
    if (exact != state_.memory.entries->end() && exact->second.isDefinite) {
      result.add(exact->second.value);
      continue;
    }
    result.add(entryContents(at));
    if (self_.isChangedBy(state_.memory.clobber, at.region)) {
      const code::Object* object = self_.objectOf(at.region);
      if (object == nullptr || !object->storedAddresses)
        result.add(Targets::anywhereIn(state_.memory.clobber == Clobber::Statics ? Region::escaped
                                                                                 : Region::unknown));
    }
    for (auto overlaps = self_.overlapWith(slot); const auto& [extent, entry] : *state_.memory.entries)
      if (overlaps(extent)) result.add(entry.value);
  }
  return limited(result);
}

Targets Dataflow::entryContents(const Target& at) {
  const code::Object* object = self_.objectOf(at.region);
  if (self_.isLocal(at.region) || at.region.kind() == Kind::Function) return {};
  if ((at.region.kind() == Kind::Block || at.region == Region::escaped) && !state_.memory.blocksLeadAnywhere)
    return Targets::anywhereIn(Region::escaped);
  if (object == nullptr && !at.region.isInput()) return Targets::anywhereIn(Region::unknown);
  Targets result = object != nullptr ? staticContents(*object, at) : Targets();
  if (object != nullptr && object->storedAddresses && (object->isConstant || !result.isNull())) return result;
  if (result.isNull()) result = {};
  result.add(entryTargets(at.isExact() ? self_.pointeeOf(at.region, at.offset) : at.region.beyond()));
  return result;
}

Targets Dataflow::staticContents(const code::Object& object, const Target& at) {
  Targets result;
  if (!object.contents) return result;
  const auto end = at.isExact() ? object.contents->upper_bound(at.offset) : object.contents->end();
  for (auto datum = at.isExact() && end != object.contents->begin() ? std::prev(end)
                                                                    : object.contents->begin();
       datum != end; ++datum) {
    if (!slotAt(at).meets({{at.region, datum->first}, datum->second.size})) continue;
    for (const Target& target : self_.targetsOf(datum->second.value))
      result.add(target.moved(datum->second.displacement));
  }
  if (!at.isExact() || result.empty()) result.add(Target());
  if (object.storedAddresses)
    for (const code::Operand& address : *object.storedAddresses) result.add(self_.targetsOf(address));
  if (object.isWritten) result.add(Target());
  return result;
}

Targets Dataflow::entryTargets(Region input) {
  if (const auto bound = self_.context.functions.find(input); bound != self_.context.functions.end()) {
    Targets result = Targets::anywhereIn(Region::null);
    for (const code::FunctionId function : bound->second)
      result.add(Target{Region(Kind::Function, function)});
    return result;
  }
  if (const auto table = self_.context.tables.find(input); table != self_.context.tables.end())
    return Targets(Target{Region(Kind::Object, table->second)});
  Target target{input, 0, input.isSingle() ? 0 : 1};
  const std::map<Region, Anchor>& anchors = self_.summary.anchors;
  for (auto anchor = anchors.find(input); anchor != anchors.end(); anchor = anchors.find(target.region)) {
    target.region = anchor->second.base;
    target = target.moved(0, anchor->second.elementSize);
  }
  return Targets(target);
}

Targets Dataflow::reachableFrom(const Targets& start, std::set<Region> avoided) {
  Targets reached;
  for (std::vector<Target> pending(start.begin(), start.end()); !pending.empty();) {
    const Region region = pending.back().region;
    pending.pop_back();
    if (!avoided.insert(region).second) continue;
    for (const Target& next : load(Targets::anywhereIn(region))) {
      reached.add(Target{next.region, 0, next.region == Region::null ? 0 : 1});
      if (!avoided.contains(next.region)) pending.push_back(next);
    }
  }
  return limited(reached);
}

Targets Dataflow::limited(Targets targets) {
  if (targets.size() <= limits::pointsTo::mostTargets) return targets;
  const auto holdsData = [&](const Target& target) {
    const code::Object* object = self_.objectOf(target.region);
    return target.region != Region::null && target.region.kind() != Kind::Function &&
           (object == nullptr || !object->isConstant);
  };
  if (std::ranges::count_if(targets, holdsData) <= limits::pointsTo::mostTargets) return targets;
  if (Targets fewer = byRoots(targets);
      std::ranges::count_if(fewer, holdsData) <= limits::pointsTo::mostTargets)
    return fewer;
  expose(targets);
  Targets result = Targets::anywhereIn(Region::mixed);
  for (const Target& target : targets)
    if (!holdsData(target)) result.add(target);
  return result;
}

void Dataflow::store(const ByteRange& extent, const Targets& value, bool isStrong) {
  if (self_.isCutOff || !self_.mayOverlap(extent.at.region, extent.at.region)) return;
  CopyOnWrite<StoredPointers::Entries>& entries = state_.memory.entries;
  analysis_.spend(1 + entries->size());
  state_.memory.makeIndefinite(self_.overlapWith(extent));
  ByteRange place = isStrong ? slotAt(extent.at) : extent;
  if (isStrong) noteReliance(place);
  if (entries->size() >= limits::pointsTo::mostEntries && !entries->contains(place)) {
    place = {{extent.at.region, 0, 1}};
    isStrong = false;
  }
  const auto known = entries->find(place);
  StoredPointers::Entry entry =
      known != entries->end() && !isStrong ? known->second : StoredPointers::Entry();
  entry.value.add(value);
  entry.isDefinite |= isStrong;
  if (known == entries->end() || entry != known->second) entries.edit()[place] = std::move(entry);
}

void Dataflow::clobber(Clobber level) {
  found_.clobber = found_.clobber | level;
  state_.memory.clobber = state_.memory.clobber | level;
  state_.memory.makeIndefinite(
      [&](const ByteRange& place) { return self_.isChangedBy(level, place.at.region); });
}

void Dataflow::expose(const Targets& pointer) {
  for (const Target& target : pointer) {
    const Kind kind = target.region.kind();
    if (kind != Kind::Parameter && kind != Kind::Block && !self_.isLocal(target.region)) continue;
    hasChanged_ |= self_.summary.exposed.insert(target.region).second;
  }
}

void Dataflow::noteReliance(const ByteRange& extent) {
  if (!self_.context.mayOverlap) found_.relied.add({asRead(extent.at), extent.size});
}

void Dataflow::noteWrite(const ByteRange& extent) {
  if (self_.mayOverlap(extent.at.region, extent.at.region)) found_.writes.add(extent);
}

std::optional<Cell> Dataflow::useString(const Targets& pointer, FlatMap<Cell, CellUse>& cells) {
  const Target* at = pointer.sole();
  if (at == nullptr || !self_.isTrackable(at->region)) return std::nullopt;
  const Cell cell = Cell::stringAt(*at);
  cells[cell].isRead = true;

  return cell;
}

} // namespace tickbound::pointsto
