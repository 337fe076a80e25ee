#include "analyzer/shape/structure.h"

#include "analyzer/support/limits.h"

#include <algorithm>

#include <fmt/format.h>

namespace tickbound::shape {

std::size_t Structure::partCount() const {
  return links.size() <= limits::shapes::mostLinks ? links.size() : 0;
}

std::optional<std::size_t> Structure::linkAt(Bytes offset) const {
  const auto link = std::ranges::find(links, offset, &Link::offset);
  return link != links.end() ? std::optional(std::distance(links.begin(), link)) : std::nullopt;
}

bool Structure::overlaps(const Structure& other) const {
  return tag == other.tag && nodeSize == other.nodeSize && isRing() == other.isRing() &&
         std::ranges::any_of(links, [&](const Link& link) { return other.linkAt(link.offset).has_value(); });
}

std::string Structure::linkNames() const {
  std::vector<std::string> names;
  for (const Link& link : links)
    if (names.empty() || names.back() != link.path) names.push_back(link.path);
  return fmt::format("{}", fmt::join(names, ", "));
}

void include(std::vector<Structure>& structures, Structure added) {
  const auto isOverlapped = [&](const Structure& known) { return known.overlaps(added); };
  auto position = structures.size();
  for (auto known = std::ranges::find_if(structures, isOverlapped); known != structures.end();
       known = std::ranges::find_if(structures, isOverlapped)) {
    // Along one link the height is the length, so a list has no say in what a tree counts.
    if (!known->isList())
      added.measure = added.isList() ? known->measure : std::max(added.measure, known->measure);
    for (const Link& link : known->links)
      if (!added.linkAt(link.offset)) added.links.insert(link);
    position = std::min<std::size_t>(position, known - structures.begin());
    structures.erase(known);
  }
  structures.insert(structures.begin() + static_cast<long>(position), std::move(added));
}

} // namespace tickbound::shape
