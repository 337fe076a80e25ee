#include "analyzer/summary/procedures/effects.h"

#include "analyzer/arith/type_limits.h"

namespace tickbound::summary {
namespace {

Transition wrapped(const Variable& variable, const action::Assign& assign, const EdgeRisks& risks) {
  if (!assign.wraps || !variable.range || (risks.periodsAbove == 0 && risks.periodsBelow == 0))
    return Transition::assign(assign.target, assign.value);
  const auto& [low, high] = *variable.range;
  const Rational period = high - low + 1;
  const Term& value = assign.value;
  const Term result = Term::of(symbols::hidden(0));
  std::vector<Formula> cases;
  for (int shift = -std::min(risks.periodsBelow, 1); shift <= std::min(risks.periodsAbove, 1); ++shift) {
    const Term reduced = value - (period * shift);
    // The outermost limit of the outermost case is known to hold.
    cases.push_back(equal(result, reduced) &&
                    (shift > -risks.periodsBelow ? atLeast(reduced, low) : Formula()) &&
                    (shift < risks.periodsAbove ? atMost(reduced, high) : Formula()));
  }
  if (risks.periodsAbove > 1) cases.push_back(greater(value, high + period) && less(result, value));
  if (risks.periodsBelow > 1) cases.push_back(less(value, low - period));
  return {Formula::any(cases) && withinTellingRange(variable, result), {{assign.target, result}}, 1};
}

Transition metered(const Transition& charge, Meter meter) {
  if (meter == Meter::Nothing) return {};
  return meter == Meter::Cost ? charge : withSlack(charge);
}

} // namespace

Formula withinRange(const Variable& variable, const Term& value) {
  return variable.range ? atLeast(value, variable.range->low) && atMost(value, variable.range->high)
                        : Formula();
}

Formula withinTellingRange(const Variable& variable, const Term& value) {
  if (!variable.range) return {};
  const auto& [low, high] = *variable.range;
  return (!isTypeLimit(low) ? atLeast(value, low) : Formula()) &&
         (!isTypeLimit(high) ? atMost(value, high) : Formula());
}

Formula tellingPart(const Formula& condition) {
  return condition.mapAtoms([](const Constraint& atom) {
    return isTypeLimit(atom.term().constant()) ? std::optional(Formula()) : std::nullopt;
  });
}

bool isLocal(const Program& program, Symbol symbol) {
  return symbols::isVariable(symbol) && !program.variables[symbol].isGlobal;
}

Transition withoutLocals(const Program& program, const Transition& paths) {
  return paths.withUnknownInputs([&](Symbol symbol) { return isLocal(program, symbol); });
}

Transition effectOf(const Program& program, const Action& action, const EdgeRisks& risks, Meter meter) {
  const Term cost = Term::of(symbols::cost);
  return std::visit(
      Overloaded{
          [&](const action::Assume& assume) { return Transition::assume(assume.condition); },
          [&](const action::Assign& assign) {
            return wrapped(program.variables[assign.target], assign, risks);
          },
          [&](const action::Havoc& havoc) {
            return Transition::havoc({havoc.target},
                                     havoc.suchThat && withinTellingRange(program.variables[havoc.target],
                                                                          Term::of(havoc.target)));
          },
          [&](const action::Tick& tick) {
            return metered(Transition::assign(symbols::cost, cost + tick.amount), meter);
          },
          [&](const action::UnknownCost& unknown) {
            return metered(
                Transition::havoc({symbols::cost}, unknown.mayRelease ? Formula() : atLeast(cost, 0)), meter);
          },
          [](const action::Halt&) { return Transition::none(); }, [](const auto&) { return Transition(); }},
      action);
}

Transition passingArguments(const action::Call& call) {
  Transition::Updates updates;
  for (const Term& argument : call.arguments) updates.emplace(symbols::argument(updates.size()), argument);
  return {{}, std::move(updates)};
}

Transition takingResults(const Program& program, const action::Call& call) {
  Transition::Updates updates;
  std::vector<Formula> ranges;
  for (std::size_t index = 0; index < call.results.size(); ++index) {
    const auto& target = call.results[index];
    if (!target) continue;
    updates.insert_or_assign(*target, Term::of(symbols::result(index)));
    ranges.push_back(withinTellingRange(program.variables[*target], Term::of(symbols::result(index))));
  }
  return {Formula::all(ranges), std::move(updates)};
}

Transition takingArguments(const Procedure& procedure) {
  Transition::Updates updates;
  for (const VariableId parameter : procedure.parameters)
    updates.emplace(parameter, Term::of(symbols::argument(updates.size())));
  return {{}, std::move(updates)};
}

Transition passingResults(const Procedure& procedure) {
  Transition::Updates updates;
  for (const VariableId result : procedure.results)
    updates.emplace(symbols::result(updates.size()), Term::of(result));
  return {{}, std::move(updates)};
}

Transition withSlack(const Transition& transition) {
  const Term charge = transition.costChange();
  if (charge.isZero()) return transition;
  const Term left = Term::of(symbols::slack) - charge;
  Transition::Updates updates = transition.updates();
  if (charge.isConstant() && charge.constant() < 0) {
    updates.emplace(symbols::slack, left);
    return {transition.guard() && atLeast(Term::of(symbols::slack), 0), std::move(updates),
            transition.hiddenCount()};
  }
  // Only lower bounds are drawn from the slack, so the maximum may be relaxed to two inequalities.
  const Term slack = Term::of(symbols::hidden(transition.hiddenCount()));
  updates.emplace(symbols::slack, slack);
  return {transition.guard() && atLeast(slack, left) && atLeast(slack, 0), std::move(updates),
          transition.hiddenCount() + 1};
}

} // namespace tickbound::summary
