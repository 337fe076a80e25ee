#pragma once

#include "analyzer/support/flat_containers.h"

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <vector>

namespace tickbound::shape {

/// A pointer whose place in the heap is followed. In the heap, a node leads to the slots of its links, and a
/// slot to the node whose address it holds. A table is an array of slots.
using Vertex = std::uint32_t;
enum class Sort : std::uint8_t { Node, Slot, Table };

/// The ways in which one vertex may lie to another, if neither is null.
using Relations = std::uint8_t;
namespace relation {
constexpr Relations same = 1;
/// The first reaches the second.
constexpr Relations above = 2;
constexpr Relations below = 4;
/// Neither reaches the other, but both reach a third.
constexpr Relations merging = 8;
constexpr Relations apart = 16;
constexpr Relations over = same | above;
constexpr Relations any = over | below | merging | apart;
constexpr bool isAmong(Relations some, Relations allowed) { return (some & ~allowed) == 0; }
} // namespace relation

struct Facts {
  Sort sort = Sort::Node;
  /// Whether all that it reaches is one chain.
  bool isLinear = false;
  /// Whether it reaches nothing twice, and so no cycle.
  bool isTree = true;
  bool isNonNull = false;
  /// Whether it may be any place at all, also one that only a caller knows.
  bool isStray = false;
  /// Whether it may reach such a place.
  bool leadsAstray = false;
  /// Whether no link has been stored since it was allocated.
  bool isFresh = false;
  /// For a pointer to a node's container: whether it is null just if the node is.
  bool isNullAlike = true;
  /// In a ring: the root that it started from, and whether it has taken a step since.
  std::optional<Vertex> start = {};
  bool mayHaveStayed = false;
  bool mayHaveMoved = false;

  static Facts unknown(Sort sort, bool isLinear) { return {sort, isLinear, false, false, true, true}; }
  friend auto operator<=>(const Facts&, const Facts&) = default;
};

/// An abstract heap, after Hendren and Nicolau's path matrices. A vertex that it lacks is null, or unused.
class Reachability {
public:
  [[nodiscard]] const std::map<Vertex, Facts>& vertices() const { return facts_; }
  [[nodiscard]] bool has(Vertex vertex) const { return facts_.contains(vertex); }
  [[nodiscard]] const Facts& factsOf(Vertex vertex) const { return facts_.at(vertex); }
  Facts& factsOf(Vertex vertex) { return facts_.at(vertex); }
  [[nodiscard]] Relations between(Vertex first, Vertex second) const;
  void set(Vertex first, Vertex second, Relations relations);
  /// Those that may be, or may reach, the vertex.
  [[nodiscard]] std::set<Vertex> over(Vertex vertex) const;

  void add(Vertex vertex, const Facts& facts, Relations toOthers);
  /// Adds a vertex that is the same as another.
  void addCopy(Vertex vertex, Vertex original);
  /// Adds the content of a slot, or one of the slots of a node or a table.
  void addSuccessor(Vertex vertex, Vertex parent, bool isLinear);
  /// Adds some slot, anywhere in the heap, that holds a node which is a tree.
  void addHolder(Vertex slot, Vertex node);
  /// How a vertex that lies any number of steps below `root`, perhaps none, may lie to `other`.
  [[nodiscard]] Relations fromBelow(Vertex root, Vertex other) const;
  void erase(Vertex vertex);

  /// The slot becomes null.
  void cut(Vertex slot);
  /// A slot that is null gets a node, which does not reach it.
  void link(Vertex slot, Vertex node);
  /// What the vertices reach may become anything. They themselves stay where they are.
  void scramble(const std::set<Vertex>& changed);
  /// Uses that a node has no other successors than these slots.
  void tighten(Vertex node, const std::vector<Vertex>& slots);

  /// The given vertices alone, numbered as they come.
  [[nodiscard]] Reachability projected(const std::vector<Vertex>& kept) const;
  /// Returns whether it grew.
  bool join(const Reachability& other);
  friend auto operator<=>(const Reachability&, const Reachability&) = default;

private:
  /// Replaces each relation of each pair by what `rule` makes of it. It is asked for both orders of a pair.
  void rewrite(const auto& rule);

  [[nodiscard]] bool mayHold(Vertex slot, Vertex node) const;

  std::map<Vertex, Facts> facts_;
  /// Slots that may reach a node, but only by way of another.
  std::set<std::pair<Vertex, Vertex>> distant_;
  /// The lower vertex comes first.
  FlatMap<std::pair<Vertex, Vertex>, Relations> relations_;
};

} // namespace tickbound::shape
