#include "analyzer/arith/orbit.h"
#include "analyzer/arith/matrix.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <map>

namespace tickbound::inline arith {
namespace {

/// A column for each term, a row for the constant, and one for each monomial.
Matrix coefficientsOf(const std::vector<Term>& terms) {
  Matrix matrix(1, std::vector<Rational>(terms.size()));
  std::map<Monomial, std::size_t> rows;
  for (std::size_t column = 0; column < terms.size(); ++column) {
    matrix.front()[column] = terms[column].constant();
    for (const auto& [monomial, coefficient] : terms[column].summands()) {
      const auto [row, isNew] = rows.try_emplace(monomial, matrix.size());
      if (isNew) matrix.emplace_back(terms.size());
      matrix[row->second][column] = coefficient;
    }
  }
  return matrix;
}

/// Finds the modes' coefficients from as many images.
void fit(Orbit& orbit, const std::vector<Term>& images) {
  const std::size_t count = orbit.modes.size();
  if (count == 0) return;
  Matrix values(count);
  for (unsigned row = 0; row < count; ++row)
    for (const unsigned steps = orbit.start + row; const Orbit::Mode& mode : orbit.modes)
      values[row].push_back(Rational(steps).pow(mode.power) * mode.base.pow(steps));
  const Matrix inverse = inverseOf(values);
  for (std::size_t mode = 0; mode < count; ++mode)
    for (std::size_t row = 0; row < count; ++row)
      orbit.modes[mode].coefficient += images[orbit.start + row] * inverse[mode][row];
  std::erase_if(orbit.modes, [](const Orbit::Mode& mode) { return mode.coefficient.isZero(); });
}

} // namespace

std::optional<Term> imageOf(const Term& polynomial, const Substitution& map) {
  constexpr std::size_t mostProducts = 100 * limits::domains::mostSummands;
  std::size_t size = 0;
  for (const Summand& summand : polynomial.summands()) {
    std::size_t product = 1;
    for (const Monomial& factor : summand.monomial.factors())
      product = std::min(product * (Term(factor).substitute(map).summands().size() + 1), mostProducts + 1);
    size += product;
  }
  return size > mostProducts ? std::nullopt : std::optional(polynomial.substitute(map));
}

Term Orbit::after(const Term& steps) const {
  Term sum;
  for (const auto& [base, power, coefficient] : modes) {
    Term part = base == 1 ? coefficient : coefficient * Term::curved(Curve::exponential(base), steps);
    for (unsigned count = 0; count < power; ++count) part = part * steps;
    sum += part;
  }
  return sum;
}

Term LinearRecurrence::combined(const Univariate& weights) const {
  Term sum;
  for (std::size_t index = 0; index < weights.size(); ++index) sum += images.at(index) * weights[index];
  return sum;
}

std::optional<Orbit> LinearRecurrence::orbit() const {
  Orbit orbit;
  for (const auto& [factor, multiplicity] : factorsOf(characteristic)) {
    const Rational root = -factor.front();
    if (factor.size() > 2 || root < 0 || !root.isInteger()) return std::nullopt;
    if (root.isZero()) orbit.start = multiplicity;
    for (unsigned power = 0; !root.isZero() && power < multiplicity; ++power)
      orbit.modes.push_back({root, power, {}});
  }
  std::ranges::sort(orbit.modes, std::greater(),
                    [](const Orbit::Mode& mode) { return std::pair(mode.base, mode.power); });
  fit(orbit, images);
  return orbit;
}

std::optional<LinearRecurrence> recurrenceOf(const Term& polynomial, const Substitution& map) {
  std::vector<Term> images{polynomial};
  while (images.size() <= limits::domains::mostDimensions &&
         images.back().degree() <= limits::domains::highestDegree &&
         images.back().summands().size() <= limits::domains::mostSummands) {
    if (auto weights = lastColumnFromOthers(coefficientsOf(images))) {
      for (Rational& weight : *weights) weight = -weight;
      weights->emplace_back(1);
      return LinearRecurrence{std::move(images), std::move(*weights)};
    }
    auto image = imageOf(images.back(), map);
    if (!image) break;
    images.push_back(std::move(*image));
  }
  return std::nullopt;
}

} // namespace tickbound::inline arith
