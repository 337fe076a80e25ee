#include "analyzer/smt/formula.h"

#include <algorithm>
#include <bit>

namespace tickbound::inline smt {

namespace {

using Parts = SmallVector<Formula, 16>;

std::span<const Formula> spanOf(const Parts& parts) { return {parts.data(), parts.size()}; }

Formula negated(const Constraint& atom) {
  return atom.isEquation() ? Formula(atom.below()) || Formula(atom.above()) : atom.below();
}

/// Rebuilds a formula from new atoms, with And and Or exchanged if `dual`. A flat one needs no memo.
Formula rebuilt(const Formula& formula, const auto& image, bool dual, IdentityMap<Formula>* memo) {
  const bool isKept = memo != nullptr && formula.isShared();
  if (const Formula* known = isKept ? memo->find(formula.identity()) : nullptr) return *known;
  Formula result;
  if (formula.kind() == Formula::Kind::Atom) {
    result = std::optional<Formula>(image(formula.atom())).value_or(formula);
  } else {
    Parts parts;
    parts.reserve(formula.parts().size());
    bool isChanged = dual;
    for (const Formula& part : formula.parts())
      isChanged |= parts.emplace_back(rebuilt(part, image, dual, memo)).identity() != part.identity();
    const bool isConjunction = (formula.kind() == Formula::Kind::And) != dual;
    result = isChanged ? Formula::join(isConjunction ? Formula::Kind::And : Formula::Kind::Or, spanOf(parts))
                       : formula;
  }
  if (isKept) memo->insert(formula.identity(), result);
  return result;
}

Formula rebuilt(const Formula& formula, const auto& image, bool dual) {
  if (formula.isFlat()) return rebuilt(formula, image, dual, nullptr);
  IdentityMap<Formula> memo;
  return rebuilt(formula, image, dual, &memo);
}

void visitAtomsBelow(const Formula& junction, IdentityMap<bool>* seen, const auto& visit) {
  for (const Formula& part : junction.parts()) {
    if (seen != nullptr && part.isShared() && !seen->insert(part.identity())) continue;
    if (part.kind() == Formula::Kind::Atom)
      visit(part.atom());
    else
      visitAtomsBelow(part, seen, visit);
  }
}

void visitAtoms(const Formula& formula, const auto& visit) {
  if (formula.kind() == Formula::Kind::Atom) return visit(formula.atom());
  if (formula.isFlat()) return visitAtomsBelow(formula, nullptr, visit);
  IdentityMap<bool> seen;
  visitAtomsBelow(formula, &seen, visit);
}

std::uint32_t axisOf(const Constraint& atom) {
  if (atom.isEquation()) return 0;
  std::size_t hash = 0;
  for (const Summand& summand : atom.term().summands()) hash = (hash * 31) + summand.monomial.hash();
  return static_cast<std::uint32_t>(hash) | (1U << 31U);
}

} // namespace

/// Collects the parts of a junction in the order in which they come, without repeats. It merges the parallel
/// inequalities of a conjunction, and of a disjunction through their negations.
class Formula::Junction {
public:
  Junction(Kind kind, std::size_t mostParts)
      : isConjunction_(kind == Kind::And), table_(std::bit_ceil(2 * mostParts), Slot{0, unused}) {
    parts_.reserve(mostParts);
  }

  /// Returns false once the parts decide the whole formula.
  bool add(const Formula& part) {
    std::uint32_t& place = placeOf(part);
    if (place == unused) {
      place = static_cast<std::uint32_t>(parts_.size());
      parts_.push_back(&part);
      return true;
    }
    if (parts_[place]->node_ == part.node_) return true;
    const Term& term = part.atom().term();
    const Term& earlier = parts_[place]->atom().term();
    if (term.isParallelTo(earlier)) {
      if (isConjunction_ ? term.constant() < earlier.constant() : term.constant() > earlier.constant())
        parts_[place] = &part;
      return true;
    }
    if (const Rational sum = term.constant() + earlier.constant(); isConjunction_ ? sum < 0 : sum >= -1)
      return false;
    if (std::none_of(parts_.begin() + place, parts_.end(),
                     [&](const Formula* other) { return other->node_ == part.node_; }))
      parts_.push_back(&part);
    return true;
  }

  [[nodiscard]] std::span<const Formula* const> parts() const { return {parts_.data(), parts_.size()}; }

private:
  struct Slot {
    std::uint32_t axis, place;
  };
  static constexpr std::uint32_t unused = UINT32_MAX;

  /// That of the first inequality on the same axis; for any other part, its own.
  std::uint32_t& placeOf(const Formula& part) {
    const std::uint32_t axis = part.node_->axis;
    for (std::size_t index = axis != 0 ? axis : mixHashes(0, reinterpret_cast<std::uintptr_t>(part.node_));;
         ++index) {
      Slot& slot = table_[index & (table_.size() - 1)];
      if (slot.place == unused) {
        slot.axis = axis;
        return slot.place;
      }
      if (slot.axis != axis) continue;
      const Formula& first = *parts_[slot.place];
      if (first.node_ == part.node_ || (axis != 0 && (part.atom().term().isParallelTo(first.atom().term()) ||
                                                      part.atom().term().isOppositeTo(first.atom().term()))))
        return slot.place;
    }
  }

  bool isConjunction_;
  /// With open addressing.
  SmallVector<Slot, 128> table_;
  SmallVector<const Formula*, 64> parts_;
};

Formula::Formula(const Constraint& constraint) {
  if (constraint.isTrue() || (!constraint.isEquation() && constraint.term().isNonNegative())) return;
  if (constraint.isFalse())
    *this = junctionOf(Kind::Or, {});
  else
    node_ = new AtomNode{{.kind = Kind::Atom, .axis = axisOf(constraint)}, constraint};
}

Formula Formula::junctionOf(Kind kind, std::span<const Formula* const> parts) {
  Formula result;
  result.node_ = new (::operator new(sizeof(Node) + (parts.size() * sizeof(Formula)))) Node{kind};
  for (const Formula* part : parts) {
    result.node_->isFlat &= part->kind() == Kind::Atom;
    new (result.node_->parts() + result.node_->partCount++) Formula(*part);
  }
  return result;
}

void Formula::release() {
  if (node_->kind == Kind::Atom) return delete static_cast<AtomNode*>(node_);
  std::destroy_n(node_->parts(), node_->partCount);
  ::operator delete(node_, sizeof(Node) + (node_->partCount * sizeof(Formula)));
}

Formula Formula::truth(bool value) { return value ? Formula() : junctionOf(Kind::Or, {}); }

Formula Formula::all(const Cube& cube) { return join(Kind::And, spanOf(Parts(cube.begin(), cube.end()))); }

Formula Formula::join(Kind kind, std::span<const Formula> parts) {
  const bool isConjunction = kind == Kind::And;
  const auto partsOf = [kind](const Formula& part) {
    return part.kind() == kind ? part.parts() : std::span(&part, 1);
  };
  std::size_t count = 0;
  for (const Formula& part : parts) {
    if (isConjunction ? part.isFalse() : part.isTrue()) return part;
    count += partsOf(part).size();
  }
  Junction junction(kind, count);
  for (const Formula& outer : parts)
    for (const Formula& part : partsOf(outer))
      if (!junction.add(part)) return truth(!isConjunction);
  if (junction.parts().empty()) return truth(isConjunction);
  return junction.parts().size() == 1 ? *junction.parts().front() : junctionOf(kind, junction.parts());
}

std::vector<Formula> Formula::conjuncts() const {
  return kind() == Kind::And ? std::vector(parts().begin(), parts().end()) : std::vector{*this};
}

void Formula::forEachAtom(const std::function<void(const Constraint&)>& visit) const {
  visitAtoms(*this, visit);
}

std::size_t Formula::atomCount() const {
  std::size_t count = 0;
  visitAtoms(*this, [&count](const Constraint&) { ++count; });
  return count;
}

void Formula::collectSymbols(SymbolSet& into) const {
  if (isFlat()) return visitAtoms(*this, [&](const Constraint& atom) { atom.term().collectSymbols(into); });
  // Most mentions are repeats, which this spares the search in the set.
  std::array<std::optional<Symbol>, 64> latest;
  const auto add = [&](Symbol symbol) {
    if (std::exchange(latest.at(symbol % latest.size()), symbol) != symbol) into.insert(symbol);
    return false;
  };
  visitAtoms(*this, [&](const Constraint& atom) { std::ignore = atom.term().mentions(add); });
}

SymbolSet Formula::symbols() const {
  SymbolSet found;
  collectSymbols(found);
  return found;
}

Formula Formula::mapAtoms(const std::function<std::optional<Formula>(const Constraint&)>& image) const {
  return rebuilt(*this, image, false);
}

Formula Formula::substitute(const Substitution& substitution) const {
  const auto image = [&](const Constraint& atom) -> std::optional<Formula> {
    const Term term = atom.term().substitute(substitution);
    if (term == atom.term()) return std::nullopt;
    return atom.with(term);
  };
  return rebuilt(*this, image, false);
}

bool Formula::holds(const std::function<Rational(Symbol)>& valueOf) const {
  return mapAtoms([&](const Constraint& atom) { return truth(atom.holdsFor(atom.term().evaluate(valueOf))); })
      .isTrue();
}

Formula Formula::operator!() const { return rebuilt(*this, negated, true); }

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
