#include "analyzer/envelope/piece_finder.h"
#include "analyzer/arith/extent.h"
#include "analyzer/envelope/maximum.h"
#include "analyzer/logic/hull.h"
#include "analyzer/logic/projection.h"

#include <algorithm>
#include <map>

namespace tickbound {
namespace {

/// Stands for the target within a cube.
constexpr Symbol height = coordinate(0);
constexpr std::size_t mostPolynomialCeilings = 4;
/// In the units of `Budget`.
constexpr long priceOfLinearCube = 4;
constexpr long priceOfPolynomialCube = 30;

/// The terms that the cube says the height is at most.
std::vector<Term> ceilingsOf(const Cube& cube) {
  std::vector<Term> ceilings;
  for (const Term& term : nonNegativeTerms(cube))
    if (const Rational weight = term.coefficient(Monomial(height)); weight.sign() < 0)
      ceilings.push_back(Term::of(height) - (term / weight));
  return ceilings;
}

Cube withoutHeight(const Cube& cube) {
  return project(cube, [](const Monomial& monomial) { return monomial != Monomial(height); });
}

/// One piece for each ceiling, where it is the lowest.
std::vector<Piece> linearPieces(const Cube& region, const std::vector<Term>& ceilings) {
  if (ceilings.empty()) return {{region, std::nullopt}};
  if (ceilings.size() == 1) return {{region, ceilings.front()}};
  std::vector<Piece> pieces;
  for (std::size_t index = 0; index < ceilings.size(); ++index) {
    Cube part = region;
    for (std::size_t other = 0; other < ceilings.size(); ++other) {
      const Term gap = ceilings[other] - ceilings[index];
      part.push_back(other < index ? Constraint::positive(gap) : Constraint::nonNegative(gap));
    }
    part = withoutRedundancy(part);
    if (std::ranges::none_of(part, &Constraint::isFalse))
      pieces.push_back({std::move(part), ceilings[index]});
  }
  return pieces;
}

/// Keeps what is tied to the height by other symbols than inputs, and what is said of the inputs met there.
Cube coarsened(const Cube& cube, const SymbolFilter& isInput) {
  auto [kept, others] = splitByConnection(cube, {height}, std::not_fn(isInput));
  const SymbolSet met = Formula::all(kept).symbols();
  for (const Constraint& constraint : others)
    if (std::ranges::includes(met, constraint.term().symbols())) kept.push_back(constraint);
  return kept;
}

/// Gives each positive part and floor a plain symbol; the cube's own constraints define them.
Cube withPlainFactors(const Cube& cube) {
  std::map<Monomial, Symbol> names;
  const auto plain = [&](const Monomial& monomial) {
    Term product = 1;
    for (const Monomial& factor : monomial.factors())
      product = product * (factor.isSymbol()
                               ? Term(factor)
                               : Term::of(names.emplace(factor, coordinate(names.size() + 1)).first->second));
    return product;
  };
  Cube result;
  for (const Constraint& constraint : cube)
    result.push_back(constraint.with(constraint.term().mapMonomials(plain)));
  return result;
}

/// Lower is better; nothing for an envelope with a gap.
std::optional<Rational> scoreOf(const std::vector<Piece>& pieces) {
  std::optional<Rational> highest;
  for (const Piece& piece : pieces) {
    if (!piece.value) return std::nullopt;
    highest = std::max(highest, std::optional(valueFarOut(*piece.value, piece.region)));
  }
  return highest;
}

/// The lowest of the envelopes that the cube's ceilings give, `best` being one already found.
std::vector<Piece> polynomialPieces(const Cube& cube, std::vector<Piece> best, const SymbolFilter& isInput) {
  MaximumProblem problem;
  for (const Constraint& constraint : withoutHeight(cube)) {
    if (constraint.term().isAffine())
      problem.region.push_back(constraint);
    else
      std::ranges::copy(nonNegativeTerms({constraint}), std::back_inserter(problem.sideConditions));
  }
  std::vector<Term> ceilings = ceilingsOf(cube);
  std::ranges::stable_sort(ceilings, std::greater(), &Term::degree);
  ceilings.resize(std::min(ceilings.size(), mostPolynomialCeilings));
  for (const Term& ceiling : ceilings) {
    problem.objective = ceiling;
    try {
      std::vector<Piece> pieces = maximize(problem, isInput);
      if (pieces.empty()) return pieces;
      const auto score = scoreOf(pieces);
      const auto scoreToBeat = scoreOf(best);
      const bool isPartlyBounded =
          std::ranges::any_of(pieces, [](const Piece& piece) { return piece.value.has_value(); });
      if (scoreToBeat ? score && *score < *scoreToBeat : isPartlyBounded) best = std::move(pieces);
    } catch (const TooExpensive&) {
      continue;
    }
  }
  return best;
}

} // namespace

PieceFinder::PieceFinder(Solver& solver, const Formula& formula, Term target, SymbolFilter isInput)
    : query_(solver, formula), covered_(query_), target_(std::move(target)), isInput_(std::move(isInput)) {}

bool PieceFinder::isKept(const Monomial& monomial) const {
  return monomial.isSymbol() && (monomial.symbol() == height || isInput_(monomial.symbol()));
}

Cube PieceFinder::addLinearPieces(const Cube& cube, const Model& model) {
  query_.solver().budget().charge(priceOfLinearCube);
  const Cube shadow = project(cube, [this](const Monomial& monomial) { return isKept(monomial); }, &model);
  Cube covered = withoutRedundancy(withoutHeight(shadow));
  const std::vector<Term> ceilings = ceilingsOf(shadow);
  std::ranges::move(linearPieces(covered, ceilings), std::back_inserter(pieces_));
  for (const Term& ceiling : ceilings) covered.push_back(Constraint::nonNegative(ceiling - Term::of(height)));
  return covered;
}

Cube PieceFinder::addPieces(Cube cube, const Model& model, Detail detail) {
  cube.push_back(Constraint::zero(Term::of(height) - target_));
  cube = withLinearFacts(std::move(cube), model, ProductFacts::Omit);
  const Model extended([&](const Monomial& monomial) {
    return monomial == Monomial(height) ? model.valueOf(target_) : model.valueOf(monomial);
  });
  if (detail == Detail::Coarse) cube = coarsened(cube, isInput_);
  std::set<Monomial> nonLinear;
  for (const Constraint& constraint : cube)
    for (const Summand& summand : constraint.term().summands())
      if (summand.monomial.kind() == Monomial::Kind::Product) {
        nonLinear.insert(summand.monomial);
        for (const Monomial& factor : summand.monomial.factors()) nonLinear.insert(factor);
      }
  if (nonLinear.empty()) return addLinearPieces(cube, extended);

  query_.solver().budget().charge(priceOfPolynomialCube);
  cube = project(
      std::move(cube),
      [&](const Monomial& monomial) { return isKept(monomial) || nonLinear.contains(monomial); }, &extended);
  const Cube shadow = project(cube, [this](const Monomial& monomial) { return isKept(monomial); });
  std::vector<Piece> linear = linearPieces(withoutRedundancy(withoutHeight(shadow)), ceilingsOf(shadow));
  std::ranges::move(polynomialPieces(withPlainFactors(cube), std::move(linear), isInput_),
                    std::back_inserter(pieces_));
  Cube covered = withoutHeight(cube);
  for (const Term& ceiling : ceilingsOf(cube))
    covered.push_back(Constraint::nonNegative(ceiling - Term::of(height)));
  return covered;
}

PieceFinder::Progress PieceFinder::findMore(Detail detail, const Formula& wanted) {
  const Search uncovered = query_.find(wanted);
  if (uncovered.provedNone) return Progress::Complete;
  auto cube = uncovered.model ? implicant(query_.formula(), *uncovered.model) : std::nullopt;
  if (!cube) return Progress::GaveUp;
  covered_.add(
      !Formula::all(atCoordinates(addPieces(std::move(*cube), *uncovered.model, detail), {target_})));
  return Progress::Found;
}

PieceFinder::Progress PieceFinder::findAll(Detail detail, int mostCubes, bool stopsIfUnbounded) {
  Progress progress = Progress::Found;
  for (int count = 0; count < mostCubes && progress == Progress::Found; ++count) {
    progress = findMore(detail);
    if (stopsIfUnbounded && !areAllBounded(pieces_)) return Progress::GaveUp;
  }
  return progress;
}

} // namespace tickbound
