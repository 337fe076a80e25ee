#pragma once

#include "analyzer/smt/builtin/literal.h"

#include <array>
#include <span>
#include <vector>

namespace tickbound::inline smt::builtin {

/// Clauses and a partial assignment, with unit propagation and learning from conflicts.
class Cdcl {
public:
  Cdcl();

  Literal addProposition();
  /// Only at level 0. False if the clauses are now contradictory.
  bool add(std::span<const Literal> clause);

  [[nodiscard]] bool isTrue(Literal literal) const { return states_[literal.code()].isTrue; }
  [[nodiscard]] bool isFalse(Literal literal) const { return isTrue(!literal); }
  [[nodiscard]] bool isOpen(Literal literal) const { return !isTrue(literal) && !isFalse(literal); }
  /// Larger for propositions in recent conflicts.
  [[nodiscard]] long activityOf(Literal literal) const {
    return propositions_[literal.proposition()].activity;
  }
  [[nodiscard]] const std::vector<Literal>& trail() const { return trail_; }
  [[nodiscard]] std::size_t level() const { return levelStarts_.size(); }
  [[nodiscard]] std::size_t highestLevelIn(std::span<const Literal> assigned) const;
  [[nodiscard]] long work() const { return work_; }

  void openLevel() { levelStarts_.push_back(trail_.size()); }
  /// The literal must be open. Unless it is a decision, the true literal `cause` implies it.
  void assign(Literal literal, Literal cause = {}) { enqueue(literal, none, cause); }
  /// Gives a clause that has become false, or nothing.
  std::span<const Literal> propagate();
  void backtrackTo(std::size_t level);
  /// Takes a false clause with a literal at the present level, which must have one decision. Gives the level
  /// to go back to before `assertLearnt`.
  std::size_t learnFrom(std::span<const Literal> conflict);
  void assertLearnt();

private:
  struct Clause {
    Index start, size;
    /// The first two literals are watched. Each links to the next clause that watches it.
    std::array<Index, 2> next;
  };
  struct LiteralState {
    Index firstWatcher = none;
    bool isTrue = false;
  };
  struct Proposition {
    Index level = 0;
    /// What implied it: a clause, a literal, or neither.
    Index clause = none;
    Literal cause;
    bool isSeen = false;
    long activity = 0;
  };

  std::span<Literal> literalsOf(Index clause) {
    return {&pool_[clauses_[clause].start], clauses_[clause].size};
  }
  void enqueue(Literal literal, Index clause, Literal cause);
  Index store(std::span<const Literal> clause);
  Index visitWatchers(Literal falsified);
  bool isImpliedBySeen(Literal literal);

  std::vector<Literal> pool_;
  std::vector<Clause> clauses_;
  std::vector<LiteralState> states_;
  std::vector<Proposition> propositions_;
  std::vector<Literal> trail_;
  std::vector<std::size_t> levelStarts_;
  std::size_t propagated_ = 0;
  std::vector<Literal> learnt_;
  long conflicts_ = 0;
  long work_ = 0;
};

} // namespace tickbound::inline smt::builtin
