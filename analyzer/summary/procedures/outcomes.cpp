#include "analyzer/summary/procedures/outcomes.h"

#include "analyzer/arith/type_limits.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/smt/hull.h"
#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/summary/procedures/effects.h"
#include "analyzer/summary/transitions/symbols.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <ranges>

namespace tickbound::summary {
namespace {

/// A cost that grows while a measure stays small is not paid for by that measure.
Formula isUnpaid(const Term& cost, const Term& progress) {
  constexpr int small = 64;
  constexpr int large = 1 << 20;
  return atLeast(cost, large) && atMost(progress, small) && atLeast(progress, -small);
}

bool isModest(const Constraint& facet) {
  return !isTypeLimit(facet.term().constant()) &&
         std::ranges::all_of(facet.term().summands(),
                             [](const Summand& summand) { return summand.coefficient.abs() <= 1 << 16; });
}

/// Drops the facets that say no more than the limits on single symbols do, and those that `ranges` has.
Cube withoutCorners(Cube facets, const Formula& ranges) {
  Cube ofTypes;
  ranges.forEachAtom([&](const Constraint& limit) { ofTypes.push_back(limit); });
  const auto isAlone = [](const Constraint& facet) { return facet.term().summands().size() == 1; };
  Cube box = ofTypes;
  std::ranges::copy_if(facets, std::back_inserter(box), isAlone);
  const polyhedra::Minimizer types(ofTypes);
  const polyhedra::Minimizer both(tidied(box));
  std::erase_if(facets, [&](const Constraint& facet) {
    return !facet.isEquation() && (isAlone(facet) ? types : both).least(facet.term()).value_or(-1) >= 0;
  });
  return facets;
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
  SymbolSet read;
  for (const Edge& edge : procedure.edges) read.merge(readBy(edge.action));
  for (std::size_t index = 0; index < procedure.parameters.size(); ++index) {
    const Variable& parameter = program.variables[procedure.parameters[index]];
    if (!returning.guard().symbols().contains(symbols::argument(index))) continue;
    if (parameter.ghost == Ghost::CursorByte)
      (firstByte_ ? otherByte_ : firstByte_) = symbols::argument(index);
    ranges_ = ranges_ && withinTellingRange(parameter, Term::of(symbols::argument(index)));
    if (parameter.range && (parameter.range->high < 256 || parameter.range->high > Rational(2).pow(64)))
      idleInputs_.insert(symbols::argument(index));
  }
  std::optional<Symbol> status;
  std::vector<Symbol> fresh;
  for (std::size_t index = 0; index < procedure.results.size(); ++index) {
    const Symbol output = symbols::result(index);
    const auto parameter = read.contains(procedure.results[index])
                               ? std::ranges::find(procedure.parameters, procedure.results[index])
                               : procedure.parameters.end();
    const std::optional<Range>& range = program.variables[procedure.results[index]].range;
    if (program.variables[procedure.results[index]].ghost == Ghost::CursorByte) lastByte_ = output;
    if (!varies(output) || lastByte_ == output) continue;
    // A pointer's offset has no range; whether it is null is a result of its own.
    if (parameter != procedure.parameters.end())
      differences_.push_back({output, symbols::argument(parameter - procedure.parameters.begin())});
    else if (range && !status && index < 2)
      status = output;
    if (parameter == procedure.parameters.end() &&
        (!range || (isTypeLimit(range->high) && range->high <= Rational(2).pow(64))))
      fresh.push_back(output);
  }
  for (const auto& [target, value] : returning.updates())
    if (symbols::isVariable(target) && varies(target)) differences_.push_back({target, target});
  cellCount_ = differences_.size();
  const bool hasCursor = cellCount_ > 0;
  for (const Symbol output : fresh) differences_.push_back({output, {}});
  for (const Symbol output : fresh)
    for (const Symbol input : returning.guard().symbols())
      if (symbols::isArgument(input) && !idleInputs_.contains(input)) differences_.push_back({output, input});

  const Budget::Share share(solver.budget(), limits::procedures::progress);
  if (!status && !hasCursor) return;
  Query query(solver, ranges_ && returning.guard());
  if (status) split(query, {*status, {}});
  if (hasCursor) split(query, differences_.front());
  if (hasCursor && firstByte_) splitAtLimit(query, differences_.front().input.value_or(0));
}

Formula Outcomes::conditionOf(const Outcome& outcome, const Transition& transition) {
  Formula condition = outcome.onInputs;
  for (const auto& [subject, sign] : outcome.tests) {
    const Term value = subject.in(transition);
    condition = condition && (sign == 0 ? equal(value, 0) : atLeast(value * sign, 1));
  }
  return condition;
}

void Outcomes::split(Query& query, const Difference& subject) {
  for (const Outcome& whole : std::exchange(outcomes_, {}))
    for (const int sign : {-1, 0, 1}) {
      Outcome part = whole;
      part.tests.push_back({subject, sign});
      if (!query.excludes(conditionOf(part, returning_))) outcomes_.push_back(std::move(part));
    }
}

void Outcomes::splitAtLimit(Query& query, Symbol cursor) {
  const Formula advances = greater(differences_.front().in(returning_), 0);
  std::optional<Formula> isAtLimit;
  for (const Symbol limit : returning_.guard().symbols())
    if (const Formula isBeyond = atLeast(Term::of(cursor), Term::of(limit));
        !isAtLimit && symbols::isArgument(limit) && limit != cursor && !idleInputs_.contains(limit) &&
        query.excludes(advances && isBeyond))
      isAtLimit = isBeyond;
  if (!isAtLimit) return;
  for (const Outcome& whole : std::exchange(outcomes_, {})) {
    const Outcome atLimit{whole.tests, *isAtLimit};
    const Outcome before{whole.tests, !*isAtLimit};
    if (whole.tests.back().sign > 0 || query.excludes(conditionOf(atLimit, returning_)) ||
        query.excludes(conditionOf(before, returning_)))
      outcomes_.push_back(whole);
    else
      outcomes_.insert(outcomes_.end(), {atLimit, before});
  }
}

Formula Outcomes::rangesKept(const Transition& exact, const Transition& writes) const {
  constexpr int mostWidenings = 3;
  const Budget::Share share(solver_.budget(), limits::procedures::condensation);
  Formula laws;
  for (const Difference& cell : differences_ | std::views::take(cellCount_)) {
    const Term before = Term::of(cell.input.value_or(0));
    const Term after = exact.after(Term::of(cell.output));
    Rational most;
    for (int count = 0; count < mostWidenings; ++count) {
      const Formula isInRange = atLeast(before, 0) && atMost(before, most);
      Query query(solver_, ranges_ && exact.guard() && isInRange);
      if (!query.excludes(greater(after, 1 << 16))) break;
      const std::optional<Rational> reached = intervalsOf(query, {after}).front().high;
      if (reached && *reached <= most)
        laws = laws && (!isInRange || atMost(writes.after(Term::of(cell.output)), most));
      if (!reached || *reached <= most) break;
      most = *reached;
    }
  }
  return laws;
}

Formula Outcomes::firstBytesOf(Query& outcome) const {
  if (const Formula areEqual = equal(Term::of(firstByte_.value_or(0)), Term::of(otherByte_.value_or(0)));
      otherByte_ && outcome.entails(areEqual))
    return areEqual;
  const Formula values =
      firstByte_ ? valuesOf(outcome, Term::of(*firstByte_), Term::of(*firstByte_)) : Formula();
  return Query(solver_, ranges_).entails(values) ? Formula() : values;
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
  inputs.eraseIf([&](Symbol input) {
    return symbols::isResult(input) ||
           (idleInputs_.contains(input) && std::ranges::count(differences_, input, &Difference::input) == 0 &&
            (input != firstByte_ || !lastByte_));
  });
  std::vector<Symbol> ordered(inputs.rbegin(), inputs.rend());
  std::ranges::stable_partition(ordered, [&](Symbol symbol) {
    return std::ranges::count(differences_, symbol, &Difference::input) > 0;
  });
  ordered.resize(std::min(ordered.size(), outputCount + limits::procedures::mostInputs));
  for (const Symbol input : ordered) names.push_back(values.emplace_back(Term::of(input)));

  const auto isByte = [&](std::size_t index) {
    return (lastByte_ && values[index] == unmetered.after(Term::of(*lastByte_))) ||
           (firstByte_ && values[index] == Term::of(*firstByte_));
  };
  std::vector<Term> directions = axes(outputCount);
  for (std::size_t output = 0; output < outputCount; ++output)
    for (std::size_t other = output + 1; other < values.size(); ++other)
      for (const int sign : {1, -1})
        if (isByte(output) == isByte(other) &&
            (other >= outputCount || outputCount <= limits::invariants::mostForAllDifferences))
          directions.push_back((Term::of(coordinate(output)) - Term::of(coordinate(other))) * sign);

  const Transition writes({}, std::move(updates), hiddenCount);
  std::vector<Formula> cases;
  std::vector<Formula> trimmedCases;
  for (const Outcome& outcome : outcomes_) {
    const Budget::Share share(solver_.budget(), limits::procedures::condensation);
    Query query(solver_, ranges_ && unmetered.guard() && conditionOf(outcome, unmetered));
    TemplatePolyhedron limits(directions, false);
    limits.cover(query, values);
    Cube facets = limits.facets();
    // Of two bytes, only that they are the same is of use.
    std::erase_if(facets, [&](const Constraint& facet) {
      return !facet.isEquation() && facet.term().summands().size() > 1 &&
             facet.term().mentions([&](Symbol axis) { return isByte(axis - coordinate(0)); });
    });
    const Cube named = atCoordinates(facets, names);
    const Formula firstBytes = firstBytesOf(query);
    cases.push_back(outcome.onInputs && Formula::all(named) && firstBytes);
    trimmedCases.push_back(outcome.onInputs && Formula::all(withoutCorners(named, ranges_)) && firstBytes);
  }
  // An implied facet may guide a caller's projection, so they go only where narrow types make them the bulk.
  const Formula whole = Formula::any(cases);
  const Formula trimmed = ranges_ && Formula::any(trimmedCases);
  const bool isBulky =
      whole.atomCount() > limits::procedures::largestKept && 2 * trimmed.atomCount() < whole.atomCount();
  return writes.restricted((isBulky ? trimmed : whole) && rangesKept(unmetered, writes));
}

Formula Outcomes::costOfProgress(const Formula& isOutcome, const Transition& covering) const {
  const Budget::Share share(solver_.budget(), limits::procedures::progress);
  Query query(solver_, ranges_ && returning_.guard() && isOutcome);
  const auto limitsCost = [](const Constraint& facet) {
    const Rational weight = facet.term().coefficient(Monomial(coordinate(0)));
    return facet.isEquation() ? !weight.isZero() : weight < 0;
  };
  std::size_t tried = 0;
  for (const Difference& progress : differences_) {
    const Term change = progress.in(returning_);
    if (query.find(isUnpaid(returning_.costChange(), change)).model) continue;
    if (++tried > limits::procedures::mostMeasuresOfProgress) break;
    Cube facets = convexHull(query, {returning_.costChange(), change}).value_or(Cube{});
    std::erase_if(facets, [&](const Constraint& facet) { return !limitsCost(facet) || !isModest(facet); });
    if (!facets.empty())
      return Formula::all(atCoordinates(facets, {covering.costChange(), progress.in(covering)}));
  }
  return {};
}

Formula Outcomes::costUnlessLookingAhead(const Formula& isOutcome, const Transition& covering) const {
  const Budget::Share share(solver_.budget(), limits::procedures::condensation);
  const Term byte = Term::of(lastByte_.value_or(firstByte_.value_or(0)));
  Query unpaid(solver_, ranges_ && returning_.guard() && isOutcome &&
                            isUnpaid(returning_.costChange(), differences_.front().in(returning_)));
  const Formula kinds = valuesOf(unpaid, returning_.after(byte), byte);
  if (kinds.isTrue() || kinds.isFalse()) return {};
  return covering.after(kinds) || costOfProgress(isOutcome && !returning_.after(kinds), covering);
}

Transition Outcomes::withCostOfProgress(const Transition& covering) const {
  if (differences_.empty() || !returning_.costChange().mentions(symbols::isHidden)) return covering;
  Formula laws;
  for (const Outcome& outcome : outcomes_) {
    Formula law = costOfProgress(conditionOf(outcome, returning_), covering);
    if (law.isTrue() && (firstByte_ || lastByte_))
      law = costUnlessLookingAhead(conditionOf(outcome, returning_), covering);
    laws = laws && (!conditionOf(outcome, covering) || law);
  }
  return covering.restricted(laws);
}

} // namespace tickbound::summary
