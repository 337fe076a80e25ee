#include "analyzer/envelope/envelope.h"
#include "analyzer/envelope/cells.h"
#include "analyzer/envelope/fit.h"
#include "analyzer/envelope/piece_finder.h"
#include "analyzer/smt/projection.h"

#include <algorithm>

namespace tickbound::envelope {
namespace {

using Progress = PieceFinder::Progress;
using Detail = PieceFinder::Detail;

/// Independent loops multiply the number of exact pieces; beyond this, only the formula is sought.
constexpr int mostExactCubes = 48;
constexpr int mostCoarseCubes = 40;
constexpr int mostRefits = 17;
/// From this round on, the formula is raised above the fit: at first by an eighth, then to twice as much.
constexpr int firstOvershoot = 13;
constexpr int cubesPerRefit = 6;
/// For each way of finding an envelope, in the units of `Budget`.
constexpr long allowance = 4000;

std::vector<Piece> withKnownSign(std::vector<Piece> pieces, KnownSign sign) {
  if (sign == KnownSign::NonNegative) pieces.push_back({{}, 0});
  for (Piece& piece : pieces)
    if (sign == KnownSign::NonPositive && !piece.value) piece.value = 0;
  return pieces;
}

std::optional<Term> formulaAbove(const std::vector<Piece>& pieces, Polish polish = Polish::Full) {
  if (!areAllBounded(pieces)) return std::nullopt;
  return pieces.empty() ? Term() : fitAbove(essentialPieces(pieces), polish);
}

/// The far corners of narrow types give a fit fractions such as 131003/2096640, which stall the solver. This
/// rounds them up, by a few hundredths of the largest coefficient at most.
Term withPlainFractions(const Term& formula) {
  constexpr int largestDenominator = 4096;
  constexpr int leastSteps = 16;
  Rational largest;
  for (const Summand& summand : formula.summands()) largest = std::max(largest, summand.coefficient.abs());
  Rational scale = 1;
  while (!largest.isZero() && largest * scale < leastSteps) scale *= 2;
  const auto plain = [&](const Rational& value) {
    return value.denominator() <= largestDenominator || value.numerator().abs() == 1
               ? value
               : (value * scale).ceil() / scale;
  };
  Term result = plain(formula.constant());
  for (const auto& [monomial, coefficient] : formula.summands())
    result += Term(monomial, monomial.isNonNegative() ? plain(coefficient) : coefficient);
  return result;
}

/// Looks only for models that beat the formula so far, which takes far fewer cubes than covering all.
std::optional<Term> refitUntilProved(PieceFinder& finder, const Term& target, KnownSign sign) {
  for (int round = 0; round < mostRefits; ++round) {
    // The solver cannot compare a polynomial with the products in the formula.
    if (std::ranges::any_of(finder.pieces(),
                            [](const Piece& piece) { return !piece.value.value_or(0).isAffine(); }))
      break;
    auto formula = formulaAbove(withKnownSign(finder.pieces(), sign), Polish::None);
    if (!formula) break;
    formula = withPlainFractions(*formula);
    // Where it still creeps upward, or is too tight for the solver, overshoot.
    if (round >= firstOvershoot && sign != KnownSign::NonPositive)
      formula = (aboveBoth(0, *formula) * (round == firstOvershoot ? Rational(9, 8) : Rational(2))) + 1;
    const std::size_t fitted = finder.pieces().size();
    // A model that beats it widely saves many small steps.
    for (const int margin : {4096, 64, 8})
      if (finder.findMore(Detail::Coarse, greater(target, *formula + margin)) == Progress::Found) break;
    Progress progress = Progress::Found;
    for (int count = 0; count < cubesPerRefit && progress == Progress::Found; ++count)
      progress = finder.findMore(Detail::Coarse, greater(target, *formula));
    if (progress == Progress::GaveUp)
      round = std::max(round, round < firstOvershoot && sign != KnownSign::NonPositive ? firstOvershoot - 1
                                                                                       : mostRefits - 2);
    if (progress == Progress::Complete && finder.pieces().size() == fitted) return formula;
  }
  return std::nullopt;
}

bool areAllBelow(const std::vector<Piece>& pieces, const Term& formula) {
  return std::ranges::all_of(pieces, [&](const Piece& piece) {
    return piece.value && isNonNegativeInAllCells(formula - *piece.value, piece.region);
  });
}

Envelope ofAllPieces(std::vector<Piece> pieces, KnownSign sign, const std::optional<Term>& guess) {
  std::optional<Term> formula = guess && areAllBelow(pieces, *guess) ? guess : formulaAbove(pieces);
  // One that only rises along a curve beats 0 at a few points, which the cases give.
  if (sign == KnownSign::NonPositive && formula &&
      (formula->hasCurve() ? formula->withoutConstant() : *formula).isNonNegative())
    formula = 0;
  return {std::move(formula), std::move(pieces)};
}

/// Bounds each summand of the target alone, as when it is the sum of the costs of many loops.
std::optional<Term> sumOfParts(Solver& solver, const Formula& formula, const Term& target,
                               const SymbolFilter& isInput) {
  Term sum = target.constant();
  for (const auto& [monomial, coefficient] : target.summands()) {
    const Budget::Share share(solver.budget(), allowance / 2);
    const Term part(monomial, coefficient.sign());
    PieceFinder finder(solver, connectedPart(formula, part.symbols()), part, isInput);
    const Progress progress = finder.findAll(Detail::Coarse, mostCoarseCubes, true);
    std::optional<Term> bound;
    if (progress == Progress::Complete) bound = formulaAbove(finder.pieces());
    if (progress == Progress::Found) bound = refitUntilProved(finder, part, KnownSign::None);
    if (!bound) return std::nullopt;
    sum += *bound * coefficient.abs();
  }
  return sum;
}

} // namespace

bool mentionsTypeWidth(const Formula& formula) {
  bool found = false;
  formula.forEachAtom(
      [&](const Constraint& atom) { found = found || atom.term().constant().abs() >= hugeConstant; });
  return found;
}

bool restsOnTypeWidth(const Term& bound) {
  return bound.constant().abs() >= hugeConstant ||
         std::ranges::any_of(bound.summands(), [](const Summand& summand) {
           return summand.coefficient.abs() >= hugeConstant ||
                  std::ranges::any_of(summand.monomial.factors(), [](const Monomial& factor) {
                    return !factor.isSymbol() && restsOnTypeWidth(factor.argument());
                  });
         });
}

std::optional<SymbolSet> inputsThatLimit(Solver& solver, const Formula& formula, const Term& target,
                                         const SymbolFilter& isInput) {
  const Budget::Share share(solver.budget(), allowance / 4);
  PieceFinder finder(solver, formula, target, isInput);
  if (finder.findAll(Detail::Coarse, mostCoarseCubes, true) == Progress::GaveUp) return std::nullopt;
  SymbolSet inputs;
  for (const Piece& piece : finder.pieces()) piece.value.value_or(0).collectSymbols(inputs);
  return inputs;
}

Envelope envelopeOf(Solver& solver, const Formula& formula, const Term& target, const SymbolFilter& isInput,
                    KnownSign sign, const std::optional<Term>& guess) {
  std::optional<Budget::Share> share(std::in_place, solver.budget(), allowance);
  PieceFinder finder(solver, formula, target, isInput);
  Progress progress = finder.findAll(Detail::Exact, mostExactCubes, false);
  const bool isHopeless = !areAllBounded(finder.pieces());
  if (progress == Progress::Found && isHopeless)
    progress = finder.findAll(Detail::Coarse, mostCoarseCubes, false);
  if (progress == Progress::Complete) return ofAllPieces(withKnownSign(finder.pieces(), sign), sign, guess);

  Envelope envelope;
  share.emplace(solver.budget(), allowance);
  if (guess && areAllBelow(withKnownSign(finder.pieces(), sign), *guess) &&
      finder.findMore(Detail::Coarse, greater(target, *guess)) == Progress::Complete)
    return {guess, std::nullopt};
  if (!isHopeless) envelope.formula = refitUntilProved(finder, target, sign);
  if (!isHopeless && !envelope.formula &&
      finder.findAll(Detail::Coarse, mostCoarseCubes, true) == Progress::Complete)
    return ofAllPieces(withKnownSign(finder.pieces(), sign), sign, guess);
  share.reset();
  if (!envelope.formula && !isHopeless) {
    envelope.formula = sumOfParts(solver, formula, target, isInput);
    if (envelope.formula && sign == KnownSign::NonNegative)
      envelope.formula = aboveBoth(0, *envelope.formula);
  }
  if (!envelope.formula && sign == KnownSign::NonPositive) envelope.formula = 0;
  return envelope;
}

} // namespace tickbound::envelope
