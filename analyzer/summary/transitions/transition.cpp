#include "analyzer/summary/transitions/transition.h"

namespace tickbound::summary {
namespace {

Substitution lookupIn(const Transition::Updates& updates) {
  return [&updates](Symbol symbol) {
    const auto found = updates.find(symbol);
    return found == updates.end() ? std::nullopt : std::optional(found->second);
  };
}

std::string nameOf(Symbol symbol, const SymbolNames& variableNames) {
  using namespace symbols;
  if (isHidden(symbol)) return "h" + std::to_string(symbol - hidden(0));
  if (isMirror(symbol)) return "~" + nameOf(unmirrored(symbol), variableNames);
  if (isTransfer(symbol))
    return (isArgument(symbol) ? "argument" : "result") + std::to_string(indexOf(symbol));
  if (symbol == cost) return "cost";
  if (symbol == slack) return "slack";
  return variableNames && isVariable(symbol) ? variableNames(symbol) : "s" + std::to_string(symbol);
}

} // namespace

Transition::Transition(Formula guard, Updates updates, std::size_t hiddenCount)
    : guard_(std::move(guard)), updates_(std::move(updates)), hiddenCount_(hiddenCount) {
  if (isNone()) {
    updates_.clear();
    hiddenCount_ = 0;
  }
  updates_.eraseIf([](const auto& update) {
    const auto& [target, value] = update;
    return value.summands().size() == 1 && value.constant().isZero() &&
           value.coefficient(Monomial(target)) == 1;
  });
  for (auto& [target, value] : updates_) {
    if (value.isAffine()) continue;
    const Term base = value.coefficient(Monomial(target)) == 1 ? Term::of(target) : Term();
    const Term name = Term::of(symbols::hidden(hiddenCount_++));
    guard_ = guard_ && equal(name, value - base);
    value = base + name;
  }
}

Transition Transition::havoc(const SymbolSet& targets, const Formula& suchThat) {
  Updates updates;
  for (const Symbol target : targets) updates.emplace(target, Term::of(symbols::hidden(updates.size())));
  Formula guard = suchThat.substitute(lookupIn(updates));
  if (targets.contains(symbols::cost)) updates[symbols::cost] += Term::of(symbols::cost);
  return {std::move(guard), std::move(updates), targets.size()};
}

SymbolSet Transition::stateSymbols() const {
  SymbolSet found = guard_.symbols();
  for (const auto& [target, value] : updates_) {
    found.insert(target);
    value.collectSymbols(found);
  }
  found.erase(found.lower_bound(symbols::hidden(0)), found.end());
  return found;
}

Term Transition::after(const Term& term) const { return term.substitute(lookupIn(updates_)); }
Formula Transition::after(const Formula& formula) const { return formula.substitute(lookupIn(updates_)); }

Transition Transition::then(const Transition& next) const {
  if (isNone() || next.isNone()) return none();
  const Substitution seenFromHere = [&](Symbol symbol) -> std::optional<Term> {
    if (symbols::isHidden(symbol)) return Term::of(symbol + static_cast<Symbol>(hiddenCount_));
    const auto found = updates_.find(symbol);
    return found == updates_.end() ? std::nullopt : std::optional(found->second);
  };
  Updates updates;
  updates.reserve(updates_.size() + next.updates_.size());
  updates.merge(updates_);
  for (const auto& [target, value] : next.updates_)
    updates.insert_or_assign(target, value.substitute(seenFromHere));
  return {next.guard_.isTrue() ? guard_ : guard_ && next.guard_.substitute(seenFromHere), std::move(updates),
          hiddenCount_ + next.hiddenCount_};
}

Transition Transition::restricted(const Formula& condition) const {
  return {guard_ && condition, updates_, hiddenCount_};
}

Transition Transition::keepingWrites(const SymbolFilter& isNeeded) const {
  Transition result;
  result.guard_ = guard_;
  result.hiddenCount_ = hiddenCount_;
  for (const auto& update : updates_)
    if (isNeeded(update.first)) result.updates_.insert(result.updates_.end(), update);
  return result;
}

Transition Transition::withUnknownInputs(const SymbolFilter& isUnknown) const {
  Transition widened = *this;
  Updates names;
  for (const Symbol symbol : stateSymbols())
    if (isUnknown(symbol)) names.emplace(symbol, Term::of(symbols::hidden(widened.hiddenCount_++)));
  return names.empty() ? widened : widened.substitute(lookupIn(names));
}

Transition Transition::substitute(const Substitution& substitution) const {
  Updates updates;
  for (const auto& [target, value] : updates_) updates.emplace(target, value.substitute(substitution));
  return {guard_.substitute(substitution), std::move(updates), hiddenCount_};
}

std::string Transition::toString(const SymbolNames& variableNames) const {
  const SymbolNames names = [&](Symbol symbol) { return nameOf(symbol, variableNames); };
  std::string text;
  for (const auto& [target, value] : updates_) text += names(target) + " := " + value.toString(names) + "; ";
  return text + "when " + guard_.toString(names);
}

} // namespace tickbound::summary
