#include "analyzer/envelope/piece.h"

#include <algorithm>

namespace tickbound {

bool areAllBounded(const std::vector<Piece>& pieces) {
  return std::ranges::all_of(pieces, [](const Piece& piece) { return piece.value.has_value(); });
}

Rational valueAt(const Term& term, const Term& point) {
  return term.evaluate([&](Symbol symbol) { return point.coefficient(Monomial(symbol)); });
}

Rational valueFarOut(const Term& term, const Cube& region) {
  Term vertices;
  int vertexCount = 0;
  Term rays;
  int distance = 1 << 16;
  for (const Generator& generator : generatorsOf(region, term.symbols())) {
    if (generator.isVertex) {
      vertices += generator.coordinates;
      ++vertexCount;
    } else {
      // Unequal distances, so that opposite rays do not cancel.
      rays += generator.coordinates * (distance += 1 << 14);
    }
  }
  return vertexCount == 0 ? Rational() : valueAt(term, (vertices / vertexCount) + rays);
}

} // namespace tickbound
