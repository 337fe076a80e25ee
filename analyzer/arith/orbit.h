#pragma once

#include "analyzer/arith/algebraic.h"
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

/// The images of a polynomial under a map span the smallest space on which the map is linear: its Krylov
/// space.
struct LinearRecurrence {
  /// The polynomial after 0, 1, ... steps, up to the first that depends on the earlier ones.
  std::vector<Term> images;
  /// Monic, with a coefficient for each image. Its roots are the eigenvalues of the map on that space.
  Univariate characteristic;

  /// The sum of the images with these weights, of which there are no more than images.
  [[nodiscard]] Term combined(const Univariate& weights) const;
  /// The closed form, if the eigenvalues are integers that are not negative.
  [[nodiscard]] std::optional<Orbit> orbit() const;
};

/// Nothing if the space is large, or has no end.
std::optional<LinearRecurrence> recurrenceOf(const Term& polynomial, const Substitution& map);

} // namespace tickbound::inline arith
