#include "analyzer/summary/iteration/interval_terms.h"
#include "analyzer/arith/extent.h"

#include <algorithm>

namespace tickbound {
namespace {

constexpr std::size_t mostArguments = 16;

class Collector {
public:
  Collector(const LoopBody& body, const Abstraction& abstraction)
      : body_(body), before_(abstraction.before), after_(abstraction.after) {}

  [[nodiscard]] const std::vector<Term>& arguments() const { return arguments_; }

  /// A direction that is taken already is skipped unless `mayRepeat`.
  void offer(const Term& argument, bool mayRepeat) {
    if (arguments_.size() >= mostArguments || !argument.isAffine() || !body_.changes(argument) ||
        !std::ranges::includes(body_.variables(), argument.symbols()) || keepsSign(argument) ||
        keepsSign(-argument))
      return;
    // max(0, -t) is max(0, t) - t, so one of the two is enough.
    const auto isSame = [&](const Term& other) { return other == argument || other == -argument; };
    const auto isParallel = [&](const Term& other) {
      return (other - argument).isConstant() || (other + argument).isConstant();
    };
    if (std::ranges::none_of(arguments_, isSame) &&
        std::ranges::count_if(arguments_, isParallel) < (mayRepeat ? 2 : 1))
      arguments_.push_back(argument);
  }

  /// max(0, t + 1) is positive just where t >= 0.
  void offerConditions(const Cube& conditions, bool mayRepeat) {
    for (const Term& term : nonNegativeTerms(conditions)) offer(term + 1, mayRepeat);
  }

private:
  [[nodiscard]] bool keepsSign(const Term& term) const {
    return before_.least(term).value_or(-1) >= 0 && after_.least(term).value_or(-1) >= 0;
  }

  const LoopBody& body_;
  Extent before_, after_;
  std::vector<Term> arguments_;
};

Term withoutHidden(const Term& term) {
  return term.substitute(
      [](Symbol symbol) { return symbols::isHidden(symbol) ? std::optional(Term()) : std::nullopt; });
}

} // namespace

std::vector<Term> intervalArguments(const LoopBody& body, const Abstraction& abstraction) {
  Collector collector(body, abstraction);
  // Where a guard falls by a constant, the guard after the last turn says all.
  for (const Term& guard : nonNegativeTerms(abstraction.before))
    if (!body.turn().change(guard).isConstant()) collector.offer(guard + 1, false);
  collector.offerConditions(body.hints().conditions, false);
  collector.offerConditions(body.conditions(), false);
  collector.offerConditions(body.hints().conditions, true);
  collector.offerConditions(body.conditions(), true);
  for (std::size_t index = 0; index < collector.arguments().size(); ++index) {
    const Term image = body.turn().after(collector.arguments()[index]);
    if (!image.mentions(symbols::isHidden))
      collector.offer(Constraint::nonNegative(image.withoutConstant()).term(), false);
  }
  body.turn().guard().forEachAtom([&](const Constraint& atom) {
    if (atom.term().isAffine())
      collector.offer(Constraint::nonNegative(withoutHidden(atom.term()).withoutConstant()).term(), false);
  });
  return collector.arguments();
}

} // namespace tickbound
