#pragma once

#include "analyzer/envelope/piece.h"

// A polynomial over interval terms is a plain polynomial on each cell of a region: a part of it in which
// each interval term's argument keeps its sign.
namespace tickbound::envelope {

/// The term with each positive part replaced by its argument or by zero. Their signs must be fixed.
Term resolvedOn(const Term& term, const std::vector<polyhedra::Generator>& cell);

class CellSearch {
public:
  /// Throws TooExpensive once it has looked at so many cells, over all searches.
  explicit CellSearch(int mostCells) : cellsLeft_(mostCells) {}

  /// Tries to prove `term >= 0` on the integer points of the region. If that fails, gives the generators of
  /// a cell where it does, in which the `arguments` have fixed signs too.
  std::optional<std::vector<polyhedra::Generator>> findDoubt(const Term& term, const Cube& region,
                                                             const std::vector<Term>& arguments,
                                                             const SymbolSet& symbols);

private:
  int cellsLeft_;
};

/// Whether a polynomial over interval terms and curves is proved not to be negative on the region.
bool isNonNegativeInAllCells(const Term& term, const Cube& region);

} // namespace tickbound::envelope
