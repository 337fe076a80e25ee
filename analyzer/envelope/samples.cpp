#include "analyzer/envelope/samples.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <map>

namespace tickbound::envelope {
namespace {

constexpr int farOut = 1 << 10;
constexpr int naturalWeight = 16;

void addPoints(const std::vector<polyhedra::Generator>& generators, const Rational& distance,
               std::map<Term, bool>& isFarByPoint) {
  std::vector<Term> vertices;
  std::vector<Term> rays;
  for (const polyhedra::Generator& generator : generators)
    (generator.isVertex ? vertices : rays).push_back(generator.coordinates);
  if (vertices.empty()) return;
  vertices.resize(std::min(vertices.size(), limits::fit::mostVertices));
  for (const Term& vertex : vertices) isFarByPoint.emplace(vertex, false);
  Term inward;
  for (const Term& ray : rays) inward += ray;
  isFarByPoint.emplace(vertices.front() + (inward * 2), false);
  rays.resize(std::min(rays.size(), limits::fit::mostRays));
  for (const Term& ray : rays) {
    const Term direction = inward + (ray * 3);
    Rational length;
    for (const Summand& summand : direction.summands()) length = std::max(length, summand.coefficient.abs());
    if (!length.isZero())
      isFarByPoint.emplace(vertices.front() + (direction * (distance / length).ceil()), true);
  }
}

bool contains(const Cube& region, const Term& point) {
  return std::ranges::all_of(region, [&](const Constraint& constraint) {
    return constraint.holdsFor(valueAt(constraint.term(), point));
  });
}

} // namespace

std::vector<Sample> samplesOf(const std::vector<Piece>& pieces) {
  SymbolSet symbols;
  Rational scale = 1;
  for (const Piece& piece : pieces) {
    piece.value.value_or(0).collectSymbols(symbols);
    scale = std::max(scale, piece.value.value_or(0).constant().abs().ceil());
  }
  std::map<Term, bool> isFarByPoint;
  for (const Piece& piece : pieces) {
    addPoints(polyhedra::generatorsOf(piece.region, symbols), scale * farOut, isFarByPoint);
    Cube natural = piece.region;
    for (const Symbol symbol : symbols) natural.push_back(Constraint::nonNegative(Term::of(symbol)));
    if (natural = tidied(natural); natural != piece.region)
      addPoints(polyhedra::generatorsOf(natural), scale * farOut, isFarByPoint);
  }
  std::vector<Sample> samples;
  for (const auto& [point, isFar] : isFarByPoint) {
    std::optional<Rational> highest;
    for (const Piece& piece : pieces)
      if (contains(piece.region, point))
        highest = std::max(highest, std::optional(valueAt(piece.value.value_or(0), point)));
    const bool isNatural =
        std::ranges::all_of(point.summands(), [](const Summand& summand) { return summand.coefficient > 0; });
    if (highest) samples.push_back({point, *highest, isNatural ? naturalWeight : 1, isFar});
  }
  return samples;
}

} // namespace tickbound::envelope
