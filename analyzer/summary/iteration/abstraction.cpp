#include "analyzer/summary/iteration/abstraction.h"
#include "analyzer/polyhedra/linear_program.h"
#include "analyzer/smt/hull.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

SymbolSet writtenBy(const LoopBody& body) {
  SymbolSet written;
  for (const auto& update : body.turn().updates()) written.insert(update.first);
  return written;
}

bool mayGrow(Cube rates, const Term& potential) {
  rates.push_back(Constraint::positive(potential));
  try {
    return polyhedra::hasPoint(rates);
  } catch (const polyhedra::TooExpensive&) {
    return true;
  }
}

} // namespace

Abstraction::Abstraction(const LoopBody& body)
    : closedForms(writtenBy(body)), written_(writtenBy(body)),
      rates_{Constraint::nonNegative(Term::of(symbols::turns))}, ratesToEnd_(rates_) {}

/// What stays above a limit cannot fall in the long run.
void Abstraction::addNonNegativeRate(const Term& term, bool holdsAtEnd) {
  const Term rate = term.withoutConstant().mapMonomials([this](const Monomial& monomial) {
    return monomial.mentions([this](Symbol symbol) { return written_.contains(symbol); }) ? Term(monomial)
                                                                                          : Term();
  });
  const Constraint constraint = Constraint::nonNegative(rate);
  if (!rate.isZero() && std::ranges::count(rates_, constraint) == 0) rates_.push_back(constraint);
  if (!rate.isZero() && holdsAtEnd) ratesToEnd_.push_back(constraint);
}

void Abstraction::addGuard(const Constraint& constraint, const LoopBody& body, bool isAfter) {
  (isAfter ? after : before).push_back(constraint);
  for (const Term& term : nonNegativeTerms({constraint})) {
    add({Constraint::nonNegative(isAfter ? body.primed(term) : term), true, false});
    addNonNegativeRate(term, isAfter);
  }
}

void Abstraction::addChange(const Constraint& constraint, const LoopBody& body) {
  const Term potential = constraint.term().withoutConstant();
  const Term steps = Term::of(symbols::turns) * constraint.term().constant();
  add({constraint.with(body.primed(potential) - potential + steps), true, potential.isAffine()});
  ratesToEnd_.push_back(rates_.emplace_back(constraint.with(potential + steps)));
  for (const Summand& summand : potential.summands()) {
    if (summand.monomial.isSymbol()) continue;
    const bool isFloor = summand.monomial.kind() == Monomial::Kind::Floor;
    addNonNegativeRate(isFloor ? summand.monomial.argument() - Term(summand.monomial)
                               : Term(summand.monomial));
    addNonNegativeRate(Term(summand.monomial) - summand.monomial.argument());
  }
}

bool Abstraction::limitsLinearly(const Term& potential) const { return !mayGrow(rates_, potential); }

bool Abstraction::limitsWith(const Term& potential, const Term& other) const {
  Cube rates = rates_;
  rates.push_back(Constraint::nonNegative(-other));
  return !mayGrow(std::move(rates), potential);
}

bool Abstraction::solves(const LoopBody& body) const {
  return std::ranges::all_of(written_, [&](Symbol symbol) {
    return closedForms.of(Term::of(symbol)) || periodic.contains(symbol) || body.readsData(Term::of(symbol));
  });
}

bool Abstraction::hidesLastTurn() const {
  const Term turns = Term::of(symbols::turns);
  return mayGrow(tidied(ratesToEnd_), turns) && limitsLinearly(turns);
}

bool Abstraction::limitsThroughSolved(const Term& potential) const {
  const auto isOpen = [this](Symbol symbol) { return written_.contains(symbol) && !solved.contains(symbol); };
  Cube rates;
  for (const Constraint& rate : rates_)
    rates.push_back(rate.with(rate.term().mapMonomials(
        [&](const Monomial& monomial) { return monomial.mentions(isOpen) ? Term(monomial) : Term(); })));
  return !solved.empty() && !mayGrow(tidied(rates), potential);
}

Transition Abstraction::close() const {
  const Term count = Term::of(symbols::hidden(0));
  Transition::Updates updates;
  std::vector<Formula> idle{equal(count, 0)};
  for (const Symbol symbol : written_) {
    const Term name = Term::of(symbols::hidden(updates.size() + 1));
    const Term value = symbol == symbols::cost ? Term::of(symbol) + name : name;
    idle.push_back(equal(value, Term::of(symbol)));
    updates.emplace(symbol, value);
  }
  std::vector<Formula> always{atLeast(count, 0)};
  std::vector<Formula> busy{atLeast(count, 1)};
  for (const Law& law : laws_)
    (law.holdsForNoTurn ? always : busy)
        .push_back(law.statement.substitute([&](Symbol symbol) -> std::optional<Term> {
          if (symbol == symbols::turns) return count;
          return symbols::isPrimed(symbol) ? std::optional(updates.at(symbols::unprimed(symbol)))
                                           : std::nullopt;
        }));
  always.push_back(Formula::all(idle) || Formula::all(busy));
  return simplified({Formula::all(always), std::move(updates), written_.size() + 1});
}

bool Abstraction::widen(LoopBody& body) {
  const std::size_t writtenBefore = written_.size();
  // A law that mentions a variable unprimed on both sides relied on its not changing.
  const bool writesMore = !std::ranges::includes(written_, writtenBy(body));
  const SymbolSet earlier = written_;
  written_.merge(writtenBy(body));
  std::vector<Law> laws;
  std::vector<Constraint> oneTurn;
  const auto isNew = [&](Symbol symbol) { return written_.contains(symbol) && !earlier.contains(symbol); };
  bool changed = written_.size() != writtenBefore;
  for (const Law& law : laws_) {
    if (!law.isInductive || law.statement.kind() != Formula::Kind::Atom ||
        (writesMore && law.statement.atom().term().mentions(isNew))) {
      changed = changed || !law.statement.isTrue();
      continue;
    }
    for (const Term& half : nonNegativeTerms({law.statement.atom()})) {
      laws.push_back({Constraint::nonNegative(half), true, law.holdsForNoTurn});
      oneTurn.push_back(Constraint::nonNegative(half.substitute([&](Symbol symbol) -> std::optional<Term> {
        if (symbol == symbols::turns) return 1;
        return symbols::isPrimed(symbol)
                   ? std::optional(body.turn().after(Term::of(symbols::unprimed(symbol))))
                   : std::nullopt;
      })));
    }
  }
  const std::vector<bool> holds = entailedAmong(body.query(), oneTurn);
  if (!changed && std::ranges::count(holds, false) == 0) return false;
  laws_.clear();
  for (std::size_t index = 0; index < laws.size(); ++index)
    if (holds[index]) laws_.push_back(laws[index]);
  return true;
}

} // namespace tickbound::summary
