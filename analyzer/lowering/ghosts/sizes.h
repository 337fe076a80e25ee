#pragma once

#include "analyzer/lowering/emitter.h"
#include "analyzer/shape/view.h"

namespace tickbound::lowering {

/// The ghost variables for the sizes in one view of a procedure, and the actions that keep them up to date.
class Sizes {
public:
  using TermOf = std::function<Term(const code::Operand&)>;

  /// `blockOf` gives `Value::block` of a pointer, and `numberOf` the value of a number.
  /// With `weighsBlocks`, the bytes of the nodes' blocks are summed as well.
  Sizes(const shape::View& view, Emitter& emitter, TermOf blockOf, TermOf numberOf, bool weighsBlocks);

  [[nodiscard]] const shape::View& view() const { return *view_; }
  /// Of a vertex that is no part of a node. The first is the structure's measure.
  std::vector<VariableId> variablesOf(shape::Vertex vertex);
  std::vector<Term> valuesOf(shape::Vertex vertex);
  /// For a callee's vertex that its caller knows nothing of.
  static std::vector<Term> unknownValues(const shape::Structure& structure, Emitter& emitter,
                                         bool weighsBlocks);
  static std::size_t gaugeCount(const shape::Structure& structure, bool weighsBlocks);
  void collectVariables(SymbolSet& into) const;

  /// To be called once the parameters have their values.
  void enter();
  void run(const std::vector<shape::Update>& updates);
  void runBefore(const code::Instruction& instruction);
  /// To be called once the instruction itself is lowered.
  void runAfter(const code::Instruction& instruction);
  void runOnEdge(code::BlockId block, std::size_t successor);
  /// The condition under which the operands of a comparison are equal, if a size decides that.
  std::optional<Formula> equalityIn(const code::Instruction& comparison);
  /// Says that the block which is about to be freed has the bytes that the sums give to its node.
  void weigh(const code::Operand& pointer);

private:
  using Vertex = shape::Vertex;
  enum Gauge : std::uint8_t { Measure, Bytes };
  /// A loop over the array of a node's children meets each once, so their sizes add up to less than the
  /// node's.
  struct Scan {
    code::Operand counter;
    /// Where the array begins in the node.
    shape::Bytes start;
    bool goesDown;
    /// The size of the child at the counter, and that of all that the counter has yet to meet.
    VariableId current, rest;
    /// The counter's value, while an instruction sets it.
    Term before = {};
  };

  /// In a list, the part of a node has no variable: its size is 1 less than the node's.
  [[nodiscard]] bool isImplicit(Vertex vertex, Gauge gauge) const;
  /// Whether the size is that of the largest branch, and not their sum.
  [[nodiscard]] bool isMaximum(Vertex vertex, Gauge gauge) const;
  [[nodiscard]] bool isNode(Vertex vertex) const;
  VariableId variableOf(Vertex vertex, Gauge gauge);
  Term valueOf(Vertex vertex, Gauge gauge);
  /// The same for a slot that is accessed: its node is not null, which keeps the term linear.
  Term accessedValueOf(Vertex slot, Gauge gauge);
  void set(Vertex vertex, Gauge gauge, const Term& value);
  /// `suchThat` is given the new value.
  void choose(Vertex vertex, Gauge gauge, const std::string& origin,
              const std::function<Formula(const Term&)>& suchThat);
  void restartScan(Vertex vertex, Gauge gauge);
  void addScan(const shape::update::Pick& pick);
  void advance(const Scan& scan);
  void stepScans(const code::Instruction& instruction);
  [[nodiscard]] std::string originOfLoss() const;

  void apply(const shape::update::Copy& copy, Gauge gauge);
  void apply(const shape::update::Pick& pick, Gauge gauge);
  void apply(const shape::update::Prune& prune, Gauge gauge);
  void apply(const shape::update::Step& step, Gauge gauge);
  void apply(const shape::update::Split& split, Gauge gauge);
  void apply(const shape::update::Empty& empty, Gauge gauge);
  void apply(const shape::update::Guess& guess, Gauge gauge);
  void apply(const shape::update::Forget& forget, Gauge gauge);
  void apply(const shape::update::Replace& replace, Gauge gauge);

  const shape::View* view_;
  const shape::Layout* layout_;
  Emitter* emitter_;
  TermOf blockOf_, numberOf_;
  std::vector<Gauge> gauges_;
  std::map<std::pair<Vertex, Gauge>, VariableId> variables_;
  std::map<Vertex, Scan> scans_;
};

} // namespace tickbound::lowering
