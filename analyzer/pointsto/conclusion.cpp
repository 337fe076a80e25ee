#include "analyzer/pointsto/dataflow.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <ranges>

// Adds the findings of the last pass to the summary.
namespace tickbound::pointsto {

using Kind = Region::Kind;

bool Dataflow::isOwn(Region region) const {
  if (region.kind() != Kind::Block) return self_.isLocal(region);
  // The caller takes over a block that is returned and kept nowhere else.
  const Target* returned = function_.result ? self_.targets[*function_.result].sole() : nullptr;
  return returned == nullptr || returned->region != region || region.isRepeated() ||
         self_.summary.exposed.contains(region);
}

bool Dataflow::conclude(std::optional<State> atExit) {
  ModRefSummary& summary = self_.summary;
  self_.allWrites = found_.writes;
  addCopiedCells();
  if (self_.context.isOpaque) {
    concludeOpaque();
    return false;
  }
  std::set<Region> inputs = found_.handedOut;
  for (const ByteRanges* extents : {&found_.writes, &found_.relied, &summary.writes, &summary.relied})
    for (const auto& [region, unused] : *extents)
      if (region.isInput()) inputs.insert(region);
  const bool changesAnything =
      std::ranges::any_of(found_.writes, [](const auto& region) { return region.first == Region::mixed; });
  const bool turnsCoarse =
      !summary.isCoarse && (inputs.size() > limits::pointsTo::mostInputRegions || changesAnything);
  if (turnsCoarse && self_.isRecursive && !summary.hasShortChains) {
    summary.exposed = std::exchange(summary, {}).exposed;
    summary.hasShortChains = true;
    self_.finalTargets.clear();
    run();
    return true;
  }
  summary.isCoarse |= turnsCoarse;
  if (turnsCoarse && self_.context.mayOverlap) {
    ModRefSummary fresh;
    fresh.exposed = std::move(summary.exposed);
    fresh.anchors = std::move(summary.anchors);
    fresh.isCoarse = true;
    fresh.hasShortChains = summary.hasShortChains;
    summary = std::move(fresh);
    self_.finalTargets.clear();
  }
  if (summary.isCoarse && self_.context.mayOverlap) coarsen(atExit);

  const std::size_t calledBefore = summary.called.size();
  const std::size_t handedOutBefore = summary.handedOut.size();
  summary.handedOut.merge(found_.handedOut);
  summary.called.merge(found_.called);
  const bool changesCalls = turnsCoarse || calledBefore != summary.called.size();
  bool hasGrown =
      handedOutBefore != summary.handedOut.size() || (found_.clobber | summary.clobber) != summary.clobber;
  summary.clobber = summary.clobber | found_.clobber;
  hasGrown |= concludeCells();
  for (const code::ObjectId object : self_.module->watched) noteReliance({{Region(Kind::Object, object)}});
  for (const auto& [from, into] :
       {std::pair{&found_.writes, &summary.writes}, {&found_.relied, &summary.relied}})
    for (const auto& [region, extents] : *from)
      if (!isOwn(region) && region != Region::null)
        for (const ByteRange& extent : extents) hasGrown |= into->add(extent);
  if (atExit) hasGrown |= concludeExit(*atExit);
  return changesCalls || (hasGrown && (!summary.isCoarse || self_.context.mayOverlap));
}

/// Its summary is given, and passes no cell.
void Dataflow::concludeOpaque() {
  for (FlatMap<Cell, CellUse>* cells : {&found_.ownCells, &found_.calleeCells})
    cells->eraseIf(
        [&](const auto& cell) { return !self_.isGlobal(cell.first) && !isOwn(cell.first.region); });
  concludeCells();
}

bool Dataflow::concludeExit(const State& atExit) {
  ModRefSummary& summary = self_.summary;
  bool hasGrown = false;
  state_ = atExit;
  for (const auto& [cell, use] : summary.cells)
    if (cell.type.isPointer() && use.isStored)
      hasGrown |= self_.finalTargets[cell].add(load(Targets({cell.region, cell.offset})));
  if (function_.result)
    hasGrown |= summary.returned.add(coarsened(limited(self_.targets[*function_.result])));
  // Callers see nothing of what lies in the function's own blocks.
  for (const auto& [extent, entry] : *state_.memory.entries)
    if (extent.at.region.kind() == Kind::Block && isOwn(extent.at.region))
      state_.memory.blocksLeadAnywhere |= std::ranges::any_of(entry.value, [](const Target& held) {
        return held.region.isInput() || held.region == Region::unknown || held.region == Region::mixed;
      });
  state_.memory.entries.edit().eraseIf([&](const auto& entry) { return isOwn(entry.first.at.region); });
  if (summary.atExit) return summary.atExit->join(state_.memory) || hasGrown;
  summary.atExit = state_.memory;
  return true;
}

Targets Dataflow::coarsened(const Targets& targets) const {
  if (!self_.summary.isCoarse || !self_.context.mayOverlap) return targets;
  Targets result;
  for (const Target& target : targets)
    result.add(target.region.hasParent() ? Target{Region::mixed, 0, 1} : target);
  return result;
}

void Dataflow::coarsen(std::optional<State>& atExit) {
  const ByteRange everything{{Region::mixed, 0, 1}};
  const bool handsOut = !std::exchange(found_.handedOut, {}).empty();
  for (std::uint32_t index = 0; index < function_.parameters.size(); ++index) {
    if (!function_.registers[function_.parameters[index].value].type.isPointer()) continue;
    const Region parameter = Region(Kind::Parameter, index);
    self_.summary.exposed.insert(parameter);
    if (handsOut) found_.handedOut.insert(parameter);
  }
  std::erase_if(found_.called, [&](Region region) { return region.hasParent(); });
  for (const auto& [region, extents] : std::exchange(found_.writes, {}))
    for (const ByteRange& extent : extents)
      found_.writes.add(self_.objectOf(region) != nullptr ? extent : everything);
  for (FlatMap<Cell, CellUse>* cells : {&found_.ownCells, &found_.calleeCells})
    cells->eraseIf([&](const auto& cell) { return cell.first.region.isInput(); });
  if (!atExit) return;
  atExit->memory.blocksLeadAnywhere = true;
  for (const auto& [extent, entry] : std::exchange(atExit->memory.entries.edit(), {})) {
    if (isOwn(extent.at.region)) continue;
    Targets& value =
        atExit->memory.entries.edit()[self_.objectOf(extent.at.region) != nullptr ? extent : everything]
            .value;
    for (const Target& target : entry.value)
      value.add(target.region.kind() == Kind::Function ? target : Target{Region::unknown, 0, 1});
  }
}

void Dataflow::addCopiedCells() {
  for (const auto& [to, from] : found_.copies | std::views::reverse)
    for (const FlatMap<Cell, CellUse>& cells : {found_.ownCells, found_.calleeCells})
      for (const auto& [cell, use] : cells)
        if (use.isRead && cell.type.range() && cell.region == to.at.region && cell.offset >= to.at.offset &&
            cell.offset + cell.size <= to.at.offset + to.size)
          found_.ownCells[cell.at({from.region, from.offset - to.at.offset})].isRead = true;
}

bool Dataflow::concludeCells() {
  bool hasGrown = false;
  self_.localCells.clear();
  self_.globalCells.clear();
  for (const FlatMap<Cell, CellUse>* cells : {&found_.ownCells, &found_.calleeCells}) {
    for (const bool wantsRead : {true, false}) {
      for (const auto& [cell, use] : *cells) {
        if (use.isRead != wantsRead) continue;
        if (!self_.isLocal(cell.region)) noteReliance(cell.extent());
        if (self_.isGlobal(cell)) {
          if (use.isRead || cell.offset == 0 || self_.globalCells.size() < limits::pointsTo::mostLocalCells)
            self_.globalCells.insert(cell);
        } else if (isOwn(cell.region) || (cell.isString && cell.region.kind() == Kind::Block)) {
          if (use.isRead && self_.localCells.size() < limits::pointsTo::mostLocalCells)
            self_.localCells.insert(cell);
        } else if (self_.summary.cells.size() < limits::pointsTo::mostSharedCells ||
                   self_.summary.cells.contains(cell)) {
          CellUse& known = self_.summary.cells[cell];
          hasGrown |= (use.isRead && !known.isRead) || (use.isStored && !known.isStored);
          known = {known.isRead || use.isRead, known.isStored || use.isStored};
        }
      }
    }
  }
  return hasGrown;
}

} // namespace tickbound::pointsto
