#pragma once

#include "analyzer/polyhedra/polyhedron.h"

#include <map>

// Signs of polynomials on polyhedra. A point of a polyhedron is a combination of its generators with weights
// that are not negative. A polynomial, rewritten as a homogeneous one in those weights, cannot be negative
// if none of its coefficients is. For affine terms the test is exact.
namespace tickbound::polyhedra {

/// Rewrites polynomials in the weights of the generators.
class WeightedForm {
public:
  /// Throws TooExpensive if the forms would have too many coefficients.
  WeightedForm(const std::vector<Generator>& generators, unsigned degree);

  /// The polynomial must be over plain symbols, and of at most the degree.
  [[nodiscard]] Term of(const Term& polynomial);

private:
  const Term& of(const Monomial& monomial);
  [[nodiscard]] Term raised(Term form, unsigned degree) const;

  const std::vector<Generator>& generators_;
  unsigned degree_;
  /// The sum of the vertices' weights, which is 1.
  Term one_;
  std::map<Monomial, Term> known_;
};

/// True only if proved. The generators' space must include the polynomial's symbols.
bool isNonNegativeOn(const Term& polynomial, const std::vector<Generator>& generators);

/// The same for the integer points of a cube. Of curves it knows only that they are not negative.
bool isNonNegativeOn(const Term& polynomial, const Cube& region);

} // namespace tickbound::polyhedra
