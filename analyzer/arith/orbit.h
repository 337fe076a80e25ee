#pragma once

#include "analyzer/arith/term.h"

namespace tickbound::inline arith {

/// The values of a polynomial while a polynomial map is applied again and again, as a sum of modes.
struct Orbit {
  /// After k steps: `coefficient * k^power * base^k`.
  struct Mode {
    /// Positive.
    Rational base;
    unsigned power;
    /// Over the values before the first step; not zero.
    Term coefficient;
  };

  /// The fastest growing first.
  std::vector<Mode> modes;
  /// The sum holds from this many steps on.
  unsigned start = 0;

  [[nodiscard]] Term after(const Term& steps) const;
};

/// Nothing if it has so many products to expand that this could take long.
std::optional<Term> imageOf(const Term& polynomial, const Substitution& map);

/// The images of the polynomial span the smallest space on which the map is linear. There is an orbit if that
/// space is small, and the map's eigenvalues on it are integers that are not negative.
std::optional<Orbit> orbitOf(const Term& polynomial, const Substitution& map);

} // namespace tickbound::inline arith
