#include "analyzer/smt/builtin/dpll_t.h"
#include "analyzer/smt/builtin/lattice.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <ranges>

namespace tickbound::inline smt::builtin {

DpllT::DpllT() {
  nodes_.reserve(2 * usualSize);
  parts_.reserve(2 * usualSize);
  firstAtoms_.reserve(usualSize);
  disjunctions_.reserve(usualSize);
}

Index DpllT::addUnknown() {
  firstAtoms_.push_back(none);
  return simplex_.addUnknown();
}

Index DpllT::variableFor(const Term& form) {
  if (const auto summands = form.summands(); summands.size() == 1 && summands.front().coefficient == 1)
    return summands.front().monomial.symbol();
  const auto [entry, isNew] = variables_.try_emplace(form, simplex_.size());
  if (isNew) {
    firstAtoms_.push_back(none);
    simplex_.addForm(form);
  }
  return entry->second;
}

Literal DpllT::atLeast(Index variable, const Rational& integer) {
  for (Index atom = firstAtoms_[variable]; atom != none; atom = nodes_[atom].nextAtom)
    if (nodes_[atom].limit == integer) return Literal::of(atom);
  const Literal atom = clauses_.addProposition();
  nodes_.push_back({Kind::Atom, variable, std::exchange(firstAtoms_[variable], atom.proposition()), integer});
  if (clauses_.level() > 0) return atom;
  if (const auto* low = simplex_.boundOf(variable, false); low != nullptr && low->limit >= integer)
    clauses_.assign(atom);
  else if (const auto* high = simplex_.boundOf(variable, true); high != nullptr && high->limit < integer)
    clauses_.assign(!atom);
  return atom;
}

Literal DpllT::join(bool isConjunction, std::span<const Literal> parts) {
  const Literal whole = clauses_.addProposition();
  const std::size_t start = parts_.size();
  nodes_.push_back({.kind = isConjunction ? Kind::And : Kind::Or,
                    .start = static_cast<Index>(start + 1),
                    .size = static_cast<Index>(parts.size())});
  parts_.push_back(!whole);
  parts_.insert(parts_.end(), parts.begin(), parts.end());
  if (isConjunction)
    for (const Literal part : parts) clauses_.add(std::array{!whole, part});
  else
    clauses_.add(std::span(parts_).subspan(start));
  return whole;
}

void DpllT::require(Literal literal) { isContradictory_ = isContradictory_ || !clauses_.add({&literal, 1}); }

void DpllT::openLevel() {
  clauses_.openLevel();
  levels_.push_back({simplex_.bounds().size(), disjunctions_.size()});
}

void DpllT::backtrackTo(std::size_t level) {
  if (level >= levels_.size()) return;
  clauses_.backtrackTo(level);
  simplex_.retractTo(levels_[level].bounds);
  disjunctions_.resize(levels_[level].disjunctions);
  levels_.resize(level);
  enforced_ = std::min(enforced_, clauses_.trail().size());
}

bool DpllT::enforce(Literal literal) {
  const Node& node = nodes_[literal.proposition()];
  if (node.kind == Kind::Or && !literal.isNegated()) disjunctions_.push_back(literal.proposition());
  if (node.kind != Kind::Atom) return true;
  const bool isUpper = literal.isNegated();
  const std::size_t before = simplex_.bounds().size();
  if (!simplex_.tighten(node.variable, isUpper, isUpper ? node.limit - 1 : node.limit, literal)) return false;
  if (simplex_.bounds().size() == before) return true;
  for (Index atom = firstAtoms_[node.variable]; atom != none; atom = nodes_[atom].nextAtom, ++work_)
    if (const Literal other = Literal::of(atom);
        clauses_.isOpen(other) && (nodes_[atom].limit > node.limit) == isUpper)
      clauses_.assign(isUpper ? !other : other, literal);
  return true;
}

std::span<const Literal> DpllT::propagate() {
  do {
    if (const auto conflict = clauses_.propagate(); !conflict.empty()) return conflict;
    for (const std::size_t end = clauses_.trail().size(); enforced_ < end; ++enforced_)
      if (!enforce(clauses_.trail()[enforced_])) return simplex_.conflict();
  } while (enforced_ < clauses_.trail().size());
  return {};
}

/// All assumptions share level 1, so a conflict there refutes them and nothing is learnt from it.
bool DpllT::assume(std::span<const Literal> assumptions) {
  openLevel();
  return std::ranges::all_of(assumptions, [this](Literal assumption) {
    if (clauses_.isOpen(assumption)) clauses_.assign(assumption);
    return clauses_.isTrue(assumption);
  });
}

bool DpllT::holds(Literal literal) {
  Node& node = nodes_[literal.proposition()];
  ++work_;
  if (node.kind == Kind::Atom) {
    const Rational& value = simplex_.valueOf(node.variable);
    if (!literal.isNegated()) return value >= node.limit;
    return value.isInteger() ? value < node.limit : value.ceil() < node.limit;
  }
  if (std::exchange(node.version, simplex_.version()) != simplex_.version()) {
    const auto partHolds = [this](Literal part) { return holds(part); };
    node.holds = node.kind == Kind::And ? std::ranges::all_of(partsOf(node), partHolds)
                                        : std::ranges::any_of(partsOf(node), partHolds);
  }
  return node.holds;
}

/// A part of a broken disjunction: the one in the latest conflict, and else of the newest disjunction.
std::optional<Literal> DpllT::nextChoice() {
  std::optional<Literal> chosen;
  for (const Index disjunction : disjunctions_ | std::views::reverse) {
    std::optional<Literal> best;
    for (const Literal part : partsOf(nodes_[disjunction])) {
      ++work_;
      if (clauses_.isTrue(part)) {
        best.reset();
        break;
      }
      if (!clauses_.isFalse(part) && (!best || clauses_.activityOf(part) > clauses_.activityOf(*best)))
        best = part;
    }
    if (best && (!chosen || clauses_.activityOf(*best) > clauses_.activityOf(*chosen)) &&
        !holds(Literal::of(disjunction)))
      chosen = best;
  }
  return chosen;
}

/// Nothing if the point could be made whole instead. The side towards 0 comes first, as the other may lead
/// ever further out.
std::optional<Literal> DpllT::nextBranch(int count) {
  work_ += limits::solver::priceOfBranch * std::ssize(simplex_.bounds());
  constexpr std::array inTurn{Branching::Axes, Branching::ShortestBounds, Branching::Axes,
                              Branching::OldestBounds};
  auto form = roundOrBranch(simplex_, inTurn.at(count % inTurn.size()));
  if (!form) return std::nullopt;
  if (form->summands().front().coefficient.sign() < 0) form = -*form;
  const Index variable = variableFor(*form);
  const Rational value = simplex_.valueOf(variable);
  const Literal above = atLeast(variable, value.ceil());
  return value.sign() < 0 ? above : !above;
}

DpllT::Answer DpllT::search(std::span<const Literal> assumptions, long workLimit) {
  const auto isWhole = [this](Index unknown) { return simplex_.valueOf(unknown).isInteger(); };
  for (int branches = 0; work() < workLimit && branches < limits::solver::mostBranches;) {
    std::span<const Literal> conflict = propagate();
    if (conflict.empty() && clauses_.level() == 0) {
      if (!assume(assumptions)) return Answer::Unsatisfiable;
      continue;
    }
    if (conflict.empty()) {
      const Simplex::Outcome outcome = simplex_.repair(simplex_.work() + workLimit - work());
      if (outcome == Simplex::Outcome::GaveUp) break;
      if (outcome == Simplex::Outcome::Conflict) conflict = simplex_.conflict();
    }
    if (!conflict.empty()) {
      const std::size_t level = clauses_.highestLevelIn(conflict);
      isContradictory_ = level == 0;
      if (level <= 1) return Answer::Unsatisfiable;
      backtrackTo(level);
      backtrackTo(clauses_.learnFrom(conflict));
      clauses_.assertLearnt();
      continue;
    }
    std::optional<Literal> decision = nextChoice();
    if (!decision && std::ranges::all_of(simplex_.unknowns(), isWhole)) return Answer::Satisfiable;
    if (!decision) decision = nextBranch(branches++);
    if (!decision) continue;
    openLevel();
    clauses_.assign(*decision);
  }
  return Answer::Unknown;
}

DpllT::Answer DpllT::decide(std::span<const Literal> assumptions, long allowance) {
  if (isContradictory_) return Answer::Unsatisfiable;
  const Answer answer = search(assumptions, work() + allowance);
  backtrackTo(0);
  if (answer == Answer::Unknown) simplex_.restart();
  return answer;
}

} // namespace tickbound::inline smt::builtin
