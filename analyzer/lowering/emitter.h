#pragma once

#include "analyzer/ir/code/code.h"

namespace tickbound::lowering {

/// The value of a register, in terms of the procedure's variables as they are now.
struct Value {
  /// For a pointer, its offset in bytes.
  Term number = {};
  /// For a pointer: 0 if it is null, 1 more than the size of its block if that came from the allocator,
  /// and otherwise 1.
  Term block = {};
  /// If it is given, the value is 1 where it holds and 0 elsewhere.
  std::optional<Formula> condition = {};
  /// If it is given, `number` has yet to be wrapped into it. Sums and products can put that off.
  std::optional<Range> wrapsInto = {};

  static Value ofCondition(Formula holds) { return {.condition = std::move(holds)}; }
};

/// See `Value::block`.
inline const Range& blockRange() {
  static const Range range{0, Rational(2).pow(128)};
  return range;
}

inline Formula areBothNullOrNeither(const Value& a, const Value& b) {
  if (a.block == b.block) return {};
  return (atLeast(a.block, 1) && atLeast(b.block, 1)) || (atMost(a.block, 0) && atMost(b.block, 0));
}

/// Appends actions to a procedure. Intermediate values stay terms, and so conditions name the source's
/// variables.
class Emitter {
public:
  Emitter(Program& program, Procedure& procedure) : program_(program), procedure_(procedure) {}

  VariableId addVariable(std::optional<Range> range, std::string name = {}, std::string type = {});
  [[nodiscard]] const Variable& variable(VariableId id) const { return program_.variables[id]; }

  [[nodiscard]] NodeId position() const { return position_; }
  void moveTo(NodeId node) { position_ = node; }
  void setLine(unsigned line) { line_ = line; }
  [[nodiscard]] unsigned line() const { return line_; }
  void emit(Action action);
  void jump(NodeId to);
  /// Runs any one of `count` alternatives. They must not assign what a kept value mentions.
  void choose(std::size_t count, const std::function<void(std::size_t)>& alternative);

  void assign(VariableId target, Value value);
  void havoc(VariableId target, std::string origin, Formula suchThat = {});
  /// A new variable with any value that meets what `suchThat` says of it.
  Term unknown(std::optional<Range> range, std::string origin,
               const std::function<Formula(const Term&)>& suchThat = {});
  /// The term's present value, which later assignments leave alone.
  Term frozen(const Term& term);

  /// The values that are still to be used. Assignments keep them true.
  std::map<code::RegisterId, Value>& kept() { return kept_; }
  /// Frees the kept values of the variables that are about to change.
  void release(const SymbolFilter& willChange);

  Term numberOf(const Value& value);
  /// Leaves the value to be wrapped unless it is sure to fit.
  [[nodiscard]] Value wrappedInto(const Term& number, const Range& range) const;
  /// As far as the ranges of its variables tell.
  [[nodiscard]] std::optional<Range> boundsOf(const Term& term) const;
  [[nodiscard]] bool isNonNegative(const Term& term) const;
  [[nodiscard]] Formula isZero(const Term& term) const;

private:
  [[nodiscard]] std::optional<Range> boundsOf(const Monomial& monomial) const;
  void substituteInKept(VariableId variable, const Term& replacement);

  Program& program_;
  Procedure& procedure_;
  NodeId position_ = Procedure::entry;
  unsigned line_ = 0;
  std::map<code::RegisterId, Value> kept_;
};

} // namespace tickbound::lowering
