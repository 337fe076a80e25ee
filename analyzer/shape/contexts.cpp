#include "analyzer/shape/contexts.h"

#include <algorithm>
#include <ranges>

namespace tickbound::shape {

using pointsto::Region;

Facts initialFacts(const Structure& structure, Sort sort) {
  return {
      .sort = sort, .isLinear = structure.isList() && sort != Sort::Table, .isNonNull = sort != Sort::Node};
}

bool mayOverlap(const Layout& layout, const Place& first, const Place& second) {
  for (const pointsto::ByteRange& one : layout.slotsOf(first))
    for (const pointsto::ByteRange& other : layout.slotsOf(second))
      if (layout.body().instance->mayOverlap(one, other)) return true;
  return false;
}

Reachability separateContext(const Layout& layout) { return contextFor(layout, {}); }

Reachability defaultContext(const Layout& layout) {
  Reachability context = separateContext(layout);
  const std::vector<Place>& roots = layout.interface().roots;
  for (Vertex first = 0; first < roots.size(); ++first)
    for (Vertex second = 0; second < first; ++second) {
      const Place& one = roots[first];
      const Place& other = roots[second];
      const Region base = one.at.region.root();
      const Region otherBase = other.at.region.root();
      const bool overlap = mayOverlap(layout, one, other);
      if (!overlap && (base.kind() == Region::Kind::Block || base.kind() != otherBase.kind() ||
                       (base.kind() == Region::Kind::Parameter && base != otherBase)))
        continue;
      const bool areHolders = one.sort != Sort::Node && other.sort != Sort::Node && !overlap &&
                              !one.at.region.descendsFrom(other.at.region) &&
                              !other.at.region.descendsFrom(one.at.region);
      context.set(first, second, areHolders ? relation::merging | relation::apart : relation::any);
    }
  return context;
}

Reachability unknownContext(const Layout& layout) {
  Reachability context;
  for (Vertex index = 0; const Place& root : layout.interface().roots)
    context.add(index++, Facts::unknown(root.sort, initialFacts(layout.structure(), root.sort).isLinear),
                relation::any);
  return context;
}

Reachability contextFor(const Layout& callee, Reachability passed) {
  for (Vertex index = 0; const Place& root : callee.interface().roots)
    if (!passed.has(index++))
      passed.add(index - 1, initialFacts(callee.structure(), root.sort), relation::apart);
  for (const Vertex vertex : passed.vertices() | std::views::keys) {
    Facts& facts = passed.factsOf(vertex);
    facts.isNonNull &= facts.sort != Sort::Node;
    facts.isFresh = false;
    facts.isNullAlike = true;
    facts.start.reset();
    facts.mayHaveStayed = facts.mayHaveMoved = false;
    for (const Vertex other : passed.vertices() | std::views::keys)
      if (passed.between(vertex, other) == 0) passed.set(vertex, other, relation::apart);
  }
  return passed;
}

} // namespace tickbound::shape
