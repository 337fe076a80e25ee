#include "analyzer/envelope/cells.h"
#include "analyzer/envelope/curve_names.h"
#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/polyhedra/positivity.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::envelope {
namespace {

/// A strip no wider than this is cut into its layers of integer points before a polynomial is doubted on it.
constexpr int narrowStrip = 3;

bool changesSign(const Term& argument, const std::vector<polyhedra::Generator>& cell) {
  return !polyhedra::isNonNegativeOn(argument, cell) && !polyhedra::isNonNegativeOn(-argument, cell);
}

std::optional<Term> openArgumentOf(const Term& term, const std::vector<polyhedra::Generator>& cell) {
  for (const Summand& summand : term.summands())
    for (const Monomial& factor : summand.monomial.factors())
      if (!factor.isSymbol() && changesSign(factor.argument(), cell)) return factor.argument();
  return std::nullopt;
}

/// A facet of the region that has another close opposite it.
std::optional<Term> sideOfNarrowStrip(const Cube& region, const std::vector<polyhedra::Generator>& cell) {
  for (const Constraint& facet : region)
    if (!polyhedra::isNonNegativeOn(-facet.term(), cell) &&
        polyhedra::isNonNegativeOn(narrowStrip - facet.term(), cell))
      return facet.term();
  return std::nullopt;
}

} // namespace

Term resolvedOn(const Term& term, const std::vector<polyhedra::Generator>& cell) {
  return term.mapMonomials([&](const Monomial& monomial) {
    Term product = 1;
    for (const Monomial& factor : monomial.factors()) {
      if (factor.isSymbol())
        product = product * Term(factor);
      else
        product = polyhedra::isNonNegativeOn(factor.argument(), cell) ? product * factor.argument() : Term();
    }
    return product;
  });
}

std::optional<std::vector<polyhedra::Generator>> CellSearch::findDoubt(const Term& term, const Cube& region,
                                                                       const std::vector<Term>& arguments,
                                                                       const SymbolSet& symbols) {
  if (--cellsLeft_ < 0) throw polyhedra::TooExpensive();
  std::vector<polyhedra::Generator> cell = polyhedra::generatorsOf(region, symbols);
  std::optional<Term> cut = openArgumentOf(term, cell);
  if (!cut) {
    const Term polynomial = resolvedOn(term, cell);
    if (polyhedra::isNonNegativeOn(polynomial, cell)) return std::nullopt;
    const auto open =
        std::ranges::find_if(arguments, [&](const Term& argument) { return changesSign(argument, cell); });
    if (open != arguments.end())
      cut = *open;
    else if (term.degree() > 1)
      cut = sideOfNarrowStrip(region, cell);
  }
  if (!cut) return cell;
  for (const Constraint& side : {Constraint::positive(*cut), Constraint::nonNegative(-*cut)}) {
    Cube part = region;
    part.push_back(side);
    if (auto doubt = findDoubt(term, tidied(part), arguments, symbols)) return doubt;
  }
  return std::nullopt;
}

bool isNonNegativeInAllCells(const Term& term, const Cube& region) {
  try {
    if (term.isNonNegative()) return true;
    if (!term.hasCurve())
      return !CellSearch(limits::fit::mostCellsForOneProof)
                  .findDoubt(term, polyhedra::partAbout(term, region), {}, term.symbols());
    return std::ranges::all_of(CurveNames().flattened({{region, term}}), [](const Piece& part) {
      return isNonNegativeInAllCells(part.value.value_or(0), part.region);
    });
  } catch (const polyhedra::TooExpensive&) {
    return false;
  }
}

} // namespace tickbound::envelope
