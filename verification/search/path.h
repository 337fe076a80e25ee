#pragma once

#include "analyzer/ir/program.h"
#include "analyzer/smt/solver.h"

namespace tickbound::verification::search {

/// What one run has learnt of its unknown values, with an example of values that meet it. Conditions on
/// a single unknown narrow its range, so that most never reach the solver.
class Path {
public:
  enum class Feasibility : std::uint8_t { Possible, Impossible, Undecided };

  /// A new unknown that the run takes from outside.
  Term choose(const Range& range);
  /// The quotient, rounded down, and the remainder. The divisor must be positive on the path.
  std::pair<Term, Term> divide(const Term& dividend, const Term& divisor);
  Term combineBits(BitwiseOp op, const Term& left, const Term& right);

  /// With constants for the unknowns that have one value left.
  [[nodiscard]] Term resolved(const Term& term) const;
  [[nodiscard]] Range boundsOf(const Term& term) const;
  /// Whether the condition holds, if that is evident.
  [[nodiscard]] std::optional<bool> truthOf(const Constraint& condition) const;
  [[nodiscard]] Rational exampleOf(const Term& term) const;
  /// The example's values of the choices, in order.
  [[nodiscard]] std::vector<Rational> choices() const;
  /// For charging copies.
  [[nodiscard]] std::size_t size() const {
    return unknowns_.size() + facts_.size() + divisions_.size() + bitwise_.size();
  }

  /// The condition's truth must not be evident. If the example disagrees, `settle` must come next.
  void restrict(const Constraint& condition, bool holds);
  /// Renews the example if the last restriction broke it.
  Feasibility settle(Solver& solver);
  /// Brings the example's choices near zero where that is easy.
  void shrinkExample(Solver& solver);

private:
  struct Unknown {
    Range range;
    Rational example;
    bool isChoice;
  };
  struct Fact {
    Constraint condition;
    bool holds;
    SymbolSet symbols;
  };
  struct Division {
    Term dividend, divisor, quotient, remainder;
  };

  Term add(const Range& range, Rational example, bool isChoice);
  void addFact(const Constraint& condition, bool holds);
  /// Returns false if a range cannot express it.
  bool narrow(const Constraint& condition, bool holds);
  [[nodiscard]] bool isMet(const Fact& fact) const;
  bool mendByHand(Symbol symbol);
  /// The facts and ranges that bear on the symbols, to which it adds those that they link.
  [[nodiscard]] Formula factsAround(SymbolSet& symbols, std::vector<BitwiseFact>& bitwise) const;
  /// The bits that hold each side of each comparison, and each operand.
  [[nodiscard]] unsigned widthFor(const Formula& formula, const std::vector<BitwiseFact>& bitwise) const;
  [[nodiscard]] Formula choicesWithin(const SymbolSet& symbols, int limit) const;

  std::vector<Unknown> unknowns_;
  std::vector<std::shared_ptr<const Fact>> facts_;
  std::vector<std::shared_ptr<const Division>> divisions_;
  std::vector<std::shared_ptr<const BitwiseFact>> bitwise_;
  /// The symbols of a restriction that the example breaks.
  SymbolSet unsettled_;
};

} // namespace tickbound::verification::search
