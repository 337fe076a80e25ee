#pragma once

#include "analyzer/shape/view.h"

namespace tickbound::shape {

/// What the analysis of one function needs to know of the others.
class Callees {
public:
  virtual ~Callees() = default;
  /// In the default context. Null if the function is not analysed, or would gain nothing by it.
  virtual const View* usefulView(pointsto::InstanceId id, const Structure& structure) = 0;
  /// In a context that includes the given one.
  virtual const View& viewIn(const Layout& layout, const Reachability& context) = 0;
  [[nodiscard]] virtual bool isRecursive(pointsto::InstanceId id) const = 0;
  virtual const Writes& writesOf(pointsto::InstanceId id) = 0;
  [[nodiscard]] virtual const pointsto::Instance& instance(pointsto::InstanceId id) const = 0;
};

/// Follows the abstract heap through the flow graph of one function, and writes its ghost code.
class Dataflow {
public:
  Dataflow(Callees& callees, const Layout& layout, const Reachability& context);
  View run();

private:
  using Instruction = code::Instruction;
  using Operand = code::Operand;
  using Reach = update::Replace::Reach;
  /// A pointer as a vertex, which the state lacks if it is null; or nothing if it may be anywhere.
  using Source = std::optional<Vertex>;

  // dataflow.cpp
  void findLiveVertices();
  void enter();
  /// Returns whether control goes on.
  bool step(const Instruction& instruction);
  void follow(code::BlockId id, std::size_t successor);
  void leave();
  void stepDefinition(const Instruction& instruction);
  void stepLoad(const Instruction& load, Vertex target);
  void stepComparison(const Instruction& comparison);
  void noteAccess(const Operand& address);
  void emit(auto update) { code_->emplace_back(std::move(update)); }
  Vertex addScratch() { return nextScratch_++; }
  [[nodiscard]] Facts unknownFacts(Sort sort) const;
  Source sourceOf(const Operand& pointer, const Role& role);
  /// A vertex of that sort for a place: for a table, one of its slots.
  Source sourceAt(const std::optional<Place>& place, Sort sort);
  Vertex pickSlot(Vertex parent, const Instruction* indexing = nullptr);
  /// A vertex that may be anywhere stands in for a missing one.
  Vertex known(const Source& source, Sort sort, const std::optional<Operand>& pointer);
  void erase(Vertex whole);
  /// Unless the pointer is null, the node is one that leads nowhere, and that nothing reaches.
  void renew(Vertex node, const Operand& pointer);
  void assign(Vertex target, Vertex source);
  /// Derives the parts of a node anew.
  void split(Vertex node);
  /// The same in the abstract heap alone.
  void addParts(Vertex node);
  void markNonNull(Vertex whole);
  /// Whether its size is that of a whole ring.
  [[nodiscard]] bool isAtStart(const Source& source) const;

  // stores.cpp
  void stepWrite(const Instruction& instruction);
  /// The slot that `p->prev->next = p->next` writes, which is taken to hold `p`.
  Source holderOfUnlinked(const Instruction& store);
  /// Returns whether the write is sure to stay within the node.
  bool writeIntoNode(const Instruction& instruction, std::optional<Bytes> size, bool isZero);
  void writePlaces(const Instruction& instruction, const pointsto::ByteRange& extent, bool isZero);
  /// A missing `value` is null.
  void store(Vertex slot, std::optional<Vertex> value);
  /// How a change below `lower` changes the size of `upper`, if that is known.
  [[nodiscard]] std::optional<Reach> reachOf(Vertex upper, Vertex lower) const;
  /// The slot may now lead anywhere.
  void spoil(Vertex slot);
  void spoilLinksOf(Vertex node);
  void forget(const std::set<Vertex>& changed);
  void forgetAll();
  void forgetStrays(bool mayBeLink);
  void applyWrites(const Writes& writes);
  void applyClobber(pointsto::Clobber level);
  [[nodiscard]] bool mayHoldNode(pointsto::Region region) const;

  // calls.cpp
  bool stepCall(const Instruction& call);
  void callUnknown(const Instruction& call, const pointsto::CallPlan& plan);
  /// Returns whether it may return.
  bool callDefined(const Instruction& call, const pointsto::Callee& callee);
  /// Whether the parameter for an operand is declared as `void*`.
  [[nodiscard]] bool isUntyped(const Instruction& call, std::size_t index) const;
  Vertex argumentFor(const Place& root, const Instruction& call, const pointsto::Callee& callee);
  /// Leaves out of each argument's size the links that the callee does not follow.
  void prune(Binding& binding);
  void addCutpoints(std::vector<Vertex>& arguments) const;
  /// Of a callee's writes other than those to the slots that it is given.
  void applyEffects(const Instruction& call, const pointsto::Callee& callee, const Writes& writes,
                    const std::vector<Vertex>& bound);

  // returns.cpp
  /// For each vertex that lies over one argument alone: which.
  using Frame = std::map<Vertex, std::size_t>;
  [[nodiscard]] std::optional<std::size_t> soleArgumentBelow(Vertex vertex,
                                                             const std::vector<Vertex>& arguments) const;
  [[nodiscard]] bool meetsAny(Vertex vertex, const std::vector<Vertex>& arguments) const;
  void returnFromReader(const Binding& binding);
  void returnFromWriter(const Binding& binding);
  void adoptExit(const Reachability& exit, const std::vector<Vertex>& interface, std::size_t argumentCount);
  void reframe(const Reachability& before, Vertex vertex, const std::vector<Vertex>& interface,
               const Frame& frame);
  void spreadAstray(const std::vector<Vertex>& interface, const Frame& frame, std::set<Vertex> astray);

  Callees& callees_;
  const Layout& layout_;
  const pointsto::Instance& self_;
  const code::Function& function_;
  const Structure& structure_;
  View view_;
  /// Of whole vertices that belong to registers.
  std::vector<std::set<Vertex>> liveOnEntry_;
  std::map<const Instruction*, std::vector<Vertex>> lastUses_;
  std::set<pointsto::Region> nodeRegions_;
  Reachability state_;
  /// While a call's writes are applied: the vertices whose sizes account for them.
  std::vector<Vertex> settled_;
  std::vector<Update>* code_ = nullptr;
  Vertex firstScratch_ = 0;
  Vertex nextScratch_ = 0;
};

} // namespace tickbound::shape
