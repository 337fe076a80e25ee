#pragma once

#include "analyzer/shape/members.h"
#include "analyzer/shape/reachability.h"

namespace tickbound::shape {

/// What a pointer is to a structure: the address of a slot, or a fixed distance past the start of a node.
struct Role {
  Sort sort = Sort::Node;
  Bytes displacement = 0;

  static Role slot() { return {Sort::Slot}; }
  friend auto operator<=>(const Role&, const Role&) = default;
};

/// A node, a slot or a table at an address that the points-to analysis knows.
struct Place {
  pointsto::Target at;
  Sort sort = Sort::Node;
  friend auto operator<=>(const Place&, const Place&) = default;
};

/// What callers must know to call a function with their own vertices.
struct Interface {
  /// The places that outlast the activation.
  std::vector<Place> roots;
  std::optional<Role> result;
  friend bool operator==(const Interface&, const Interface&) = default;
};

/// Which pointers of a function are vertices of one structure. Any choice is sound: a pointer whose role does
/// not follow from its definition may be anywhere.
class Layout {
public:
  /// Null for a callee that is not analysed.
  using InterfaceLookup = std::function<const Interface*(pointsto::InstanceId)>;
  /// How an instruction makes a pointer from its first operand, whose role is known.
  struct Derivation {
    Role role;
    /// If it steps from a node to the slot of a link: which, unless it may be one of several.
    std::optional<std::optional<std::size_t>> link = {};
  };

  Layout(const Body& body, Structure structure, const InterfaceLookup& interfaceOf);

  [[nodiscard]] const Body& body() const { return body_; }
  [[nodiscard]] const Structure& structure() const { return structure_; }
  [[nodiscard]] const Interface& interface() const { return interface_; }
  /// The roots come first.
  [[nodiscard]] const std::vector<std::pair<Place, Vertex>>& places() const { return places_; }
  /// Higher numbers are free for values within one instruction.
  [[nodiscard]] Vertex vertexCount() const { return static_cast<Vertex>(sorts_.size()); }
  [[nodiscard]] Sort sortOf(Vertex vertex) const { return sorts_[vertex]; }
  /// The slots of a node's links; none for a vertex of another sort, or beyond `vertexCount`.
  [[nodiscard]] std::vector<Vertex> partsOf(Vertex vertex) const;
  /// The node whose part it is, or the vertex itself.
  [[nodiscard]] Vertex wholeOf(Vertex vertex) const {
    return vertex < vertexCount() ? wholes_[vertex] : vertex;
  }

  [[nodiscard]] std::optional<Role> roleOf(const code::Operand& operand) const;
  [[nodiscard]] std::optional<Vertex> vertexOf(const code::Operand& operand) const;
  /// Whether an instruction that sets the register gives its vertex a new value.
  [[nodiscard]] bool ownsVertex(code::RegisterId id) const { return ownsVertex_[id]; }
  /// Whether it has the role of the variable whose vertex it shares, and so is null just if that is.
  [[nodiscard]] bool keepsNull(const code::Operand& operand) const;
  [[nodiscard]] std::optional<Derivation> derivationOf(const code::Instruction& instruction) const;
  /// The place that a pointer with these targets is sure to mean in that role; a table, for one of its slots.
  [[nodiscard]] std::optional<Place> placeAt(const pointsto::Targets& targets, const Role& role) const;
  /// Of a callee's root.
  [[nodiscard]] std::optional<Place> imageOf(const Place& root, const code::Instruction& call,
                                             const pointsto::Callee& callee) const;
  [[nodiscard]] std::optional<Vertex> vertexAt(const std::optional<Place>& place) const;
  /// The bytes that hold its pointers.
  [[nodiscard]] std::vector<pointsto::ByteRange> slotsOf(const Place& place) const;
  [[nodiscard]] Bytes pointerSize() const;

private:
  void seedRoles();
  void spreadRoles(const code::Instruction& instruction, const InterfaceLookup& interfaceOf);
  void spreadOverCall(const code::Instruction& call, const InterfaceLookup& interfaceOf);
  void give(const code::Operand& operand, const Role& role);
  [[nodiscard]] bool pointsToNode(const code::Type& type) const;
  void findPlaces(const code::Instruction& instruction, const InterfaceLookup& interfaceOf,
                  std::vector<Place>& found) const;
  void addPlaces(const InterfaceLookup& interfaceOf);
  [[nodiscard]] bool isRoot(const Place& place) const;
  Vertex addVertex(Sort sort);
  void addRegisters();
  void addIntermediates(const code::Block& block, const std::vector<unsigned>& useCounts);

  Body body_;
  Structure structure_;
  Interface interface_;
  std::vector<std::pair<Place, Vertex>> places_;
  /// By register, as are the next two.
  std::vector<std::optional<Role>> roles_;
  std::vector<std::optional<Vertex>> vertices_;
  std::vector<bool> ownsVertex_;
  /// By vertex, as is the next.
  std::vector<Sort> sorts_;
  std::vector<Vertex> wholes_;
  std::map<Vertex, Role> variableRoles_;
  /// The slots that nodes are loaded from or stored in.
  std::set<Place> holders_;
  /// The allocations that give nodes.
  std::set<pointsto::Region> nodeBlocks_;
  bool hasNewRole_ = false;
};

/// The role in which a call passes a root that is a parameter's own object, if it is one.
std::optional<std::pair<code::Operand, Role>> argumentFor(const Place& root, const code::Instruction& call);

} // namespace tickbound::shape
