#include "analyzer/summary/transitions/transition.h"

#include <algorithm>

namespace tickbound {
namespace {

constexpr int mostPasses = 4;

/// Solves the guard's outermost affine equations for hidden symbols.
Transition withEquationsSolved(const Transition& transition) {
  std::map<Symbol, Term> solutions;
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

/// How a hidden symbol is used along any one way through a formula.
struct Use {
  int atoms = 0;
  bool pushesUp = false;
  bool pushesDown = false;
  /// Inside a product, a positive part or a floor, or in an equation that cannot be solved for it.
  bool isTied = false;

  /// Whether its atoms can all be made true by choosing its value.
  [[nodiscard]] bool isFree() const { return !isTied && (atoms <= 1 || !pushesUp || !pushesDown); }
};

class UseCounter {
public:
  using Uses = std::map<Symbol, Use>;

  const Uses& of(const Formula& formula) {
    if (const auto found = known_.find(formula.identity()); found != known_.end()) return found->second;
    Uses uses = formula.kind() == Formula::Kind::Atom ? inAtom(formula.atom()) : Uses{};
    for (const Formula& part : formula.parts())
      for (const auto& [symbol, use] : of(part)) {
        Use& sum = uses[symbol];
        sum = {std::min(2, formula.kind() == Formula::Kind::And ? sum.atoms + use.atoms
                                                                : std::max(sum.atoms, use.atoms)),
               sum.pushesUp || use.pushesUp, sum.pushesDown || use.pushesDown, sum.isTied || use.isTied};
      }
    return known_.emplace(formula.identity(), std::move(uses)).first->second;
  }

private:
  static Uses inAtom(const Constraint& atom) {
    Uses uses;
    for (const auto& [monomial, coefficient] : atom.term().summands()) {
      if (!monomial.isSymbol()) {
        for (const Symbol symbol : Term(monomial).symbols()) uses[symbol].isTied = true;
      } else if (symbols::isHidden(monomial.symbol())) {
        uses[monomial.symbol()] = {1, atom.isEquation() || coefficient > 0,
                                   atom.isEquation() || coefficient < 0,
                                   atom.isEquation() && coefficient.abs() != 1};
      }
    }
    return uses;
  }

  std::unordered_map<const void*, Uses> known_;
};

SymbolSet symbolsOfNewValues(const Transition& transition) {
  SymbolSet found;
  for (const auto& update : transition.updates()) update.second.collectSymbols(found);
  return found;
}

Formula withoutFreeAtoms(const Formula& guard, const SymbolSet& outputs) {
  UseCounter counter;
  SymbolSet free;
  for (const auto& [symbol, use] : counter.of(guard))
    if (symbols::isHidden(symbol) && use.isFree() && !outputs.contains(symbol)) free.insert(symbol);
  if (free.empty()) return guard;
  return guard.mapAtoms([&](const Constraint& atom) {
    return atom.term().mentions([&](Symbol symbol) { return free.contains(symbol); })
               ? std::optional(Formula())
               : std::nullopt;
  });
}

Transition renumbered(const Transition& transition) {
  SymbolSet used = symbolsOfNewValues(transition);
  transition.guard().collectSymbols(used);
  std::map<Symbol, Symbol> names;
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
  for (int pass = 0; pass < mostPasses && result.hiddenCount() > 0; ++pass) {
    const Formula before = result.guard();
    result = withEquationsSolved(result);
    result = {withoutFreeAtoms(result.guard(), symbolsOfNewValues(result)), result.updates(),
              result.hiddenCount()};
    if (result.guard().identity() == before.identity()) break;
  }
  return renumbered(result);
}

} // namespace tickbound
