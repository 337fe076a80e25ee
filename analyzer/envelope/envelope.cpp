#include "analyzer/envelope/envelope.h"
#include "analyzer/arith/type_limits.h"
#include "analyzer/envelope/cells.h"
#include "analyzer/envelope/fit.h"
#include "analyzer/envelope/piece_finder.h"
#include "analyzer/smt/projection.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <array>
#include <map>

namespace tickbound::envelope {
namespace {

using Progress = PieceFinder::Progress;
using Detail = PieceFinder::Detail;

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

/// Looks only for models that beat the formula so far, which takes far fewer cubes than covering all.
std::optional<Term> refitUntilProved(PieceFinder& finder, const Term& target, KnownSign sign) {
  for (int round = 0; round < limits::envelope::mostRefits; ++round) {
    // The solver cannot compare a polynomial with the products in the formula.
    if (std::ranges::any_of(finder.pieces(),
                            [](const Piece& piece) { return !piece.value.value_or(0).isAffine(); }))
      break;
    auto formula = formulaAbove(withKnownSign(finder.pieces(), sign), Polish::None);
    if (!formula) break;
    // The far corners of narrow types give a fit fractions such as 131003/2096640, which stall the solver.
    formula = withPlainFractions(*formula, 4096);
    // Where it still creeps upward, or is too tight for the solver, overshoot.
    if (round >= limits::envelope::firstOvershoot && sign != KnownSign::NonPositive)
      formula = (aboveBoth(0, *formula) *
                 (round == limits::envelope::firstOvershoot ? Rational(9, 8) : Rational(2))) +
                1;
    const std::size_t fitted = finder.pieces().size();
    // A model that beats it widely saves many small steps.
    for (const int margin : {4096, 64, 8})
      if (finder.findMore(Detail::Coarse, greater(target, *formula + margin)) == Progress::Found) break;
    Progress progress = Progress::Found;
    for (int count = 0; count < limits::envelope::cubesPerRefit && progress == Progress::Found; ++count)
      progress = finder.findMore(Detail::Coarse, greater(target, *formula));
    if (progress == Progress::GaveUp)
      round = std::max(round, round < limits::envelope::firstOvershoot && sign != KnownSign::NonPositive
                                  ? limits::envelope::firstOvershoot - 1
                                  : limits::envelope::mostRefits - 2);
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
    const Budget::Share share(solver.budget(), limits::envelope::allowance / 2);
    const Term part(monomial, coefficient.sign());
    PieceFinder finder(solver, connectedPart(formula, part.symbols()), part, isInput);
    const Progress progress = finder.findAll(Detail::Coarse, limits::envelope::mostCoarseCubes, 0);
    std::optional<Term> bound;
    if (progress == Progress::Complete) bound = formulaAbove(finder.pieces());
    if (progress == Progress::Found) bound = refitUntilProved(finder, part, KnownSign::None);
    if (!bound) return std::nullopt;
    sum += *bound * coefficient.abs();
  }
  return sum;
}

/// The ways to an envelope, the most exact first. Each goes on from the pieces that the earlier ones found.
class Ladder {
public:
  Ladder(Solver& solver, const Formula& formula, const Term& target, const SymbolFilter& isInput,
         KnownSign sign, const std::optional<Term>& guess, std::size_t largestUnbounded)
      : solver_(solver), formula_(formula), target_(target), isInput_(isInput), sign_(sign), guess_(guess),
        largestUnbounded_(largestUnbounded),
        share_(std::in_place, solver.budget(), limits::envelope::allowance),
        finder_(solver, formula, target, isInput) {}

  Envelope climb() {
    constexpr std::array strategies{
        std::pair{"exact pieces", &Ladder::byExactPieces}, std::pair{"the guess", &Ladder::byGuess},
        std::pair{"refitting", &Ladder::byRefitting}, std::pair{"coarse pieces", &Ladder::byCoarsePieces},
        std::pair{"the sum of parts", &Ladder::bySumOfParts}};
    for (const auto& [name, strategy] : strategies)
      if (std::optional<Envelope> envelope = (this->*strategy)()) {
        solver_.trace().strategy(envelope->formula ? "envelope" : "envelope, with no formula", name);
        return *envelope;
      }
    solver_.trace().strategy("envelope", "none");
    return {sign_ == KnownSign::NonPositive ? std::optional<Term>(0) : std::nullopt, std::nullopt};
  }

private:
  [[nodiscard]] std::vector<Piece> pieces() const { return withKnownSign(finder_.pieces(), sign_); }

  std::optional<Envelope> byExactPieces() {
    const int mostCubes = formula_.atomCount() > limits::envelope::largeFormula
                              ? limits::envelope::mostExactCubesIfLarge
                              : limits::envelope::mostExactCubes;
    Progress progress = finder_.findAll(Detail::Exact, mostCubes, largestUnbounded_);
    isHopeless_ = !areAllBounded(finder_.pieces());
    if (progress == Progress::Found && isHopeless_)
      progress = finder_.findAll(Detail::Coarse, limits::envelope::mostCoarseCubes, largestUnbounded_);
    if (progress == Progress::Complete) return ofAllPieces(pieces(), sign_, guess_);
    share_.emplace(solver_.budget(), limits::envelope::allowance);
    return std::nullopt;
  }

  std::optional<Envelope> byGuess() {
    if (guess_ && areAllBelow(pieces(), *guess_) &&
        finder_.findMore(Detail::Coarse, greater(target_, *guess_)) == Progress::Complete)
      return Envelope{guess_, std::nullopt};
    return std::nullopt;
  }

  std::optional<Envelope> byRefitting() {
    const auto formula = isHopeless_ ? std::nullopt : refitUntilProved(finder_, target_, sign_);
    return formula ? std::optional(Envelope{formula, std::nullopt}) : std::nullopt;
  }

  std::optional<Envelope> byCoarsePieces() {
    if (isHopeless_ ||
        finder_.findAll(Detail::Coarse, limits::envelope::mostCoarseCubes, 0) != Progress::Complete)
      return std::nullopt;
    return ofAllPieces(pieces(), sign_, guess_);
  }

  std::optional<Envelope> bySumOfParts() {
    share_.reset();
    const auto sum = isHopeless_ ? std::nullopt : sumOfParts(solver_, formula_, target_, isInput_);
    if (!sum) return std::nullopt;
    return Envelope{sign_ == KnownSign::NonNegative ? aboveBoth(0, *sum) : *sum, std::nullopt};
  }

  Solver& solver_;
  const Formula& formula_;
  const Term& target_;
  const SymbolFilter& isInput_;
  KnownSign sign_;
  const std::optional<Term>& guess_;
  std::size_t largestUnbounded_;
  std::optional<Budget::Share> share_;
  PieceFinder finder_;
  /// Whether some piece has no bound, so that no formula holds for all inputs.
  bool isHopeless_ = false;
};

} // namespace

Term withPlainFractions(const Term& formula, int largestDenominator) {
  constexpr int leastSteps = 16;
  const auto plain = [&](const Rational& value, const Rational& magnitude) {
    if (value.denominator() <= largestDenominator || value.numerator().abs() == 1) return value;
    Rational scale = 1;
    while (magnitude * scale < leastSteps) scale *= 2;
    return (value * scale).ceil() / scale;
  };
  std::map<unsigned, Rational> largest;
  for (const auto& [monomial, coefficient] : formula.summands())
    largest[monomial.degree()] = std::max(largest[monomial.degree()], coefficient.abs());
  const Rational& constant = formula.constant();
  Term result = constant.abs() > leastSteps && constant.denominator() * 16 > largestDenominator
                    ? constant.ceil()
                    : plain(constant, leastSteps);
  for (const auto& [monomial, coefficient] : formula.summands())
    result += Term(monomial,
                   monomial.isNonNegative() ? plain(coefficient, largest[monomial.degree()]) : coefficient);
  return result;
}

bool mentionsTypeWidth(const Formula& formula) {
  bool found = false;
  formula.forEachAtom([&](const Constraint& atom) { found = found || isTypeLimit(atom.term().constant()); });
  return found;
}

bool restsOnTypeWidth(const Term& bound) {
  return isTypeLimit(bound.constant()) || std::ranges::any_of(bound.summands(), [](const Summand& summand) {
           return isTypeLimit(summand.coefficient) ||
                  std::ranges::any_of(summand.monomial.factors(), [](const Monomial& factor) {
                    return !factor.isSymbol() && restsOnTypeWidth(factor.argument());
                  });
         });
}

std::optional<SymbolSet> inputsThatLimit(Solver& solver, const Formula& formula, const Term& target,
                                         const SymbolFilter& isInput) {
  const Budget::Share share(solver.budget(), limits::envelope::allowance / 4);
  PieceFinder finder(solver, formula, target, isInput);
  if (finder.findAll(Detail::Coarse, limits::envelope::mostCoarseCubes, 0) == Progress::GaveUp)
    return std::nullopt;
  SymbolSet inputs;
  for (const Piece& piece : finder.pieces()) piece.value.value_or(0).collectSymbols(inputs);
  return inputs;
}

Envelope envelopeOf(Solver& solver, const Formula& formula, const Term& target, const SymbolFilter& isInput,
                    KnownSign sign, const std::optional<Term>& guess) {
  // Where the target is not positive, 0 bounds every piece.
  return Ladder(solver, formula, target, isInput, sign, guess,
                sign == KnownSign::NonPositive ? SIZE_MAX : limits::envelope::largestUnbounded)
      .climb();
}

Envelope envelopeIfMostlyBounded(Solver& solver, const Formula& formula, const Term& target,
                                 const SymbolFilter& isInput) {
  return Ladder(solver, formula, target, isInput, KnownSign::None, std::nullopt,
                limits::procedures::mostAtomsOfEscapes)
      .climb();
}

} // namespace tickbound::envelope
