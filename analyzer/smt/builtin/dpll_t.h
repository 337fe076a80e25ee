#pragma once

#include "analyzer/smt/builtin/cdcl.h"
#include "analyzer/smt/builtin/simplex.h"
#include "analyzer/smt/tier.h"

#include <boost/unordered/unordered_flat_map.hpp>

namespace tickbound::inline smt::builtin {

/// Decides conjunctions and disjunctions of linear inequalities over the integers. It follows the simplex's
/// point, and splits only a disjunction that is needed and that the point breaks. All that it learns holds
/// whatever is assumed, so one DPLL(T) search serves many questions about one formula.
class DpllT {
public:
  using Answer = FirstTier::Answer;

  DpllT();

  Index addUnknown();
  /// Names a form over unknowns. Its coefficients are integers, and it has no constant.
  Index variableFor(const Term& form);
  Literal atLeast(Index variable, const Rational& integer);
  /// Implies all of the parts, or one. It must not be negated.
  Literal join(bool isConjunction, std::span<const Literal> parts);
  /// For all later questions.
  void require(Literal literal);

  Answer decide(std::span<const Literal> assumptions, long allowance);
  /// After a satisfiable answer, until the next question.
  const Rational& valueOf(Index unknown) { return simplex_.valueOf(unknown); }
  [[nodiscard]] long work() const { return work_ + simplex_.work() + clauses_.work(); }

private:
  enum class Kind : std::uint8_t { Atom, And, Or };
  /// What a proposition means.
  struct Node {
    Kind kind;
    /// An atom says `variable >= limit`, and links to the next atom on that variable.
    Index variable = none;
    Index nextAtom = none;
    Rational limit{};
    /// A span of `parts_`.
    Index start = 0, size = 0;
    /// Whether it holds at that version of the point.
    bool holds = false;
    long version = -1;
  };
  /// How much was in force when a level began.
  struct Level {
    std::size_t bounds, disjunctions;
  };

  [[nodiscard]] std::span<const Literal> partsOf(const Node& node) const {
    return std::span(parts_).subspan(node.start, node.size);
  }
  void openLevel();
  void backtrackTo(std::size_t level);
  bool enforce(Literal literal);
  std::span<const Literal> propagate();
  bool assume(std::span<const Literal> assumptions);
  bool holds(Literal literal);
  std::optional<Literal> nextChoice();
  std::optional<Literal> nextBranch(int count);
  Answer search(std::span<const Literal> assumptions, long workLimit);

  Cdcl clauses_;
  Simplex simplex_;
  std::vector<Node> nodes_;
  std::vector<Literal> parts_;
  boost::unordered_flat_map<Term, Index, StructuralHash> variables_;
  /// By variable.
  std::vector<Index> firstAtoms_;
  std::vector<Level> levels_;
  /// So much of the trail has reached the simplex and `disjunctions_`, which holds those that must be true.
  std::size_t enforced_ = 0;
  std::vector<Index> disjunctions_;
  bool isContradictory_ = false;
  long work_ = 0;
};

} // namespace tickbound::inline smt::builtin
