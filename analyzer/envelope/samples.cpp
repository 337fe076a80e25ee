#include "analyzer/envelope/samples.h"

#include <algorithm>

namespace tickbound {
namespace {

constexpr int farOut = 1 << 12;
constexpr std::size_t mostVertices = 4;
constexpr std::size_t mostRays = 6;

} // namespace

std::vector<Sample> samplesOf(const std::vector<Piece>& pieces) {
  SymbolSet symbols;
  Rational scale = 1;
  for (const Piece& piece : pieces) {
    piece.value.value_or(0).collectSymbols(symbols);
    scale = std::max(scale, piece.value.value_or(0).constant().abs().ceil());
  }
  std::vector<Sample> samples;
  for (const Piece& piece : pieces) {
    std::vector<Term> vertices;
    std::vector<Term> rays;
    for (Generator& generator : generatorsOf(piece.region, symbols))
      (generator.isVertex ? vertices : rays).push_back(std::move(generator.coordinates));
    if (vertices.empty()) continue;
    vertices.resize(std::min(vertices.size(), mostVertices));
    const Term base = vertices.front();
    std::vector<Term> points = std::move(vertices);
    Term inward;
    for (const Term& ray : rays) inward += ray;
    if (!inward.isZero()) points.push_back(base + (inward * 2));
    rays.resize(std::min(rays.size(), mostRays));
    for (const Term& ray : rays) points.push_back(base + ((inward + (ray * 3)) * scale * farOut));
    for (Term& point : points) {
      Rational value = valueAt(piece.value.value_or(0), point);
      samples.push_back({std::move(point), std::move(value)});
    }
  }
  return samples;
}

} // namespace tickbound
