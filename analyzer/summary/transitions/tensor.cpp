#include "analyzer/summary/transitions/tensor.h"

namespace tickbound::summary {
namespace {

Transition mirrored(const Transition& transition) {
  const auto image = [](Symbol symbol) { return symbol == symbols::cost ? symbol : symbols::mirror(symbol); };
  const Substitution renaming = [&](Symbol symbol) {
    return symbols::isState(symbol) ? std::optional(Term::of(image(symbol))) : std::nullopt;
  };
  Transition::Updates updates;
  for (const auto& [target, value] : transition.updates())
    updates.emplace(image(target), value.substitute(renaming));
  return {transition.guard().substitute(renaming), std::move(updates), transition.hiddenCount()};
}

} // namespace

Transition transposed(const Transition& transition) {
  std::size_t hiddenCount = transition.hiddenCount();
  Transition::Updates earlier;
  for (const auto& update : transition.updates())
    if (update.first != symbols::cost)
      earlier.emplace(update.first, Term::of(symbols::hidden(hiddenCount++)));
  const Transition toEarlier({}, earlier, hiddenCount);
  std::vector<Formula> guard{toEarlier.after(transition.guard())};
  for (const auto& [target, value] : transition.updates()) {
    if (target == symbols::cost)
      earlier.emplace(target, toEarlier.after(value));
    else
      guard.push_back(equal(Term::of(target), toEarlier.after(value)));
  }
  return simplified({Formula::all(guard), std::move(earlier), hiddenCount});
}

Transition coupled(const Transition& before, const Transition& after) {
  return before.then(mirrored(transposed(after)));
}

Transition detensored(const Transition& inner, const Transition& tensored) {
  const Transition both = tensored.then(inner);
  SymbolSet changed;
  for (const Symbol symbol : both.stateSymbols())
    if (symbol != symbols::cost && (symbols::isMirror(symbol) || both.updates().contains(symbol)))
      changed.insert(symbols::unmirrored(symbol));

  // The outer exit state is whatever makes the two halves meet at the inner exit.
  std::size_t hiddenCount = both.hiddenCount();
  Transition::Updates outerExit;
  Transition::Updates updates;
  std::vector<Formula> guard{both.guard()};
  for (const Symbol symbol : changed) {
    updates[symbol] = outerExit[symbols::mirror(symbol)] = Term::of(symbols::hidden(hiddenCount++));
    guard.push_back(Constraint::zero(both.after(Term::of(symbol) - Term::of(symbols::mirror(symbol)))));
  }
  const Transition atOuterExit({}, std::move(outerExit), hiddenCount);
  updates[symbols::cost] = atOuterExit.after(both.after(Term::of(symbols::cost)));
  const Transition whole(atOuterExit.after(Formula::all(guard)), std::move(updates), hiddenCount);
  return simplified(whole.keepingWrites(std::not_fn(symbols::isArgument)));
}

Transition projected(const Transition& transition, const SymbolFilter& isLocal) {
  const auto isSeen = [&](Symbol symbol) { return !isLocal(symbol) && !symbols::isArgument(symbol); };
  return simplified(transition.keepingWrites(isSeen).withUnknownInputs(isLocal));
}

Transition projectedTensor(const Transition& tensored, const SymbolFilter& isLocal) {
  std::vector<Formula> survivals;
  for (const Symbol symbol : tensored.stateSymbols())
    if (symbols::isMirror(symbol) && isLocal(symbols::unmirrored(symbol)))
      survivals.push_back(
          Constraint::zero(tensored.after(Term::of(symbol) - Term::of(symbols::unmirrored(symbol)))));
  // Arguments mean nothing on exit, nor results on entry.
  const auto isUnseen = [&](Symbol symbol) {
    const Symbol plain = symbols::unmirrored(symbol);
    return isLocal(plain) ||
           (symbols::isMirror(symbol) ? symbols::isArgument(plain) : symbols::isResult(plain));
  };
  return simplified(tensored.restricted(Formula::all(survivals))
                        .keepingWrites(std::not_fn(isUnseen))
                        .withUnknownInputs(isUnseen));
}

} // namespace tickbound::summary
