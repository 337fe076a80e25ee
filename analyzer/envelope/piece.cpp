#include "analyzer/envelope/piece.h"

#include "analyzer/arith/type_limits.h"

#include <algorithm>

namespace tickbound::envelope {

bool areAllBounded(const std::vector<Piece>& pieces) {
  return std::ranges::all_of(pieces, [](const Piece& piece) { return piece.value.has_value(); });
}

Rational valueAt(const Term& term, const Term& point) {
  return term.evaluate([&](Symbol symbol) { return point.coefficient(Monomial(symbol)); });
}

namespace {

std::optional<Term> farPointOf(const Cube& region, const SymbolSet& symbols) {
  Term vertices;
  int vertexCount = 0;
  Term rays;
  int distance = 1 << 16;
  for (const polyhedra::Generator& generator : polyhedra::generatorsOf(region, symbols)) {
    if (generator.isVertex) {
      vertices += generator.coordinates;
      ++vertexCount;
    } else {
      // Unequal distances, so that opposite rays do not cancel.
      rays += generator.coordinates * (distance += 1 << 14);
    }
  }
  return vertexCount == 0 ? std::nullopt : std::optional((vertices / vertexCount) + rays);
}

} // namespace

Rational valueFarOut(const Term& term, const Cube& region) {
  const auto point = farPointOf(region, term.symbols());
  return point ? valueAt(term, *point) : Rational();
}

Term pointFarOut(Cube region, const SymbolSet& symbols) {
  std::erase_if(region, isFarLimit);
  // Symbols that the region leaves free need no geometry, and sizes are what they mostly stand for.
  Term point;
  for (const Symbol symbol : symbols)
    if (std::ranges::none_of(region, [&](const Constraint& wall) { return wall.term().mentions(symbol); }))
      point += Term::of(symbol) * (1 << 16);
  try {
    return point + farPointOf(region, {}).value_or(0);
  } catch (const polyhedra::TooExpensive&) {
    return point;
  }
}

} // namespace tickbound::envelope
