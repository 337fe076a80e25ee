#pragma once

#include "analyzer/pointsto/instance.h"

namespace tickbound::pointsto {

/// What a function may do, with all that it reaches, regardless of control flow and of what pointers hold.
struct CoarseEffects {
  Clobber clobber = Clobber::Nothing;
  /// The static objects that it may write by name. Empty if it clobbers everything.
  std::set<code::ObjectId> written;
  /// Whether it names a function with a body other than to call it.
  bool takesAddress = false;
  /// Whether it gives a pointer to code with no body that may keep a callback.
  bool mayGiveCallback = false;
};

/// The whole-program pass. A function refers to the functions and static objects that it names, and an object
/// to the addresses that it may hold. The precise analysis resolves a call only to a function that the caller
/// or its context leads to in this graph, so its components can be analysed bottom-up.
class ReferenceGraph {
public:
  using ComponentId = std::uint32_t;

  /// The statics must have been surveyed.
  explicit ReferenceGraph(const code::Module& module);

  /// Whether a cycle that is too large to iterate is broken here: calls know it only by its coarse effects.
  [[nodiscard]] bool isHub(code::FunctionId function) const { return isHub_[function]; }
  /// With the references to hubs left out.
  [[nodiscard]] ComponentId componentOf(code::FunctionId function) const { return componentOf_[function]; }
  /// In order.
  [[nodiscard]] const std::vector<code::FunctionId>& membersOf(ComponentId id) const { return members_[id]; }
  [[nodiscard]] const CoarseEffects& effectsOf(code::FunctionId function) const {
    return effects_[effectsIndex_[function]];
  }
  /// Whether it takes an address or calls a library itself, and reaches the other of the two.
  [[nodiscard]] bool mayHandOverCallback(code::FunctionId function) const;
  /// Indexed by function.
  [[nodiscard]] std::vector<bool> reachedFrom(code::FunctionId function) const;

private:
  /// The functions come first, then the objects.
  [[nodiscard]] NodeId nodeOf(code::ObjectId object) const;
  void addReference(NodeId from, const code::Operand& operand);
  void addInstruction(code::FunctionId id, const code::Instruction& instruction);
  void addEffects(const std::vector<NodeId>& component);

  const code::Module& module_;
  Successors references_;
  /// Of each node alone.
  std::vector<CoarseEffects> own_;
  std::vector<CoarseEffects> effects_;
  std::vector<std::size_t> effectsIndex_;
  std::vector<bool> isHub_;
  std::vector<ComponentId> componentOf_;
  std::vector<std::vector<code::FunctionId>> members_;
};

/// What a pointer may hold once coarse effects have been at it.
Targets anyPointer();

/// The summary of an opaque instance.
ModRefSummary summaryOf(const CoarseEffects& effects, const Instance& instance);

} // namespace tickbound::pointsto
