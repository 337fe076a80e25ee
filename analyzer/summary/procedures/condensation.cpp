#include "analyzer/summary/procedures/condensation.h"
#include "analyzer/envelope/envelope.h"
#include "analyzer/envelope/fit.h"
#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/summary/procedures/blind_summary.h"
#include "analyzer/summary/procedures/effects.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

bool isLarge(const Transition& transition) {
  return transition.guard().atomCount() > limits::procedures::largestKept;
}

/// Limits on each new value, on its change, and on its distance from each input.
Transition limitsOnWrites(Solver& solver, const Transition& transition) {
  std::vector<Term> values;
  std::vector<Term> names;
  Transition::Updates updates;
  std::size_t hiddenCount = 0;
  for (const auto& [target, value] : transition.updates()) {
    const bool isPlain = !value.mentions(symbols::isHidden);
    const Term name = isPlain ? value : Term::of(symbols::hidden(hiddenCount++));
    updates.emplace(target, name);
    if (isPlain || values.size() == limits::procedures::mostOutputs) continue;
    values.push_back(value);
    names.push_back(name);
  }
  const std::size_t outputCount = values.size();
  SymbolSet inputs = transition.stateSymbols();
  std::erase_if(inputs, symbols::isResult);
  std::vector<Symbol> ordered(inputs.rbegin(), inputs.rend());
  std::ranges::stable_partition(ordered, [&](Symbol symbol) { return updates.contains(symbol); });
  ordered.resize(std::min(ordered.size(), outputCount + limits::procedures::mostInputs));
  for (const Symbol input : ordered) names.push_back(values.emplace_back(Term::of(input)));

  std::vector<Term> directions = axes(outputCount);
  for (std::size_t output = 0; output < outputCount; ++output)
    for (std::size_t input = outputCount; input < values.size(); ++input)
      for (const int sign : {1, -1})
        directions.push_back((Term::of(coordinate(output)) - Term::of(coordinate(input))) * sign);
  const Budget::Share share(solver.budget(), limits::procedures::condensation);
  Query query(solver, transition.guard());
  TemplatePolyhedron limits(directions, false);
  limits.cover(query, values);
  return {Formula::all(atCoordinates(polyhedra::withoutRedundancy(limits.constraints()), names)),
          std::move(updates), hiddenCount};
}

/// Where no bound holds for all inputs, a caller may still stay clear of the few regions that have none.
Formula limitOf(const envelope::Envelope& envelope, const Term& cost) {
  if (envelope.formula) return atMost(cost, *envelope.formula);
  std::vector<envelope::Piece> bounded;
  std::set<Cube> unbounded;
  for (const envelope::Piece& piece : envelope.pieces.value_or(std::vector<envelope::Piece>{}))
    if (piece.value)
      bounded.push_back(piece);
    else
      unbounded.insert(piece.region);
  Formula escapes = Formula::truth(false);
  for (const Cube& region : unbounded) escapes = escapes || Formula::all(region);
  if (bounded.empty() || escapes.isTrue() || escapes.atomCount() > limits::procedures::mostAtomsOfEscapes)
    return {};
  return escapes || atMost(cost, envelope::fitAbove(envelope::essentialPieces(bounded)));
}

Transition boundsOnCost(Solver& solver, const Transition& transition, bool mayRelease, bool needsLower) {
  const Term charge = transition.costChange();
  const Term cost = Term::of(symbols::cost);
  if (!charge.mentions(symbols::isHidden)) return Transition::assign(symbols::cost, cost + charge);
  const Formula upper =
      limitOf(envelope::envelopeIfMostlyBounded(solver, transition.guard(), charge, symbols::isState), cost);
  const auto negatedLower =
      needsLower
          ? envelope::envelopeOf(solver, transition.guard(), -charge, symbols::isState,
                                 mayRelease ? envelope::KnownSign::None : envelope::KnownSign::NonPositive)
                .formula
          : std::nullopt;
  return simplified(Transition::havoc({symbols::cost},
                                      upper && (negatedLower ? atLeast(cost, -*negatedLower) : Formula()) &&
                                          (mayRelease ? Formula() : atLeast(cost, 0))));
}

} // namespace

Summary condensed(Solver& solver, const Summary& summary) {
  Summary small = summary;
  if (isLarge(summary.unmetered)) small.unmetered = limitsOnWrites(solver, summary.unmetered);
  if (isLarge(summary.returning))
    small.returning = boundsOnCost(solver, summary.returning, summary.mayRelease, true).then(small.unmetered);
  if (isLarge(summary.withSlack)) small.withSlack = withSlack(small.returning);
  // If the runs that return may cost anything, a limit on the others would give no caller a worst case.
  if (isLarge(summary.unfinished))
    small.unfinished =
        allowsAnyCost(small.returning)
            ? Transition::havoc({symbols::cost},
                                summary.mayRelease ? Formula() : atLeast(Term::of(symbols::cost), 0))
            : boundsOnCost(solver, summary.unfinished, summary.mayRelease, false);
  return small;
}

} // namespace tickbound::summary
