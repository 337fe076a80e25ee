#include "analyzer/smt/formula.h"

#include <algorithm>
#include <bit>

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
  const bool isShared = formula.isShared();
  if (const Formula* known = isShared ? memo.find(formula.identity()) : nullptr) return *known;
  Formula result = formula;
  if (formula.kind() == Formula::Kind::Atom) {
    if (std::optional<Formula> other = image(formula.atom())) result = std::move(*other);
  } else {
    std::vector<Formula> parts;
    parts.reserve(formula.parts().size());
    for (const Formula& part : formula.parts()) parts.push_back(rebuilt(part, image, dual, memo));
    if (dual || !std::ranges::equal(parts, formula.parts(), {}, &Formula::identity, &Formula::identity))
      result = (formula.kind() == Formula::Kind::And) != dual ? Formula::all(parts) : Formula::any(parts);
  }
  if (isShared) memo.insert(formula.identity(), result);
  return result;
}

void visitAtoms(const Formula& formula, IdentityMap<bool>& seen, const auto& visit) {
  if (formula.isShared() && !seen.insert(formula.identity())) return;
  if (formula.kind() == Formula::Kind::Atom) visit(formula.atom());
  for (const Formula& part : formula.parts()) visitAtoms(part, seen, visit);
}

/// The parts of a junction without repeats, in the order in which they came.
std::vector<Formula> flattened(Formula::Kind kind, std::span<const Formula> parts) {
  std::size_t count = 0;
  for (const Formula& part : parts) count += part.kind() == kind ? part.parts().size() : 1;
  std::vector<Formula> flat;
  flat.reserve(count);
  IdentityMap<bool> seen;
  const auto isNew = [&](const Formula& part) { return !part.isShared() || seen.insert(part.identity()); };
  for (const Formula& part : parts) {
    if (!isNew(part)) continue;
    if (part.kind() == kind)
      std::ranges::copy_if(part.parts(), std::back_inserter(flat), isNew);
    else
      flat.push_back(part);
  }
  return flat;
}

/// Merges the atoms of a conjunction, or of a disjunction through their negations. Untouched atoms keep
/// their identity. Returns false when they decide the whole formula.
bool mergeParallelAtoms(Formula::Kind kind, std::vector<Formula>& parts) {
  if (parts.size() < 2) return true;
  const bool conjunction = kind == Formula::Kind::And;
  constexpr std::uint32_t unused = ~std::uint32_t{0};
  // An open hash table of the first atom on each axis.
  const std::size_t size = std::bit_ceil(2 * parts.size());
  std::array<std::uint32_t, 64> few;
  std::vector<std::uint32_t> many(size > few.size() ? size : 0);
  const std::span<std::uint32_t> firsts(many.empty() ? few.data() : many.data(), size);
  std::ranges::fill(firsts, unused);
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
  node_ = new Node{constraint.isFalse() ? Kind::Or : Kind::Atom, constraint, {}};
}

void Formula::release() { delete node_; }

Formula Formula::truth(bool value) { return Constraint::nonNegative(value ? 0 : -1); }

Formula Formula::join(Kind kind, std::span<const Formula> parts) {
  const bool conjunction = kind == Kind::And;
  for (const Formula& part : parts)
    if (conjunction ? part.isFalse() : part.isTrue()) return part;
  std::vector<Formula> flat = flattened(kind, parts);
  if (!mergeParallelAtoms(kind, flat)) return truth(!conjunction);
  if (flat.empty()) return truth(conjunction);
  if (flat.size() == 1) return flat.front();
  Formula result;
  result.node_ = new Node{kind, Constraint::nonNegative(0), std::move(flat)};
  return result;
}

const std::vector<Formula>& Formula::none() {
  static const std::vector<Formula> parts;
  return parts;
}

std::vector<Formula> Formula::conjuncts() const { return kind() == Kind::And ? parts() : std::vector{*this}; }

void Formula::forEachAtom(const std::function<void(const Constraint&)>& visit) const {
  IdentityMap<bool> seen;
  visitAtoms(*this, seen, visit);
}

std::size_t Formula::atomCount() const {
  std::size_t count = 0;
  IdentityMap<bool> seen;
  visitAtoms(*this, seen, [&count](const Constraint&) { ++count; });
  return count;
}

void Formula::collectSymbols(SymbolSet& into) const {
  // Most mentions are repeats, which this spares the search in the set.
  std::array<std::optional<Symbol>, 64> latest;
  const auto add = [&](Symbol symbol) {
    if (std::exchange(latest.at(symbol % latest.size()), symbol) != symbol) into.insert(symbol);
    return false;
  };
  IdentityMap<bool> seen;
  visitAtoms(*this, seen, [&](const Constraint& atom) { std::ignore = atom.term().mentions(add); });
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
