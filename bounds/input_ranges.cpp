#include "bounds/input_ranges.h"

#include "analyzer/polyhedra/minimizer.h"

namespace tickbound::bounds {

std::optional<Rational> mostWithinRanges(const Program& program, const Term& term) {
  Rational most = term.constant();
  for (const auto& [monomial, coefficient] : term.summands()) {
    if (monomial.isSymbol()) {
      const std::optional<Range>& range = program.variables[monomial.symbol()].range;
      if (!range) return std::nullopt;
      most += coefficient * (coefficient > 0 ? range->high : range->low);
      continue;
    }
    const std::optional<Rational> inner = monomial.kind() == Monomial::Kind::PositivePart
                                              ? mostWithinRanges(program, monomial.argument())
                                              : std::nullopt;
    if (!inner) return std::nullopt;
    if (coefficient > 0 && *inner > 0) most += coefficient * *inner;
  }
  return most;
}

std::optional<Cube> bothConditions(const Program& program, Cube first, const Cube& second) {
  first.insert(first.end(), second.begin(), second.end());
  Cube ranges;
  for (const Symbol input : Formula::all(first).symbols())
    if (const std::optional<Range>& range = program.variables[input].range)
      ranges.insert(ranges.end(), {Constraint::nonNegative(Term::of(input) - range->low),
                                   Constraint::nonNegative(range->high - Term::of(input))});
  const auto withRanges = [&](Cube cube) {
    cube.insert(cube.end(), ranges.begin(), ranges.end());
    return polyhedra::Minimizer(tidied(cube));
  };
  if (Formula::all(first).isFalse() || withRanges(first).isEmpty()) return std::nullopt;
  for (auto limit = first.begin(); limit != first.end();) {
    Cube others(first.begin(), limit);
    others.insert(others.end(), limit + 1, first.end());
    const bool isImplied = !limit->isEquation() && withRanges(others).least(limit->term()).value_or(-1) >= 0;
    limit = isImplied ? first.erase(limit) : limit + 1;
  }
  return first;
}

} // namespace tickbound::bounds
