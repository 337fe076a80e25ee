#include "analyzer/smt/builtin/cdcl.h"

#include <algorithm>
#include <utility>

namespace tickbound::inline smt::builtin {

Cdcl::Cdcl() {
  pool_.reserve(4 * usualSize);
  clauses_.reserve(2 * usualSize);
  states_.reserve(4 * usualSize);
  propositions_.reserve(2 * usualSize);
  trail_.reserve(2 * usualSize);
}

Literal Cdcl::addProposition() {
  propositions_.emplace_back();
  states_.emplace_back();
  states_.emplace_back();
  return Literal::of(static_cast<Index>(propositions_.size() - 1));
}

bool Cdcl::add(std::span<const Literal> clause) {
  learnt_.clear();
  for (const Literal literal : clause) {
    if (isTrue(literal)) return true;
    if (isOpen(literal) && std::ranges::count(learnt_, literal) == 0) learnt_.push_back(literal);
  }
  if (learnt_.size() == 1) assign(learnt_.front());
  if (learnt_.size() > 1) store(learnt_);
  return !learnt_.empty();
}

Index Cdcl::store(std::span<const Literal> clause) {
  const auto index = static_cast<Index>(clauses_.size());
  const auto watch = [&](Literal literal) {
    return std::exchange(states_[literal.code()].firstWatcher, index);
  };
  clauses_.push_back({static_cast<Index>(pool_.size()),
                      static_cast<Index>(clause.size()),
                      {watch(clause[0]), watch(clause[1])}});
  pool_.insert(pool_.end(), clause.begin(), clause.end());
  return index;
}

void Cdcl::enqueue(Literal literal, Index clause, Literal cause) {
  states_[literal.code()].isTrue = true;
  Proposition& proposition = propositions_[literal.proposition()];
  proposition.level = static_cast<Index>(level());
  proposition.clause = clause;
  proposition.cause = cause;
  trail_.push_back(literal);
}

Index Cdcl::visitWatchers(Literal falsified) {
  for (Index* link = &states_[falsified.code()].firstWatcher; *link != none; ++work_) {
    const Index index = *link;
    const std::span<Literal> literals = literalsOf(index);
    const std::size_t side = literals[0] == falsified ? 0 : 1;
    Index& next = clauses_[index].next[side];
    const Literal other = literals[1 - side];
    if (!isTrue(other)) {
      const auto spare = std::find_if(literals.begin() + 2, literals.end(),
                                      [this](Literal literal) { return !isFalse(literal); });
      if (spare != literals.end()) {
        std::swap(literals[side], *spare);
        *link = std::exchange(next, std::exchange(states_[literals[side].code()].firstWatcher, index));
        continue;
      }
      if (isFalse(other)) return index;
      enqueue(other, index, {});
    }
    link = &next;
  }
  return none;
}

std::span<const Literal> Cdcl::propagate() {
  while (propagated_ < trail_.size())
    if (const Index conflict = visitWatchers(!trail_[propagated_++]); conflict != none)
      return literalsOf(conflict);
  return {};
}

void Cdcl::backtrackTo(std::size_t level) {
  if (level >= levelStarts_.size()) return;
  for (; trail_.size() > levelStarts_[level]; trail_.pop_back()) states_[trail_.back().code()].isTrue = false;
  levelStarts_.resize(level);
  propagated_ = std::min(propagated_, trail_.size());
}

std::size_t Cdcl::highestLevelIn(std::span<const Literal> assigned) const {
  Index highest = 0;
  for (const Literal literal : assigned)
    highest = std::max(highest, propositions_[literal.proposition()].level);
  return highest;
}

bool Cdcl::isImpliedBySeen(Literal literal) {
  const auto isCovered = [this](Literal other) {
    return propositions_[other.proposition()].isSeen || propositions_[other.proposition()].level == 0;
  };
  const Proposition& proposition = propositions_[literal.proposition()];
  if (proposition.clause != none) return std::ranges::all_of(literalsOf(proposition.clause), isCovered);
  return proposition.cause != Literal() && isCovered(proposition.cause);
}

// Resolves up to the first unique implication point.
std::size_t Cdcl::learnFrom(std::span<const Literal> conflict) {
  ++conflicts_;
  std::vector<Literal> earlier;
  int unresolved = 0;
  const auto see = [&](Literal literal) {
    Proposition& proposition = propositions_[literal.proposition()];
    ++work_;
    if (proposition.level == 0 || std::exchange(proposition.isSeen, true)) return;
    proposition.activity = conflicts_;
    if (proposition.level == level())
      ++unresolved;
    else
      earlier.push_back(literal);
  };
  std::ranges::for_each(conflict, see);
  auto last = trail_.rbegin();
  for (;; ++last) {
    Proposition& proposition = propositions_[last->proposition()];
    if (!proposition.isSeen) continue;
    const bool isUnique = --unresolved == 0;
    if (!isUnique && proposition.clause != none) std::ranges::for_each(literalsOf(proposition.clause), see);
    if (!isUnique && proposition.clause == none) see(!proposition.cause);
    proposition.isSeen = false;
    if (isUnique) break;
  }
  learnt_ = {!*last};
  for (const Literal literal : earlier)
    if (!isImpliedBySeen(literal)) learnt_.push_back(literal);
  for (const Literal literal : earlier) propositions_[literal.proposition()].isSeen = false;
  if (learnt_.size() == 1) return 0;
  const auto levelOf = [this](Literal literal) { return propositions_[literal.proposition()].level; };
  std::swap(learnt_[1], *std::ranges::max_element(learnt_.begin() + 1, learnt_.end(), {}, levelOf));
  return levelOf(learnt_[1]);
}

void Cdcl::assertLearnt() { enqueue(learnt_.front(), learnt_.size() > 1 ? store(learnt_) : none, {}); }

} // namespace tickbound::inline smt::builtin
