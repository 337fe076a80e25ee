#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/polyhedra/linear_program.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::polyhedra {
namespace {

struct Linked {
  FlatSet<Monomial> dimensions;
  Cube constraints;
};

std::vector<Linked> linkedGroups(const Cube& cube) {
  std::vector<Linked> groups;
  for (const Constraint& constraint : cube) {
    Linked merged{{}, {constraint}};
    for (const Summand& summand : constraint.term().summands()) merged.dimensions.insert(summand.monomial);
    std::erase_if(groups, [&](Linked& group) {
      const auto isShared = [&](const Summand& summand) {
        return group.dimensions.contains(summand.monomial);
      };
      if (std::ranges::none_of(constraint.term().summands(), isShared)) return false;
      merged.dimensions.merge(group.dimensions);
      merged.constraints.insert(merged.constraints.end(), group.constraints.begin(), group.constraints.end());
      return true;
    });
    groups.push_back(std::move(merged));
  }
  return groups;
}

} // namespace

Minimizer::Minimizer(const Cube& cube) {
  for (auto& [dimensions, constraints] : linkedGroups(cube)) {
    Group& group = groups_.emplace_back(Group{std::move(dimensions), std::move(constraints), {}});
    if (group.dimensions.size() > limits::geometry::mostDimensions) continue;
    try {
      group.generators = generatorsOf(group.constraints);
      isEmpty_ = isEmpty_ || group.generators.empty();
    } catch (const TooExpensive&) {
      group.generators.clear();
    }
  }
}

std::optional<Rational> Minimizer::Group::least(const Term& term) const {
  if (generators.empty()) {
    const Rational scale = term.content();
    for (const Term& limit : nonNegativeTerms(constraints))
      if (limit.withoutConstant() * scale == term) return -limit.constant() * scale;
    return std::nullopt;
  }
  std::optional<Rational> lowest;
  for (const Generator& generator : generators) {
    Rational value = generator.apply(term);
    if (!generator.isVertex && value.sign() < 0) return std::nullopt;
    if (generator.isVertex && (!lowest || value < *lowest)) lowest = std::move(value);
  }
  return lowest;
}

std::optional<Rational> Minimizer::least(const Term& term) const {
  Rational sum = term.constant();
  std::size_t covered = 0;
  for (const Group& group : groups_) {
    const auto isOwn = [&](const Summand& summand) { return group.dimensions.contains(summand.monomial); };
    const auto count = std::ranges::count_if(term.summands(), isOwn);
    if (count == 0) continue;
    Term part = term.withoutConstant();
    if (count < std::ssize(term.summands())) {
      std::vector<Summand> own;
      std::ranges::copy_if(term.summands(), std::back_inserter(own), isOwn);
      part = Term::sumOf(std::move(own));
    }
    const auto lowest = group.least(part);
    if (!lowest) return std::nullopt;
    sum += *lowest;
    covered += part.summands().size();
  }
  return covered == term.summands().size() ? std::optional(sum) : std::nullopt;
}

Cube partAbout(const Term& term, const Cube& cube) {
  // Fewer constraints make too few vertices to matter.
  constexpr std::size_t fewestSplit = 9;
  if (cube.size() < fewestSplit) return cube;
  const SymbolSet symbols = term.symbols();
  const auto isRelated = [&](const Monomial& dimension) {
    return dimension.mentions([&](Symbol symbol) { return symbols.contains(symbol); });
  };
  Cube part;
  for (const auto& [dimensions, constraints] : linkedGroups(tidied(cube)))
    if (dimensions.empty() || std::ranges::any_of(dimensions, isRelated))
      part.insert(part.end(), constraints.begin(), constraints.end());
    else if (dimensions.size() > 1 && !hasPoint(constraints))
      return {Constraint::nonNegative(-1)};
  return tidied(part);
}

Cube minimizedInGroups(const Cube& cube) {
  Cube result;
  for (const auto& [dimensions, constraints] : linkedGroups(tidied(cube)))
    std::ranges::copy(dimensions.size() > 1 ? minimized(constraints) : constraints,
                      std::back_inserter(result));
  return tidied(result);
}

Cube withoutRedundancy(const Cube& cube) {
  Cube result;
  for (auto& [dimensions, constraints] : linkedGroups(tidied(cube))) {
    try {
      if (constraints.size() > 2 && dimensions.size() <= limits::geometry::mostDimensions)
        constraints = minimized(constraints);
    } catch (const TooExpensive&) {
      constraints = tidied(constraints);
    }
    result.insert(result.end(), constraints.begin(), constraints.end());
  }
  return tidied(result);
}

} // namespace tickbound::polyhedra
