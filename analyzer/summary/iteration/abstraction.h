#pragma once

#include "analyzer/summary/iteration/closed_forms.h"
#include "analyzer/summary/iteration/loop_body.h"

namespace tickbound::summary {

/// Something true of any positive number of turns: over the state before, the primed state after, and
/// `symbols::turns`.
struct Law {
  Formula statement;
  /// Whether it follows by induction from its own case of one turn. Only such laws survive widening.
  bool isInductive = false;
  bool holdsForNoTurn = false;
};

/// An element of the product of the iteration domains. Each domain adds laws, and may use what the earlier
/// ones found.
class Abstraction {
public:
  /// Says only which variables may change.
  explicit Abstraction(const LoopBody& body);

  void add(Law law) { laws_.push_back(std::move(law)); }
  /// Adds that `constraint` holds before each turn, or after each.
  void addGuard(const Constraint& constraint, const LoopBody& body, bool isAfter);
  /// Adds that each turn changes a potential by at least, or by exactly, minus the constraint's constant.
  /// The potential is the rest of its term.
  void addChange(const Constraint& constraint, const LoopBody& body);

  /// Any number of turns.
  [[nodiscard]] Transition close() const;
  /// Drops the laws that the body breaks, and says whether anything changed. It only ever drops, so a
  /// sequence of widenings ends.
  bool widen(LoopBody& body);

  /// Whether the changes and guards limit the growth of a potential by the state before the first turn. Of
  /// `symbols::turns`, that proves that the loop ends.
  [[nodiscard]] bool limitsLinearly(const Term& potential) const;

  /// Whether they would if `other` had an upper limit.
  [[nodiscard]] bool limitsWith(const Term& potential, const Term& other) const;
  /// Whether that proof of an end needs a guard that the last turn may overshoot by any amount, so that the
  /// laws do not limit the turns.
  [[nodiscard]] bool hidesLastTurn() const;
  /// As `limitsLinearly`, if the number of turns and the solved variables are taken as bounded.
  [[nodiscard]] bool limitsThroughSolved(const Term& potential) const;

  /// Whether all that the body writes has a closed form, the data that it reads aside.
  [[nodiscard]] bool solves(const LoopBody& body) const;

  /// What holds before each turn, and after each; both over unprimed symbols.
  Cube before, after;
  ClosedForms closedForms;
  /// The variables with closed forms that are no plain polynomials, and those that sums left unbounded.
  SymbolSet solved, unbounded;
  /// Those that are back at their values after a few turns, as under a rotation. They are solved last.
  SymbolSet periodic;
  /// Arguments of the interval terms that look relevant, the likeliest first.
  std::vector<Term> intervals;
  /// Whether no run goes round for ever.
  bool ends = false;
  /// Whether the cost has an upper bound; and if not, whether a closer look might give it one.
  bool boundsCost = false;
  bool hasCostGap = false;

private:
  void addNonNegativeRate(const Term& term, bool holdsAtEnd = true);

  SymbolSet written_;
  std::vector<Law> laws_;
  /// The cone of the long-run changes of monomials that the laws allow.
  Cube rates_;
  /// Those of its constraints that also hold over the last turn.
  Cube ratesToEnd_;
};

} // namespace tickbound::summary
