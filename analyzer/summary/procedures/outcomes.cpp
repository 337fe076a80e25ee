#include "analyzer/summary/procedures/outcomes.h"

#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/smt/hull.h"
#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/summary/transitions/symbols.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

constexpr int nonZero = 2;

bool isModest(const Constraint& facet) {
  return !isTypeLimit(facet.term().constant()) &&
         std::ranges::all_of(facet.term().summands(),
                             [](const Summand& summand) { return summand.coefficient.abs() <= 1 << 16; });
}

} // namespace

Term Outcomes::Difference::in(const Transition& transition) const {
  return transition.after(Term::of(output)) - (input ? Term::of(*input) : Term());
}

Outcomes::Outcomes(Solver& solver, const Program& program, const Procedure& procedure,
                   const Transition& returning)
    : solver_(solver), returning_(returning) {
  const auto varies = [&](Symbol output) {
    return returning.after(Term::of(output)).mentions(symbols::isHidden);
  };
  std::optional<Symbol> status;
  std::vector<Symbol> fresh;
  for (std::size_t index = 0; index < procedure.results.size(); ++index) {
    const Symbol output = symbols::result(index);
    const auto parameter = std::ranges::find(procedure.parameters, procedure.results[index]);
    const std::optional<Range>& range = program.variables[procedure.results[index]].range;
    if (!varies(output)) continue;
    // A pointer's offset has no range; whether it is null is a result of its own.
    if (parameter != procedure.parameters.end())
      differences_.push_back({output, symbols::argument(parameter - procedure.parameters.begin())});
    else if (range && !status && index < 2)
      status = output;
    if (parameter == procedure.parameters.end() && (!range || isTypeLimit(range->high)))
      fresh.push_back(output);
  }
  for (const auto& [target, value] : returning.updates())
    if (symbols::isVariable(target) && varies(target)) differences_.push_back({target, target});
  const bool hasCursor = !differences_.empty();
  for (const Symbol output : fresh) differences_.push_back({output, {}});
  for (const Symbol output : fresh)
    for (const Symbol input : returning.guard().symbols())
      if (symbols::isArgument(input)) differences_.push_back({output, input});

  const Budget::Share share(solver.budget(), limits::procedures::progress);
  if (!status && !hasCursor) return;
  Query query(solver, returning.guard());
  if (status) split(query, {*status, {}}, {-1, 0, 1});
  if (hasCursor) split(query, differences_.front(), {0, nonZero});
}

Formula Outcomes::conditionOf(const Outcome& outcome, const Transition& transition) {
  Formula condition;
  for (const auto& [subject, sign] : outcome) {
    const Term value = subject.in(transition);
    condition = condition && (sign == 0         ? equal(value, 0)
                              : sign == nonZero ? unequal(value, 0)
                                                : atLeast(value * sign, 1));
  }
  return condition;
}

void Outcomes::split(Query& query, const Difference& subject, std::initializer_list<int> signs) {
  for (const Outcome& whole : std::exchange(outcomes_, {}))
    for (const int sign : signs) {
      Outcome part = whole;
      part.push_back({subject, sign});
      if (!query.excludes(conditionOf(part, returning_))) outcomes_.push_back(std::move(part));
    }
}

Transition Outcomes::limitsOnWrites(const Transition& unmetered) const {
  std::vector<Term> values;
  std::vector<Term> names;
  Transition::Updates updates;
  std::size_t hiddenCount = 0;
  for (const auto& [target, value] : unmetered.updates()) {
    const bool isPlain = !value.mentions(symbols::isHidden);
    const Term name = isPlain ? value : Term::of(symbols::hidden(hiddenCount++));
    updates.emplace(target, name);
    if (isPlain || values.size() == limits::procedures::mostOutputs) continue;
    values.push_back(value);
    names.push_back(name);
  }
  const std::size_t outputCount = values.size();
  SymbolSet inputs = unmetered.stateSymbols();
  std::erase_if(inputs, symbols::isResult);
  std::vector<Symbol> ordered(inputs.rbegin(), inputs.rend());
  std::ranges::stable_partition(ordered, [&](Symbol symbol) {
    return std::ranges::count(differences_, symbol, &Difference::input) > 0;
  });
  ordered.resize(std::min(ordered.size(), outputCount + limits::procedures::mostInputs));
  for (const Symbol input : ordered) names.push_back(values.emplace_back(Term::of(input)));

  std::vector<Term> directions = axes(outputCount);
  for (std::size_t output = 0; output < outputCount; ++output)
    for (std::size_t other = output + 1; other < values.size(); ++other)
      for (const int sign : {1, -1})
        if (other >= outputCount || outputCount <= limits::invariants::mostForAllDifferences)
          directions.push_back((Term::of(coordinate(output)) - Term::of(coordinate(other))) * sign);

  const Transition writes({}, std::move(updates), hiddenCount);
  std::vector<Formula> cases;
  for (const Outcome& outcome : outcomes_) {
    const Budget::Share share(solver_.budget(), limits::procedures::condensation);
    Query query(solver_, unmetered.guard() && conditionOf(outcome, unmetered));
    TemplatePolyhedron limits(directions, false);
    limits.cover(query, values);
    cases.push_back(Formula::all(atCoordinates(polyhedra::withoutRedundancy(limits.constraints()), names)));
  }
  return writes.restricted(Formula::any(cases));
}

Formula Outcomes::costOfProgress(const Outcome& outcome, const Transition& covering) const {
  const Budget::Share share(solver_.budget(), limits::procedures::progress);
  Query query(solver_, returning_.guard() && conditionOf(outcome, returning_));
  const auto limitsCost = [](const Constraint& facet) {
    const Rational weight = facet.term().coefficient(Monomial(coordinate(0)));
    return facet.isEquation() ? !weight.isZero() : weight < 0;
  };
  // A cost that grows while a measure stays small is not paid for by that measure.
  constexpr int small = 8;
  constexpr int large = 1 << 20;
  std::size_t tried = 0;
  for (const Difference& progress : differences_) {
    const Term change = progress.in(returning_);
    if (query
            .find(atLeast(returning_.costChange(), large) && atMost(change, small) && atLeast(change, -small))
            .model)
      continue;
    if (++tried > limits::procedures::mostMeasuresOfProgress) break;
    Cube facets = convexHull(query, {returning_.costChange(), change}).value_or(Cube{});
    std::erase_if(facets, [&](const Constraint& facet) { return !limitsCost(facet) || !isModest(facet); });
    if (!facets.empty())
      return Formula::all(atCoordinates(facets, {covering.costChange(), progress.in(covering)}));
  }
  return {};
}

Transition Outcomes::withCostOfProgress(const Transition& covering) const {
  if (differences_.empty() || !returning_.costChange().mentions(symbols::isHidden)) return covering;
  Formula laws;
  for (const Outcome& outcome : outcomes_)
    laws = laws && (!conditionOf(outcome, covering) || costOfProgress(outcome, covering));
  return covering.restricted(laws);
}

} // namespace tickbound::summary
