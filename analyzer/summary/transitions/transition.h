#pragma once

#include "analyzer/smt/formula.h"
#include "analyzer/summary/transitions/symbols.h"

#include <map>

namespace tickbound::summary {

/// A relation between states: a guard, and new values for the variables that it writes. Both are over the
/// state before and the transition's own hidden symbols. New values are affine; the guard defines the rest.
/// Sequence and choice need no solver.
class Transition {
public:
  using Updates = FlatMap<Symbol, Term>;

  /// The identity.
  Transition() = default;
  /// New values may be any integer-valued terms.
  Transition(Formula guard, Updates updates, std::size_t hiddenCount = 0);
  static Transition none() { return assume(Formula::truth(false)); }
  static Transition assume(const Formula& condition) { return {condition, {}}; }
  static Transition assign(Symbol target, const Term& value) { return {{}, {{target, value}}}; }
  /// In `suchThat`, the targets stand for their new values; for the cost, for what is added to it.
  static Transition havoc(const SymbolSet& targets, const Formula& suchThat = {});

  [[nodiscard]] const Formula& guard() const { return guard_; }
  [[nodiscard]] const Updates& updates() const { return updates_; }
  [[nodiscard]] std::size_t hiddenCount() const { return hiddenCount_; }
  /// Judged by its form alone.
  [[nodiscard]] bool isNone() const { return guard_.isFalse(); }
  /// The state symbols that it reads or writes.
  [[nodiscard]] SymbolSet stateSymbols() const;

  /// The value after the transition of something over the state.
  [[nodiscard]] Term after(const Term& term) const;
  [[nodiscard]] Formula after(const Formula& formula) const;
  [[nodiscard]] Term change(const Term& term) const { return after(term) - term; }
  [[nodiscard]] Term costChange() const { return change(Term::of(symbols::cost)); }

  [[nodiscard]] Transition then(const Transition& next) const;
  /// Two turns as one.
  [[nodiscard]] Transition twice() const { return then(*this); }
  /// With a further guard, over the same symbols.
  [[nodiscard]] Transition restricted(const Formula& condition) const;
  /// Drops the other writes. Right only if nothing reads those variables later.
  [[nodiscard]] Transition keepingWrites(const SymbolFilter& isNeeded) const;
  /// Quantifies the earlier values of some variables away.
  [[nodiscard]] Transition withUnknownInputs(const SymbolFilter& isUnknown) const;
  /// Replaces symbols in the guard and in the new values.
  [[nodiscard]] Transition substitute(const Substitution& substitution) const;

  [[nodiscard]] std::string toString(const SymbolNames& variableNames = {}) const;

private:
  Formula guard_;
  Updates updates_;
  std::size_t hiddenCount_ = 0;
};

/// Runs one or the other. What their guards share is kept once, so that branches in a row do not multiply.
Transition either(const Transition& left, const Transition& right);

/// The same relation with fewer hidden symbols, or a little more of it where they meant nothing.
Transition simplified(const Transition& transition);

} // namespace tickbound::summary
