#include "analyzer/arith/matrix.h"
#include "analyzer/arith/flint.h"

#include <stdexcept>

#include <flint/fmpq_mat.h>

namespace tickbound::inline arith {
namespace {

using FlintMatrix = Owned<fmpq_mat_struct, fmpq_mat_clear>;

void fill(FlintMatrix& into, const Matrix& matrix) {
  for (slong row = 0; row < into->r; ++row)
    for (slong column = 0; column < into->c; ++column)
      fmpq_set(fmpq_mat_entry(*into, row, column), *Fmpq(matrix[row][column]));
}

} // namespace

std::optional<std::vector<Rational>> lastColumnFromOthers(const Matrix& matrix) {
  const slong last = std::ssize(matrix.front()) - 1;
  FlintMatrix reduced(fmpq_mat_init, std::ssize(matrix), last + 1);
  fill(reduced, matrix);
  const slong rank = fmpq_mat_rref(*reduced, *reduced);
  std::vector<Rational> weights(last);
  for (slong row = 0, pivot = 0; row < rank; ++row) {
    while (fmpq_is_zero(fmpq_mat_entry(*reduced, row, pivot)) != 0) ++pivot;
    if (pivot == last) return std::nullopt;
    weights[pivot] = Fmpq::toRational(fmpq_mat_entry(*reduced, row, last));
  }
  return weights;
}

Matrix inverseOf(const Matrix& square) {
  const slong size = std::ssize(square);
  FlintMatrix given(fmpq_mat_init, size, size);
  FlintMatrix found(fmpq_mat_init, size, size);
  fill(given, square);
  if (fmpq_mat_inv(*found, *given) == 0) throw std::domain_error("a singular matrix has no inverse");
  Matrix inverse(size);
  for (slong row = 0; row < size; ++row)
    for (slong column = 0; column < size; ++column)
      inverse[row].push_back(Fmpq::toRational(fmpq_mat_entry(*found, row, column)));
  return inverse;
}

} // namespace tickbound::inline arith
