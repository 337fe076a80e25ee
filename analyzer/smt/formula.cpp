#include "analyzer/smt/formula.h"

#include <algorithm>
#include <bit>
#include <ranges>

namespace tickbound::inline smt {

namespace {

using Memo = IdentityMap<Formula>;

Formula negated(const Constraint& atom) {
  const Formula below = Constraint::positive(-atom.term());
  return atom.isEquation() ? below || Formula(Constraint::positive(atom.term())) : below;
}

/// Rebuilds a formula from new atoms, with And and Or exchanged if `dual`.
Formula rebuilt(const Formula& formula, const std::function<std::optional<Formula>(const Constraint&)>& image,
                bool dual, Memo& memo) {
  if (const Formula* known = memo.find(formula.identity())) return *known;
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
  memo.insert(formula.identity(), result);
  return result;
}

/// Merges the atoms of a conjunction, or of a disjunction through their negations. Untouched atoms keep
/// their identity. Returns false when they decide the whole formula.
bool mergeParallelAtoms(Formula::Kind kind, std::vector<Formula>& parts) {
  if (parts.size() < 2) return true;
  const bool conjunction = kind == Formula::Kind::And;
  constexpr std::uint32_t unused = ~std::uint32_t{0};
  // An open hash table of the first atom on each axis.
  std::vector<std::uint32_t> firsts(std::bit_ceil(2 * parts.size()), unused);
  const auto firstLike = [&](const Term& term) -> std::uint32_t& {
    std::size_t place = 0;
    for (const Summand& summand : term.summands()) place = (place * 31) + summand.monomial.hash();
    for (;; ++place) {
      std::uint32_t& first = firsts[place & (firsts.size() - 1)];
      if (first == unused || term.isParallelTo(parts[first].atom().term()) ||
          term.isOppositeTo(parts[first].atom().term()))
        return first;
    }
  };
  std::uint32_t kept = 0;
  for (Formula& part : parts) {
    if (part.kind() == Formula::Kind::Atom && !part.atom().isEquation()) {
      const Term& term = part.atom().term();
      if (std::uint32_t& first = firstLike(term); first == unused) {
        first = kept;
      } else if (const Term& earlier = parts[first].atom().term(); term.isParallelTo(earlier)) {
        if (conjunction ? term.constant() < earlier.constant() : term.constant() > earlier.constant())
          parts[first] = part;
        continue;
      } else if (const Rational sum = term.constant() + earlier.constant();
                 conjunction ? sum < 0 : sum >= -1) {
        return false;
      }
    }
    std::swap(parts[kept++], part);
  }
  parts.resize(kept);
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
  flat.reserve(parts.size());
  IdentityMap<bool> seen;
  const auto add = [&](const Formula& part) {
    if (seen.insert(part.identity())) flat.push_back(part);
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
  IdentityMap<bool> seen;
  std::vector<const Formula*> pending{this};
  while (!pending.empty()) {
    const Formula& next = *pending.back();
    pending.pop_back();
    if (!seen.insert(next.identity())) continue;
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

} // namespace tickbound::inline smt
