#include "analyzer/summary/procedures/condensation.h"
#include "analyzer/envelope/envelope.h"
#include "analyzer/envelope/fit.h"
#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/summary/procedures/blind_summary.h"
#include "analyzer/summary/procedures/effects.h"
#include "analyzer/summary/procedures/outcomes.h"
#include "analyzer/summary/procedures/result_widths.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

bool isLarge(const Transition& transition) {
  return transition.guard().atomCount() > limits::procedures::largestKept;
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

Summary condensed(Solver& solver, const Program& program, ProcedureId procedure, const Summary& summary) {
  Summary small = summary;
  if (isLarge(summary.unmetered) || isLarge(summary.returning)) {
    const Outcomes outcomes(solver, program, program.procedures[procedure], summary.returning);
    if (isLarge(summary.unmetered)) small.unmetered = outcomes.limitsOnWrites(summary.unmetered);
    if (isLarge(summary.returning)) {
      small.returning =
          boundsOnCost(solver, summary.returning, summary.mayRelease, true).then(small.unmetered);
      if (!allowsAnyCost(summary.returning)) small.returning = outcomes.withCostOfProgress(small.returning);
    }
  }
  if (const Formula width = widthOfResult(solver, summary.unmetered); !width.isTrue())
    for (Transition* runs : {&small.unmetered, &small.returning})
      *runs = runs->restricted(runs->keepingWrites(symbols::isResult).after(width));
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
