#include "analyzer/summary/iteration/interval_terms.h"
#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

class Collector {
public:
  Collector(const LoopBody& body, const Abstraction& abstraction)
      : body_(body), before_(abstraction.before), after_(abstraction.after) {}

  [[nodiscard]] const std::vector<Term>& arguments() const { return arguments_; }

  /// A direction that is taken already is skipped unless `mayRepeat`.
  void offer(const Term& argument, bool mayRepeat) {
    if (arguments_.size() >= limits::domains::mostArguments || !argument.isAffine() ||
        !body_.changes(argument) || body_.readsData(argument) ||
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
  polyhedra::Minimizer before_, after_;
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
  // Under the guard x < n, the condition z <= x says z < n.
  for (const Term& guard : nonNegativeTerms(abstraction.before))
    for (const Term& condition : nonNegativeTerms(body.conditions()))
      if (const Term sum = guard + condition;
          guard.summands().size() == 2 && condition.summands().size() == 2 && sum.summands().size() == 2 &&
          sum.content() == 1 && body.changes(guard))
        collector.offer(sum + 1, false);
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

std::optional<Term> periodicPotential(LoopBody& body) {
  const Term charge = body.turn().costChange();
  if (!charge.mentions(symbols::isHidden)) return std::nullopt;
  std::optional<Term> quotient;
  body.turn().guard().forEachAtom([&](const Constraint& atom) {
    for (const Summand& summand : atom.term().summands()) {
      if (quotient || summand.monomial.kind() != Monomial::Kind::Floor) continue;
      // C's remainder takes the sign apart, which does not move its zeros.
      const Term argument = summand.monomial.argument().mapMonomials([](const Monomial& part) {
        return part.kind() == Monomial::Kind::PositivePart ? part.argument() : Term(part);
      });
      const Term step = body.turn().change(argument);
      if (argument.isAffine() && !argument.mentions(symbols::isHidden) && step.isConstant() &&
          !step.isZero() && step.constant().abs() < 1)
        quotient = argument.withoutConstant() * step.constant().sign();
    }
  });
  if (!quotient) return std::nullopt;
  constexpr int dear = 1000;
  const auto model =
      body.query()
          .find(atLeast(charge, intervalsOf(body.query(), {charge}).front().high.value_or(dear)))
          .model;
  if (!model) return std::nullopt;
  const Rational phase = model->valueOf(*quotient) + quotient->content();
  return Term::floor(*quotient - (phase - phase.floor())).withoutConstant();
}

} // namespace tickbound::summary
