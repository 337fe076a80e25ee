#include "analyzer/summary/transitions/transition.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// Solves the guard's outermost affine equations for hidden symbols.
Transition withEquationsSolved(const Transition& transition) {
  FlatMap<Symbol, Term> solutions;
  const Substitution solved = [&](Symbol symbol) {
    const auto found = solutions.find(symbol);
    return found == solutions.end() ? std::nullopt : std::optional(found->second);
  };
  for (const Formula& part : transition.guard().conjuncts()) {
    if (part.kind() != Formula::Kind::Atom || !part.atom().isEquation() || !part.atom().term().isAffine())
      continue;
    const Term equation = Constraint::zero(part.atom().term().substitute(solved)).term();
    const auto summands = equation.summands();
    const auto pivot = std::find_if(summands.rbegin(), summands.rend(), [](const Summand& summand) {
      return symbols::isHidden(summand.monomial.symbol()) && summand.coefficient.abs() == 1;
    });
    if (pivot == summands.rend()) continue;
    const Symbol symbol = pivot->monomial.symbol();
    const Term value = Term::of(symbol) - (equation / pivot->coefficient);
    for (auto& entry : solutions) entry.second = entry.second.substitute(symbol, value);
    solutions.emplace(symbol, value);
  }
  return solutions.empty() ? transition : transition.substitute(solved);
}

/// Finds the hidden symbols whose atoms can all be made true by choosing their values, along any one way
/// through a formula.
class FreeSymbols {
public:
  explicit FreeSymbols(const Formula& formula) {
    formula.forEachAtom([this](const Constraint& atom) { noteUses(atom); });
    std::size_t count = 0;
    for (Use& use : uses_)
      if (!use.isTied && use.pushesUp && use.pushesDown) use.bit = count++;
    repeated_.resize((count + wordBits - 1) / wordBits);
    if (Bits met(repeated_.size()); count > 0) meet(formula, met, false);
  }

  [[nodiscard]] bool contains(Symbol symbol) const {
    if (!symbols::isHidden(symbol)) return false;
    const Use& use = uses_[symbol - symbols::hidden(0)];
    return !use.isTied && (!use.bit || ((repeated_[*use.bit / wordBits] >> (*use.bit % wordBits)) & 1U) == 0);
  }

private:
  using Bits = SmallVector<std::uint64_t, 2>;
  static constexpr std::size_t wordBits = 64;
  struct Use {
    bool pushesUp = false;
    bool pushesDown = false;
    /// Inside a product, a positive part or a floor, or in an equation that cannot be solved for it.
    bool isTied = false;
    /// For one that is pushed both ways, and so is free only if no way meets it twice.
    std::optional<std::size_t> bit;
  };

  Use& useOf(Symbol hidden) {
    const std::size_t index = hidden - symbols::hidden(0);
    if (index >= uses_.size()) uses_.resize(index + 1);
    return uses_[index];
  }

  void noteUses(const Constraint& atom) {
    for (const auto& [monomial, coefficient] : atom.term().summands()) {
      if (!monomial.isSymbol()) {
        std::ignore = monomial.mentions([this](Symbol symbol) {
          if (symbols::isHidden(symbol)) useOf(symbol).isTied = true;
          return false;
        });
      } else if (symbols::isHidden(monomial.symbol())) {
        Use& use = useOf(monomial.symbol());
        use.pushesUp |= atom.isEquation() || coefficient.sign() > 0;
        use.pushesDown |= atom.isEquation() || coefficient.sign() < 0;
        use.isTied |= atom.isEquation() && coefficient.abs() != 1;
      }
    }
  }

  /// Adds the symbols of the formula to those `met`, which lie on the same way or on others.
  void meet(const Formula& formula, Bits& met, bool areOnOneWay) {
    const auto add = [&](std::size_t word, std::uint64_t bits) {
      if (areOnOneWay) repeated_[word] |= met[word] & bits;
      met[word] |= bits;
    };
    if (formula.kind() == Formula::Kind::Atom) {
      for (const Summand& summand : formula.atom().term().summands())
        if (const Symbol symbol = summand.monomial.symbol(); symbols::isHidden(symbol))
          if (const std::optional<std::size_t> bit = useOf(symbol).bit)
            add(*bit / wordBits, std::uint64_t{1} << (*bit % wordBits));
      return;
    }
    const Bits* known = formula.isShared() ? known_.find(formula.identity()) : nullptr;
    Bits own = known != nullptr ? *known : Bits(met.size());
    if (known == nullptr) {
      for (const Formula& part : formula.parts()) meet(part, own, formula.kind() == Formula::Kind::And);
      if (formula.isShared()) known_.insert(formula.identity(), own);
    }
    for (std::size_t word = 0; word < own.size(); ++word) add(word, own[word]);
  }

  std::vector<Use> uses_;
  Bits repeated_;
  IdentityMap<Bits> known_;
};

SymbolSet symbolsOfNewValues(const Transition& transition) {
  SymbolSet found;
  for (const auto& update : transition.updates()) update.second.collectSymbols(found);
  return found;
}

Formula withoutFreeAtoms(const Formula& guard, const SymbolSet& outputs) {
  const FreeSymbols free(guard);
  return guard.mapAtoms([&](const Constraint& atom) {
    return atom.term().mentions(
               [&](Symbol symbol) { return free.contains(symbol) && !outputs.contains(symbol); })
               ? std::optional(Formula())
               : std::nullopt;
  });
}

Transition renumbered(const Transition& transition) {
  SymbolSet used = symbolsOfNewValues(transition);
  transition.guard().collectSymbols(used);
  FlatMap<Symbol, Symbol> names;
  for (const Symbol symbol : used)
    if (symbols::isHidden(symbol)) names.emplace(symbol, symbols::hidden(names.size()));
  if (names.size() == transition.hiddenCount()) return transition;
  const Transition renamed = transition.substitute([&](Symbol symbol) {
    return symbols::isHidden(symbol) ? std::optional(Term::of(names.at(symbol))) : std::nullopt;
  });
  return {renamed.guard(), renamed.updates(), names.size()};
}

} // namespace

Transition simplified(const Transition& transition) {
  Transition result = transition;
  for (int pass = 0; pass < limits::star::mostPasses && result.hiddenCount() > 0; ++pass) {
    const Formula before = result.guard();
    result = withEquationsSolved(result);
    result = {withoutFreeAtoms(result.guard(), symbolsOfNewValues(result)), result.updates(),
              result.hiddenCount()};
    if (result.guard().identity() == before.identity()) break;
  }
  return renumbered(result);
}

} // namespace tickbound::summary
