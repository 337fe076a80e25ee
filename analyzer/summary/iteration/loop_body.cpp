#include "analyzer/summary/iteration/loop_body.h"

#include <algorithm>

namespace tickbound::summary {

LoopBody::LoopBody(Solver& solver, Transition turn, const LoopHints& hints)
    : turn_(std::move(turn)), hints_(hints), query_(solver, turn_.guard()) {
  for (const Symbol symbol : turn_.stateSymbols())
    if (symbol != symbols::cost) variables_.push_back(symbol);
  std::set<Constraint> seen;
  turn_.guard().forEachAtom([&](const Constraint& atom) {
    if (atom.term().isAffine() && !atom.term().mentions(symbols::isHidden) && seen.insert(atom).second)
      conditions_.push_back(atom);
  });
}

Term LoopBody::primed(const Term& term) const {
  return term.substitute([this](Symbol symbol) {
    return writes(symbol) ? std::optional(Term::of(symbols::primed(symbol))) : std::nullopt;
  });
}

} // namespace tickbound::summary
