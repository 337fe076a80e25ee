#include "bounds/cases.h"
#include "analyzer/envelope/cells.h"
#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/polyhedra/positivity.h"
#include "analyzer/smt/projection.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::bounds {
namespace {

Cube joined(Cube cube, const Cube& more) {
  cube.insert(cube.end(), more.begin(), more.end());
  return tidied(cube);
}

Formula anyOf(const std::vector<Cube>& regions) {
  std::vector<Formula> parts;
  parts.reserve(regions.size());
  for (const Cube& region : regions) parts.push_back(Formula::all(region));
  return Formula::any(parts);
}

/// The inputs at which no piece exceeds the value.
Formula whereValid(Budget& budget, const Term& value, const std::vector<Cube>& ownRegions,
                   const std::vector<envelope::Piece>& pieces) {
  const auto isProvedNonNegative = [&](const Term& polynomial, const Cube& region) {
    budget.charge(polynomial.degree() - 1);
    return !budget.isSpent() && polyhedra::isNonNegativeOn(polynomial, region);
  };
  std::vector<Formula> parts;
  for (const auto& [region, rival] : pieces) {
    const Formula outside = !Formula::all(region);
    if (!rival) {
      parts.push_back(outside);
      continue;
    }
    const Term lead = value - *rival;
    if (lead.isAffine()) {
      parts.push_back(outside || atLeast(lead, 0));
    } else if (!isProvedNonNegative(lead, region)) {
      // Prefer linear conditions: they read better, and the solver can simplify them.
      std::vector<Cube> safe;
      bool isOpen = false;
      for (const Cube& own : ownRegions) {
        const Cube both = joined(own, region);
        if (isProvedNonNegative(lead, both))
          safe.push_back(own);
        else
          isOpen = isOpen || !isProvedNonNegative(-lead, both);
      }
      parts.push_back(outside || anyOf(safe) || (isOpen ? atLeast(lead, 0) : Formula::truth(false)));
    }
  }
  return Formula::all(parts);
}

bool gains(const Term& value, const std::optional<Term>& formula, Cube region) {
  std::erase_if(region, [](const Constraint& constraint) { return !constraint.term().isAffine(); });
  return !formula || !envelope::isNonNegativeInAllCells(value - *formula, region);
}

Formula conditionFor(Solver& solver, const Term& value, const std::vector<Cube>& regions,
                     const envelope::Envelope& envelope, const Formula& given) {
  const Formula valid =
      whereValid(solver.budget(), value, regions, envelope.pieces.value_or(std::vector<envelope::Piece>{}));
  Query wanted(solver, given && anyOf(regions) && valid);
  Query invalid(solver, given && !valid);
  Query::Scope done(wanted);
  std::vector<Cube> found;
  for (int count = 0; count < limits::extraction::mostCubesPerValue; ++count) {
    const auto model = wanted.find().model;
    auto cube = model ? implicant(wanted.formula(), *model) : std::nullopt;
    if (!cube) break;
    if (gains(value, envelope.formula, tidied(*cube))) {
      Cube halves;
      for (const Term& term : nonNegativeTerms(tidied(*cube)))
        halves.push_back(Constraint::nonNegative(term));
      cube = found.emplace_back(generalized(invalid, std::move(halves)));
    }
    done.add(!Formula::all(*cube));
  }
  for (std::size_t index = found.size(); index-- > 0;) {
    std::vector<Cube> others = found;
    others.erase(others.begin() + static_cast<long>(index));
    if (!others.empty() && Query(solver, given && Formula::all(found[index])).entails(anyOf(others)))
      found = std::move(others);
  }
  return anyOf(found);
}

/// The pieces that beat the formula. One at a single point joins a growing value that agrees with it there.
std::map<Term, std::vector<Cube>> regionsByValue(const envelope::Envelope& envelope) {
  std::vector<envelope::Piece> pieces = envelope.pieces.value_or(std::vector<envelope::Piece>{});
  std::erase_if(pieces, [&](const envelope::Piece& piece) {
    return !piece.value || !gains(*piece.value, envelope.formula, piece.region);
  });
  std::ranges::stable_sort(pieces, {}, [](const envelope::Piece& piece) {
    return std::ranges::count_if(piece.region, &Constraint::isEquation);
  });
  std::map<Term, std::vector<Cube>> groups;
  for (const envelope::Piece& piece : pieces) {
    auto group = groups.end();
    if (std::ranges::any_of(piece.region, &Constraint::isEquation))
      group = std::ranges::find_if(groups, [&](const auto& other) {
        const Term gap = other.first - *piece.value;
        return polyhedra::isNonNegativeOn(gap, piece.region) &&
               polyhedra::isNonNegativeOn(-gap, piece.region);
      });
    (group == groups.end() ? groups[*piece.value] : group->second).push_back(piece.region);
  }
  return groups;
}

} // namespace

Cube generalized(Query& invalid, Cube cube) {
  std::ranges::stable_sort(cube, std::greater(), [](const Constraint& constraint) {
    return std::pair{constraint.term().degree(), constraint.term().summands().size()};
  });
  for (std::size_t index = 0; index < cube.size();) {
    Cube fewer = cube;
    fewer.erase(fewer.begin() + static_cast<long>(index));
    if (invalid.excludes(Formula::all(fewer)))
      cube = std::move(fewer);
    else
      ++index;
  }
  return tidied(cube);
}

std::vector<Case> casesOf(Solver& solver, const envelope::Envelope& envelope, const Formula& given) {
  if (!envelope.pieces) return {};
  const Budget::Share share(solver.budget(), limits::extraction::cases);
  std::vector<Case> cases;
  for (const auto& [value, regions] : regionsByValue(envelope)) {
    if (cases.size() == limits::extraction::mostValues || solver.budget().isSpent()) break;
    Formula when = conditionFor(solver, value, regions, envelope, given);
    // That a cost is not negative goes without saying.
    if (!when.isFalse() && !(when.isTrue() && value.isZero() && envelope.formula))
      cases.push_back({std::move(when), {value}});
  }
  // The case that grows says most, and is shown first.
  std::ranges::stable_sort(cases, std::greater(),
                           [](const Case& one) { return one.alternatives.front().degree(); });
  return cases;
}

} // namespace tickbound::bounds
