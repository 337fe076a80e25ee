#include "analyzer/arith/orbit.h"

#include <algorithm>

namespace tickbound::inline arith {
namespace {

constexpr std::size_t mostDimensions = 10;
constexpr unsigned highestDegree = 12;
constexpr std::size_t mostSummands = 60;
constexpr int largestBase = 4096;

/// Coefficients, the constant one first.
using Univariate = std::vector<Rational>;

/// The first linear relation among the images, which are appended to `images`.
std::optional<Univariate> minimalPolynomial(std::vector<Term>& images, const Substitution& map) {
  struct Row {
    Term value;
    Univariate weights;
  };
  const auto pivotIn = [](const Term& term, const Term& row) {
    return row.isConstant() ? term.constant() : term.coefficient(row.summands().back().monomial);
  };
  std::vector<Row> rows;
  while (images.size() <= mostDimensions && images.back().degree() <= highestDegree &&
         images.back().summands().size() <= mostSummands) {
    Row next{images.back(), Univariate(images.size())};
    next.weights.back() = 1;
    for (const Row& row : rows) {
      const Rational multiple = -pivotIn(next.value, row.value) / pivotIn(row.value, row.value);
      next.value = next.value.plusMultiple(row.value, multiple);
      for (std::size_t index = 0; index < row.weights.size(); ++index)
        next.weights[index] += row.weights[index] * multiple;
    }
    if (next.value.isZero()) return std::move(next.weights);
    rows.push_back(std::move(next));
    auto image = imageOf(images.back(), map);
    if (!image) break;
    images.push_back(std::move(*image));
  }
  return std::nullopt;
}

/// Divides by x - root, if that leaves no remainder.
bool divideOut(Univariate& polynomial, const Rational& root) {
  Univariate quotient(polynomial.size() - 1);
  Rational carry = polynomial.back();
  for (std::size_t index = quotient.size(); index-- > 0;) {
    quotient[index] = carry;
    carry = polynomial[index] + (carry * root);
  }
  if (carry.isZero()) polynomial = std::move(quotient);
  return carry.isZero();
}

/// Finds the modes' coefficients from as many images, by Gauss-Jordan elimination.
void fit(Orbit& orbit, const std::vector<Term>& images) {
  const std::size_t count = orbit.modes.size();
  std::vector<std::vector<Rational>> matrix(count);
  std::vector<Term> values;
  for (unsigned row = 0; row < count; ++row) {
    const unsigned steps = orbit.start + row;
    for (const Orbit::Mode& mode : orbit.modes)
      matrix[row].push_back(Rational(steps).pow(mode.power) * mode.base.pow(steps));
    values.push_back(images[steps]);
  }
  for (std::size_t column = 0; column < count; ++column) {
    std::size_t pivot = column;
    while (matrix.at(pivot)[column].isZero()) ++pivot;
    std::swap(matrix[pivot], matrix[column]);
    std::swap(values[pivot], values[column]);
    for (std::size_t row = 0; row < count; ++row) {
      if (row == column) continue;
      const Rational multiple = -matrix[row][column] / matrix[column][column];
      for (std::size_t index = 0; index < count; ++index)
        matrix[row][index] += matrix[column][index] * multiple;
      values[row] = values[row].plusMultiple(values[column], multiple);
    }
  }
  for (std::size_t index = 0; index < count; ++index)
    orbit.modes[index].coefficient = values[index] / matrix[index][index];
  std::erase_if(orbit.modes, [](const Orbit::Mode& mode) { return mode.coefficient.isZero(); });
}

} // namespace

std::optional<Term> imageOf(const Term& polynomial, const Substitution& map) {
  constexpr std::size_t mostProducts = 100 * mostSummands;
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

std::optional<Orbit> orbitOf(const Term& polynomial, const Substitution& map) {
  std::vector<Term> images{polynomial};
  auto rest = minimalPolynomial(images, map);
  if (!rest) return std::nullopt;
  Orbit orbit;
  while (rest->size() > 1 && divideOut(*rest, 0)) ++orbit.start;
  // The roots add up to minus the second coefficient, and multiply to the last up to its sign.
  for (int base = 1; rest->size() > 1 && base <= largestBase && base <= -(*rest)[rest->size() - 2]; ++base)
    for (unsigned power = 0;
         rest->size() > 1 && (rest->front() / base).isInteger() && divideOut(*rest, base);)
      orbit.modes.push_back({base, power++, {}});
  if (rest->size() > 1) return std::nullopt;
  std::ranges::reverse(orbit.modes);
  fit(orbit, images);
  return orbit;
}

} // namespace tickbound::inline arith
