#include "analyzer/envelope/piece_finder.h"
#include "analyzer/envelope/anchors.h"
#include "analyzer/envelope/cube_pieces.h"
#include "analyzer/envelope/curve_names.h"
#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/smt/projection.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::envelope {
namespace {

bool mentionsCurve(const Cube& cube) {
  return std::ranges::any_of(cube, [](const Constraint& constraint) { return constraint.term().hasCurve(); });
}

/// Keeps what is tied to the height by other symbols than inputs, and what is said of the inputs met there.
Cube coarsened(const Cube& cube, const SymbolFilter& isInput) {
  auto [kept, others] = splitByConnection(cube, {height}, std::not_fn(isInput));
  const SymbolSet met = Formula::all(kept).symbols();
  for (const Constraint& constraint : others)
    if (std::ranges::includes(met, constraint.term().symbols())) kept.push_back(constraint);
  return kept;
}

} // namespace

PieceFinder::PieceFinder(Solver& solver, const Formula& formula, Term target, SymbolFilter isInput)
    : query_(solver, formula), covered_(query_), target_(std::move(target)), isInput_(std::move(isInput)) {}

bool PieceFinder::isKept(const Monomial& monomial) const {
  return monomial.isSymbol() && (monomial.symbol() == height || isInput_(monomial.symbol()));
}

Cube PieceFinder::addLinearPieces(const Cube& cube, const Model& model) {
  query_.solver().budget().charge(limits::envelope::priceOfLinearCube);
  const Cube shadow = project(cube, [this](const Monomial& monomial) { return isKept(monomial); }, &model);
  Cube covered = polyhedra::withoutRedundancy(withoutHeight(shadow));
  const std::vector<Term> ceilings = ceilingsOf(shadow);
  std::ranges::move(linearPieces(covered, ceilings), std::back_inserter(pieces_));
  for (const Term& ceiling : ceilings) covered.push_back(Constraint::nonNegative(ceiling - Term::of(height)));
  return covered;
}

// A curve that some runs need should bound the others too: a formula above both it and their own polynomials
// would be ugly, since the fit knows little of how the two compare.
void PieceFinder::addNonLinearPieces(const Cube& cube) {
  std::vector<Piece> tightest = nonLinearPieces(cube, isInput_, Preference::TightestFarOut);
  std::vector<Piece> curved;
  if (!haveCurves(tightest) && mentionsCurve(cube))
    curved = nonLinearPieces(cube, isInput_, Preference::Curves);
  if (haveCurves(curved))
    alternatives_.push_back({pieces_.size(), tightest.size(), std::move(curved)});
  else
    for (const auto& [region, value] : tightest)
      if (value.value_or(0).degree() <= 1)
        covered_.add(!(Formula::all(region) && (value ? atMost(target_, *value) : Formula())));
  std::ranges::move(tightest, std::back_inserter(pieces_));
  const auto isNeeded = [this](const Piece& piece) {
    return piece.value && std::ranges::count(pieces_, piece.value, &Piece::value) > 0;
  };
  std::erase_if(alternatives_, [&](const Alternative& other) {
    if (!std::ranges::all_of(other.pieces, isNeeded)) return false;
    for (std::size_t index = 0; index < other.count; ++index)
      pieces_[other.first + index] = other.pieces[index % other.pieces.size()];
    for (std::size_t index = other.count; index < other.pieces.size(); ++index)
      pieces_.push_back(other.pieces[index]);
    return true;
  });
}

Cube PieceFinder::addPieces(Cube cube, const Model& model, Detail detail) {
  // All limits with curves are combined, and those below the height would crowd out those above it.
  const Term room = target_ - Term::of(height);
  cube.push_back(mentionsCurve(cube) ? Constraint::nonNegative(room) : Constraint::zero(room));
  cube = withLinearFacts(std::move(cube), model, ProductFacts::Omit);
  const Model extended([&](const Monomial& monomial) {
    return monomial == Monomial(height) ? model.valueOf(target_) : model.valueOf(monomial);
  });
  if (detail == Detail::Coarse) cube = coarsened(cube, isInput_);
  if (std::ranges::any_of(cube, [](const Constraint& constraint) {
        return constraint.term().hasCurve() || constraint.term().degree() == 2;
      })) {
    const Anchors anchors = anchorsOf(coarsened(cube, isInput_), extended, isInput_);
    covered_.add(anchors.lemmas);
    cube.insert(cube.end(), anchors.conclusions.begin(), anchors.conclusions.end());
  }
  std::set<Monomial> nonLinear;
  for (const Constraint& constraint : cube)
    for (const Summand& summand : constraint.term().summands())
      if (summand.monomial.kind() == Monomial::Kind::Product || isAnchored(summand.monomial, isInput_)) {
        nonLinear.insert(summand.monomial);
        for (const Monomial& factor : summand.monomial.factors()) nonLinear.insert(factor);
      }
  if (nonLinear.empty()) return addLinearPieces(cube, extended);

  query_.solver().budget().charge(limits::envelope::priceOfPolynomialCube);
  cube = project(
      std::move(cube),
      [&](const Monomial& monomial) { return isKept(monomial) || nonLinear.contains(monomial); }, &extended);
  addNonLinearPieces(cube);
  Cube covered = withoutHeight(cube);
  for (const Term& ceiling : ceilingsOf(cube))
    covered.push_back(Constraint::nonNegative(ceiling - Term::of(height)));
  return covered;
}

PieceFinder::Progress PieceFinder::findMore(Detail detail, const Formula& wanted) {
  const SatResult uncovered = query_.find(wanted);
  if (uncovered.provedNone) return Progress::Complete;
  auto cube = uncovered.model ? implicant(query_.formula(), *uncovered.model) : std::nullopt;
  if (!cube) return Progress::GaveUp;
  covered_.add(
      !Formula::all(atCoordinates(addPieces(std::move(*cube), *uncovered.model, detail), {target_})));
  return Progress::Found;
}

std::size_t PieceFinder::sizeOfUnbounded() const {
  std::set<Cube> regions;
  for (const Piece& piece : pieces_)
    if (!piece.value) regions.insert(piece.region);
  std::size_t size = 0;
  for (const Cube& region : regions) size += std::max<std::size_t>(region.size(), 1);
  return size;
}

PieceFinder::Progress PieceFinder::findAll(Detail detail, int mostCubes, std::size_t largestUnbounded) {
  Progress progress = Progress::Found;
  for (int count = 0; count < mostCubes && progress == Progress::Found; ++count) {
    progress = findMore(detail);
    if (sizeOfUnbounded() > largestUnbounded) return Progress::GaveUp;
  }
  return progress;
}

} // namespace tickbound::envelope
