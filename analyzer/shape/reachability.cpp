#include "analyzer/shape/reachability.h"

#include <algorithm>
#include <array>
#include <ranges>
#include <utility>

namespace tickbound::shape {
namespace {

using namespace relation;

constexpr std::array allRelations{same, above, below, merging, apart};

Relations converse(Relations relations) {
  return (relations & ~(above | below)) | ((relations & above) != 0 ? below : 0) |
         ((relations & below) != 0 ? above : 0);
}

Relations when(bool condition, Relations relations) { return condition ? relations : 0; }

/// What a cut leaves of `old`, between a vertex over the slot and one that lies `toSlot` and is not over it.
Relations afterCut(const Facts& upper, Relations toSlot, Relations old) {
  if (old == same || old == below) return 0;
  if (!upper.isTree) return old | when(old != apart, merging | apart);
  if (toSlot == below) return when(old == above, apart);
  if (toSlot == merging) return when(old == merging, apart | when(!upper.isLinear, merging));
  return when(old == apart || !upper.isLinear, old);
}

} // namespace

Relations Reachability::between(Vertex first, Vertex second) const {
  if (first == second) return when(has(first), same);
  const auto known = relations_.find(std::minmax(first, second));
  return known == relations_.end() ? 0 : first < second ? known->second : converse(known->second);
}

void Reachability::set(Vertex first, Vertex second, Relations relations) {
  if (first == second || !has(first) || !has(second)) return;
  if (factsOf(first).sort != factsOf(second).sort) relations &= ~same;
  if (relations == 0)
    relations_.erase(std::minmax(first, second));
  else
    relations_[std::minmax(first, second)] = first < second ? relations : converse(relations);
}

bool Reachability::mayHold(Vertex slot, Vertex node) const {
  return (between(slot, node) & above) != 0 && !distant_.contains({slot, node});
}

std::set<Vertex> Reachability::over(Vertex vertex) const {
  std::set<Vertex> found;
  for (const Vertex other : facts_ | std::views::keys)
    if ((between(other, vertex) & relation::over) != 0) found.insert(other);
  return found;
}

void Reachability::add(Vertex vertex, const Facts& facts, Relations toOthers) {
  std::erase_if(distant_, [&](const auto& pair) { return pair.first == vertex || pair.second == vertex; });
  facts_[vertex] = facts;
  for (const Vertex other : facts_ | std::views::keys) set(vertex, other, toOthers);
}

void Reachability::addCopy(Vertex vertex, Vertex original) {
  if (!has(original)) return;
  facts_[vertex] = factsOf(original);
  for (const Vertex other : facts_ | std::views::keys) set(vertex, other, between(original, other));
  for (const auto& [slot, node] : std::set(distant_))
    distant_.emplace(slot == original ? vertex : slot, node == original ? vertex : node);
}

void Reachability::addSuccessor(Vertex vertex, Vertex parent, bool isLinear) {
  if (!has(parent)) return;
  const Facts& known = factsOf(parent);
  const bool isContent = known.sort == Sort::Slot;
  const bool hasSiblings = !isContent && !known.isLinear;
  facts_[vertex] = {.sort = isContent ? Sort::Node : Sort::Slot,
                    .isLinear = isLinear,
                    .isTree = known.isTree,
                    .isNonNull = !isContent && known.isNonNull,
                    .isStray = known.isStray || (isContent && known.leadsAstray),
                    .leadsAstray = known.leadsAstray};
  for (const Vertex other : facts_ | std::views::keys) {
    const Relations old = between(parent, other);
    const auto had = [old](Relations some) { return (old & some) != 0; };
    set(vertex, other,
        when(had(same | below), below | when(!known.isTree, relation::over)) |
            when(had(above),
                 relation::over | when(hasSiblings, apart) | when(!known.isTree, below | merging)) |
            when(had(merging), merging | when(isContent, below) | when(hasSiblings, apart)) | (old & apart));
    if (!isContent || other == vertex) continue;
    if (!mayHold(parent, other)) set(vertex, other, between(vertex, other) & ~same);
    // In a tree, only one slot holds a node.
    if (const Facts& facts = factsOf(other);
        facts.sort == Sort::Slot && facts.isTree && isAmong(old, below | apart) && had(below))
      distant_.emplace(other, vertex);
  }
}

void Reachability::addHolder(Vertex slot, Vertex node) {
  const Facts& held = factsOf(node);
  facts_[slot] = {
      .sort = Sort::Slot, .isLinear = held.isLinear, .isNonNull = true, .isStray = true, .leadsAstray = true};
  for (const Vertex other : facts_ | std::views::keys) {
    const Relations old = between(node, other);
    set(slot, other,
        when((old & relation::over) != 0, above) | when((old & below) != 0, same | below | merging) |
            (old & (merging | apart)));
  }
}

Relations Reachability::fromBelow(Vertex root, Vertex other) const {
  const Relations old = between(root, other);
  const Facts& known = factsOf(root);
  if (!known.isTree && !isAmong(old, apart)) return any;
  return old | when(!isAmong(old, apart), below) | when((old & above) != 0, same) |
         when((old & (above | merging)) != 0 && !known.isLinear, apart);
}

void Reachability::erase(Vertex vertex) {
  if (facts_.erase(vertex) == 0) return;
  std::erase_if(distant_, [&](const auto& pair) { return pair.first == vertex || pair.second == vertex; });
  relations_.eraseIf(
      [&](const auto& entry) { return entry.first.first == vertex || entry.first.second == vertex; });
}

void Reachability::rewrite(const auto& rule) {
  auto rewritten = relations_;
  for (auto& [pair, relations] : rewritten)
    for (const Relations before = std::exchange(relations, 0); const Relations old : allRelations)
      if ((before & old) != 0)
        relations |=
            rule(pair.first, pair.second, old) | converse(rule(pair.second, pair.first, converse(old)));
  for (const auto& [pair, relations] : rewritten) set(pair.first, pair.second, relations);
}

void Reachability::cut(Vertex slot) {
  std::erase_if(distant_, [&](const auto& pair) { return (between(pair.first, slot) & same) != 0; });
  rewrite([&](Vertex first, Vertex second, Relations old) {
    const Relations upper = between(first, slot);
    const Relations lower = between(second, slot);
    Relations now = when(!isAmong(upper, relation::over) && !isAmong(lower, relation::over), old);
    if ((upper & relation::over) != 0 && (lower & relation::over) != 0 && old != apart)
      now |= old | when(old != same && !factsOf(first).isTree, merging);
    for (const Relations toSlot : {below, merging, apart})
      if ((lower & toSlot) != 0)
        now |= when((upper & same) != 0, apart) |
               when((upper & above) != 0, afterCut(factsOf(first), toSlot, old));
    return now;
  });
  for (auto& [vertex, facts] : facts_) {
    facts.isFresh = false;
    if (between(vertex, slot) != same) continue;
    facts.isTree = true;
    facts.leadsAstray = facts.isStray;
  }
}

void Reachability::link(Vertex slot, Vertex node) {
  if (!has(node)) return;
  const Facts target = factsOf(node);
  std::map<Vertex, bool> staysTree;
  for (const Vertex upper : over(slot))
    staysTree[upper] = target.isTree && (factsOf(upper).isLinear || isAmong(between(upper, node), apart));
  rewrite([&](Vertex first, Vertex second, Relations old) {
    const Relations upper = between(first, slot);
    const Relations lower = between(second, slot);
    Relations now = when((!isAmong(upper, relation::over) && !isAmong(lower, relation::over)) ||
                             ((upper & relation::over) != 0 && (lower & relation::over) != 0),
                         old);
    if ((upper & relation::over) == 0 || isAmong(lower, relation::over)) return now;
    const Relations fromNode = between(node, second);
    return static_cast<Relations>(
        now | when((fromNode & relation::over) != 0, above) |
        when((fromNode & (below | merging)) != 0, old == above ? above : merging) |
        when((fromNode & apart) != 0 || (!target.isNonNull && second != node), old));
  });
  for (const auto& [upper, isTree] : staysTree) {
    factsOf(upper).isTree &= isTree;
    factsOf(upper).leadsAstray |= target.leadsAstray;
  }
}

void Reachability::scramble(const std::set<Vertex>& changed) {
  distant_.clear();
  constexpr Relations fromChanged = above | merging | apart;
  for (auto& [pair, relations] : relations_)
    if (relations != same)
      relations |= when(changed.contains(pair.first), fromChanged) |
                   when(changed.contains(pair.second), converse(fromChanged));
  for (auto& [vertex, facts] : facts_) {
    facts.isFresh = false;
    facts.isTree &= !changed.contains(vertex);
    facts.leadsAstray |= changed.contains(vertex);
  }
}

void Reachability::tighten(Vertex node, const std::vector<Vertex>& slots) {
  if (!has(node) || slots.empty()) return;
  bool isTree = true;
  for (const Vertex other : facts_ | std::views::keys) {
    Relations ofSlots = 0;
    bool mayBeApart = true;
    bool isAbove = false;
    for (const Vertex slot : slots) {
      ofSlots |= between(slot, other);
      mayBeApart &= (between(slot, other) & apart) != 0;
      isAbove |= isAmong(between(slot, other), relation::over);
      if (slot != other && std::ranges::count(slots, other) > 0)
        isTree &= isAmong(between(slot, other), apart);
    }
    set(node, other,
        between(node, other) &
            (same | below | when((ofSlots & relation::over) != 0, above) |
             when(!isAbove && !isAmong(ofSlots, apart), merging) | when(mayBeApart, apart)));
  }
  // A slot that reached its own node would lie on a cycle, and be no tree.
  factsOf(node).isTree |=
      isTree && std::ranges::all_of(slots, [&](Vertex slot) { return factsOf(slot).isTree; });
}

Reachability Reachability::projected(const std::vector<Vertex>& kept) const {
  Reachability result;
  for (Vertex index = 0; index < kept.size(); ++index) {
    if (!has(kept[index])) continue;
    result.facts_[index] = factsOf(kept[index]);
    for (Vertex other = 0; other < index; ++other)
      result.set(other, index, between(kept[other], kept[index]));
  }
  return result;
}

bool Reachability::join(const Reachability& other) {
  const Reachability before = *this;
  for (auto& [vertex, facts] : facts_)
    if (!other.has(vertex)) {
      facts.isNonNull = false;
      facts.start.reset();
    }
  for (const auto& [vertex, added] : other.facts_) {
    const auto [known, isNew] = facts_.emplace(vertex, added);
    Facts& facts = known->second;
    facts.isTree &= added.isTree;
    facts.isNonNull &= added.isNonNull && !isNew;
    facts.isStray |= added.isStray;
    facts.leadsAstray |= added.leadsAstray;
    facts.isFresh &= added.isFresh;
    facts.isNullAlike &= added.isNullAlike;
    facts.mayHaveStayed |= added.mayHaveStayed;
    facts.mayHaveMoved |= added.mayHaveMoved;
    if (isNew || facts.start != added.start) facts.start.reset();
  }
  distant_.insert(other.distant_.begin(), other.distant_.end());
  std::erase_if(distant_, [&](const auto& pair) {
    return before.mayHold(pair.first, pair.second) || other.mayHold(pair.first, pair.second) ||
           ((before.between(pair.first, pair.second) | other.between(pair.first, pair.second)) & above) == 0;
  });
  for (const auto& [pair, relations] : other.relations_) relations_[pair] |= relations;
  return *this != before;
}

} // namespace tickbound::shape
