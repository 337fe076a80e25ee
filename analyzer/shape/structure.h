#pragma once

#include "analyzer/ir/code/code.h"

// The shape analysis: which pointers lead into lists, trees and rings, and what each store does to the sizes
// of those. docs/linked.md has the method.
namespace tickbound::shape {

using code::Bytes;

/// A member through which a node leads to the next.
struct Link {
  Bytes offset = 0;
  /// As in `next`, `entries.next` or `children[1]`.
  std::string path;
  /// In the innermost struct, which is all that a store shows if it gets there by a pointer.
  Bytes innerOffset = 0;
  friend auto operator<=>(const Link&, const Link&) = default;
};

enum class Measure : std::uint8_t { Height, Nodes, Ring };

/// A kind of linked structure: a struct, the links that are followed, and what is counted along them.
struct Structure {
  std::string tag;
  Bytes nodeSize = 0;
  std::set<Link> links;
  Measure measure = Measure::Nodes;

  [[nodiscard]] bool isList() const { return links.size() == 1; }
  [[nodiscard]] bool isRing() const { return measure == Measure::Ring; }
  /// The links of a node that have a size of their own: all, unless they are many.
  [[nodiscard]] std::size_t partCount() const;
  [[nodiscard]] std::optional<std::size_t> linkAt(Bytes offset) const;
  /// Whether the two would measure the same walk.
  [[nodiscard]] bool overlaps(const Structure& other) const;
  /// As the report writes them: `left, right`.
  [[nodiscard]] std::string linkNames() const;
  friend auto operator<=>(const Structure&, const Structure&) = default;
};

/// Adds a structure, merged with those that it overlaps.
void include(std::vector<Structure>& structures, Structure added);

} // namespace tickbound::shape
