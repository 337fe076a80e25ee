#include "analyzer/summary/transitions/transition.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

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
  /// By symbol.
  using Uses = std::vector<std::pair<Symbol, Use>>;

  Uses of(const Formula& formula) {
    Uses uses;
    append(formula, uses);
    return uses;
  }

private:
  void append(const Formula& formula, Uses& into) {
    const bool isAtom = formula.kind() == Formula::Kind::Atom;
    const bool isKept = !isAtom && formula.isShared();
    if (const Uses* known = isKept ? known_.find(formula.identity()) : nullptr) {
      into.insert(into.end(), known->begin(), known->end());
      return;
    }
    const auto start = std::ssize(into);
    if (isAtom) appendAtom(formula.atom(), into);
    for (const Formula& part : formula.parts()) append(part, into);
    // An affine atom has each symbol once.
    if (!isAtom || !formula.atom().term().isAffine())
      merge(into, start, formula.kind() == Formula::Kind::And);
    if (isKept) known_.insert(formula.identity(), {into.begin() + start, into.end()});
  }

  static void appendAtom(const Constraint& atom, Uses& into) {
    for (const auto& [monomial, coefficient] : atom.term().summands()) {
      if (!monomial.isSymbol()) {
        std::ignore = monomial.mentions([&](Symbol symbol) {
          if (symbols::isHidden(symbol)) into.emplace_back(symbol, Use{.isTied = true});
          return false;
        });
      } else if (symbols::isHidden(monomial.symbol())) {
        into.emplace_back(monomial.symbol(), Use{1, atom.isEquation() || coefficient.sign() > 0,
                                                 atom.isEquation() || coefficient.sign() < 0,
                                                 atom.isEquation() && coefficient.abs() != 1});
      }
    }
  }

  /// Leaves one entry for each symbol from `start` on.
  static void merge(Uses& uses, long start, bool areOnOneWay) {
    const auto first = uses.begin() + start;
    std::ranges::sort(first, uses.end(), {}, &Uses::value_type::first);
    auto end = first;
    for (const auto& [symbol, use] : std::span(first, uses.end())) {
      if (end == first || (end - 1)->first != symbol) {
        *end++ = {symbol, use};
        continue;
      }
      Use& sum = (end - 1)->second;
      sum = {std::min(2, areOnOneWay ? sum.atoms + use.atoms : std::max(sum.atoms, use.atoms)),
             sum.pushesUp || use.pushesUp, sum.pushesDown || use.pushesDown, sum.isTied || use.isTied};
    }
    uses.erase(end, uses.end());
  }

  IdentityMap<Uses> known_;
};

SymbolSet symbolsOfNewValues(const Transition& transition) {
  SymbolSet found;
  for (const auto& update : transition.updates()) update.second.collectSymbols(found);
  return found;
}

Formula withoutFreeAtoms(const Formula& guard, const SymbolSet& outputs) {
  SymbolSet free;
  for (const auto& [symbol, use] : UseCounter().of(guard))
    if (use.isFree() && !outputs.contains(symbol)) free.insert(symbol);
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
