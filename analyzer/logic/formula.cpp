#include "analyzer/logic/formula.h"

#include <algorithm>
#include <ranges>
#include <unordered_set>

namespace tickbound {

struct Formula::Node {
  Kind kind;
  Constraint atom;
  std::vector<Formula> parts;
};

namespace {

using Memo = std::unordered_map<const void*, Formula>;

Formula negated(const Constraint& atom) {
  const Formula below = Constraint::positive(-atom.term());
  return atom.isEquation() ? below || Formula(Constraint::positive(atom.term())) : below;
}

/// Rebuilds a formula from new atoms, with And and Or exchanged if `dual`.
Formula rebuilt(const Formula& formula, const std::function<std::optional<Formula>(const Constraint&)>& image,
                bool dual, Memo& memo) {
  if (const auto known = memo.find(formula.identity()); known != memo.end()) return known->second;
  Formula result = formula;
  if (formula.kind() == Formula::Kind::Atom) {
    result = image(formula.atom()).value_or(formula);
  } else {
    std::vector<Formula> parts;
    parts.reserve(formula.parts().size());
    for (const Formula& part : formula.parts()) parts.push_back(rebuilt(part, image, dual, memo));
    if (dual || !std::ranges::equal(parts, formula.parts(), {}, &Formula::identity, &Formula::identity))
      result = (formula.kind() == Formula::Kind::And) != dual ? Formula::all(parts) : Formula::any(parts);
  }
  memo.emplace(formula.identity(), result);
  return result;
}

/// Merges the atoms of a conjunction, or of a disjunction through their negations. Untouched atoms keep
/// their identity. Returns false when they decide the whole formula.
bool mergeParallelAtoms(Formula::Kind kind, std::vector<Formula>& parts) {
  std::unordered_map<std::size_t, std::size_t> firstByDirection;
  const auto direction = [](const Term& term) {
    std::size_t hash = 0;
    for (const Summand& summand : term.summands())
      hash = (hash * 31) + summand.monomial.hash() + summand.coefficient.abs().hash();
    return hash;
  };
  std::vector<Formula> kept;
  for (Formula& part : parts) {
    if (part.kind() == Formula::Kind::Atom && !part.atom().isEquation()) {
      const Term& term = part.atom().term();
      const auto [entry, isNew] = firstByDirection.emplace(direction(term), kept.size());
      if (!isNew) {
        Formula& earlier = kept[entry->second];
        const bool conjunction = kind == Formula::Kind::And;
        if (const Term gap = term - earlier.atom().term(); gap.isConstant()) {
          if (gap.constant().sign() == (conjunction ? -1 : 1)) earlier = part;
          continue;
        }
        if (const Term sum = term + earlier.atom().term();
            sum.isConstant() && (conjunction ? sum.constant() < 0 : sum.constant() >= -1))
          return false;
      }
    }
    kept.push_back(std::move(part));
  }
  parts = std::move(kept);
  return true;
}

} // namespace

Formula::Formula(const Constraint& constraint) {
  if (constraint.isTrue() || (!constraint.isEquation() && constraint.term().isNonNegative())) return;
  node_ = std::make_shared<Node>(Node{constraint.isFalse() ? Kind::Or : Kind::Atom, constraint, {}});
}

Formula Formula::truth(bool value) { return Constraint::nonNegative(value ? 0 : -1); }

Formula Formula::join(Kind kind, const std::vector<Formula>& parts) {
  const bool conjunction = kind == Kind::And;
  std::vector<Formula> flat;
  std::unordered_set<const void*> seen;
  const auto add = [&](const Formula& part) {
    if (seen.insert(part.identity()).second) flat.push_back(part);
  };
  for (const Formula& part : parts) {
    if (conjunction ? part.isFalse() : part.isTrue()) return part;
    if (part.kind() == kind)
      std::ranges::for_each(part.parts(), add);
    else
      add(part);
  }
  if (!mergeParallelAtoms(kind, flat)) return truth(!conjunction);
  if (flat.empty()) return truth(conjunction);
  if (flat.size() == 1) return flat.front();
  Formula result;
  result.node_ = std::make_shared<Node>(Node{kind, Constraint::nonNegative(0), std::move(flat)});
  return result;
}

Formula::Kind Formula::kind() const { return node_ ? node_->kind : Kind::And; }
const Constraint& Formula::atom() const { return node_->atom; }

const std::vector<Formula>& Formula::parts() const {
  static const std::vector<Formula> none;
  return node_ ? node_->parts : none;
}

std::vector<Formula> Formula::conjuncts() const { return kind() == Kind::And ? parts() : std::vector{*this}; }

void Formula::forEachAtom(const std::function<void(const Constraint&)>& visit) const {
  if (kind() == Kind::Atom) {
    visit(atom());
    return;
  }
  std::unordered_set<const void*> seen;
  std::vector<const Formula*> pending{this};
  while (!pending.empty()) {
    const Formula& next = *pending.back();
    pending.pop_back();
    if (!seen.insert(next.identity()).second) continue;
    if (next.kind() == Kind::Atom) visit(next.atom());
    for (const Formula& part : next.parts() | std::views::reverse) pending.push_back(&part);
  }
}

std::size_t Formula::atomCount() const {
  std::size_t count = 0;
  forEachAtom([&count](const Constraint&) { ++count; });
  return count;
}

void Formula::collectSymbols(SymbolSet& into) const {
  forEachAtom([&into](const Constraint& atom) { atom.term().collectSymbols(into); });
}

SymbolSet Formula::symbols() const {
  SymbolSet found;
  collectSymbols(found);
  return found;
}

Formula Formula::mapAtoms(const std::function<std::optional<Formula>(const Constraint&)>& image) const {
  Memo memo;
  return rebuilt(*this, image, false, memo);
}

Formula Formula::substitute(const Substitution& substitution) const {
  return mapAtoms([&](const Constraint& atom) -> std::optional<Formula> {
    const Term term = atom.term().substitute(substitution);
    if (term == atom.term()) return std::nullopt;
    return atom.with(term);
  });
}

bool Formula::holds(const std::function<Rational(Symbol)>& valueOf) const {
  return mapAtoms([&](const Constraint& atom) { return truth(atom.holdsFor(atom.term().evaluate(valueOf))); })
      .isTrue();
}

Formula Formula::operator!() const {
  Memo memo;
  return rebuilt(*this, negated, true, memo);
}

std::string Formula::toString(const SymbolNames& names) const {
  if (kind() == Kind::Atom) return atom().toString(names);
  if (parts().empty()) return isTrue() ? "true" : "false";
  std::string text;
  for (const Formula& part : parts()) {
    if (!text.empty()) text += kind() == Kind::And ? " && " : " || ";
    text += part.toString(names);
  }
  return "(" + text + ")";
}

} // namespace tickbound
