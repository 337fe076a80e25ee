#include "analyzer/arith/long_rows.h"
#include "analyzer/arith/flint.h"

namespace tickbound::inline arith {

std::vector<unsigned> combineLongRows(std::span<Rational> row, const Rational& weight,
                                      std::span<const Rational> other, const Rational& otherWeight) {
  const Fmpq first(weight);
  const Fmpq second(otherWeight);
  std::vector<Fmpq> sums(row.size());
  std::vector<unsigned> lengths;
  lengths.reserve(row.size());
  Fmpq content;
  for (std::size_t column = 0; column < row.size(); ++column) {
    fmpz* sum = sums[column].numerator();
    if (!row[column].isZero()) fmpz_mul(sum, Fmpq(row[column]).numerator(), first.numerator());
    if (!other[column].isZero()) fmpz_addmul(sum, Fmpq(other[column]).numerator(), second.numerator());
    if (fmpz_is_zero(sum) != 0) continue;
    lengths.push_back(static_cast<unsigned>(fmpz_bits(sum)));
    if (fmpz_is_one(content.numerator()) == 0) fmpz_gcd(content.numerator(), content.numerator(), sum);
  }
  for (std::size_t column = 0; column < row.size(); ++column) {
    fmpz* sum = sums[column].numerator();
    if (fmpz_is_zero(sum) == 0 && fmpz_is_one(content.numerator()) == 0)
      fmpz_divexact(sum, sum, content.numerator());
    row[column] = Fmpq::toRational(sum);
  }
  return lengths;
}

} // namespace tickbound::inline arith
