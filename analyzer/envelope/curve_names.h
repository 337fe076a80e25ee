#pragma once

#include "analyzer/envelope/piece.h"

namespace tickbound::envelope {

/// Gives the curves in terms plain symbols, so that what works on polynomials works on them too.
class CurveNames {
public:
  static bool isName(Symbol symbol) { return symbol >= firstName && symbol < firstName + mostNames; }

  Term named(const Term& term);
  [[nodiscard]] Term restored(const Term& term) const;
  /// All the names given so far.
  [[nodiscard]] std::vector<Term> names() const;

  /// The pieces over names, each cut into the parts in which the curves are flat or not.
  std::vector<Piece> flattened(const std::vector<Piece>& pieces);

private:
  /// Above the coordinates of any hull.
  static constexpr Symbol firstName = 0xE0000000U;
  static constexpr Symbol mostNames = 1U << 20U;

  [[nodiscard]] Cube orderOfNames() const;

  std::vector<Monomial> curves_;
};

bool haveCurves(const std::vector<Piece>& pieces);

} // namespace tickbound::envelope
