#include "analyzer/polyhedra/row.h"
#include "analyzer/arith/long_rows.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::polyhedra {

namespace {

/// Adds a product to the sum if all three fit a machine word, as nearly all do.
[[gnu::always_inline]] inline bool addsInWord(long& sum, const Rational& a, const std::optional<long>& b) {
  const std::optional<long> left = a.toLong();
  long next = 0;
  if (!left || !b || __builtin_mul_overflow(*left, *b, &next) || __builtin_add_overflow(next, sum, &next))
    return false;
  sum = next;
  return true;
}

/// A number that FLINT holds is dearer than a wide one by as much again.
std::size_t surchargeOn(const Rational& number) {
  return number.isLarge() ? limits::geometry::priceOfWideNumber * limits::geometry::priceOfWideNumber : 0;
}

/// The same prices for an entry of so many bits.
std::size_t priceOfLength(unsigned bits) {
  constexpr std::size_t wide = limits::geometry::priceOfWideNumber;
  return bits <= 62 ? 1 : bits <= 126 ? wide : wide + (wide * wide);
}

/// Beside the constant, where the limits of types stand.
bool hasWideEntry(const Row& row) {
  return std::any_of(row.begin() + 1, row.end(), [](const Rational& entry) { return !entry.toLong(); });
}

} // namespace

Rational RowArithmetic::dot(const Row& a, const Row& b) {
  long small = 0;
  Rational sum;
  std::size_t steps = a.size();
  for (std::size_t column = 0; column < a.size(); ++column) {
    if (a[column].isZero() || addsInWord(small, a[column], b[column].toLong())) continue;
    sum += a[column] * b[column];
    steps += surchargeOn(sum);
  }
  charge(steps);
  return sum.isZero() ? Rational(small) : sum + small;
}

void RowArithmetic::combine(Row& row, Rational weight, const Row& other, Rational otherWeight) {
  if (const Rational shared = Rational::gcd(weight, otherWeight); shared != 1) {
    weight = weight / shared;
    otherWeight = otherWeight / shared;
  }
  const std::optional<long> small = weight.toLong();
  const std::optional<long> otherSmall = otherWeight.toLong();
  std::size_t steps = row.size();
  if ((!small || !otherSmall) && (hasWideEntry(row) || hasWideEntry(other))) {
    for (const unsigned bits : combineLongRows(row, weight, other, otherWeight)) steps += priceOfLength(bits);
    return charge(steps);
  }
  Rational content;
  for (std::size_t column = 0; column < row.size(); ++column) {
    Rational& entry = row[column];
    if (entry.isZero() && other[column].isZero()) continue;
    if (long sum = 0; addsInWord(sum, entry, small) && addsInWord(sum, other[column], otherSmall))
      entry = sum;
    else
      entry = (entry * weight) + (other[column] * otherWeight);
    if (entry.isZero()) continue;
    steps += entry.toLong() ? 1 : limits::geometry::priceOfWideNumber + surchargeOn(entry);
    if (content != 1) content = Rational::gcd(entry, content);
  }
  if (content > 1)
    for (Rational& entry : row)
      if (!entry.isZero()) entry = entry / content;
  charge(steps);
}

void negate(Row& row) {
  for (Rational& entry : row) entry = -entry;
}

Space::Space(std::vector<Monomial> dimensions) : dimensions_(std::move(dimensions)) {
  std::ranges::sort(dimensions_);
  dimensions_.erase(std::unique(dimensions_.begin(), dimensions_.end()), dimensions_.end());
}

Space Space::of(const Cube& cube, const SymbolSet& symbols) {
  std::vector<Monomial> dimensions(symbols.begin(), symbols.end());
  for (const Constraint& constraint : cube)
    for (const Summand& summand : constraint.term().summands())
      if (std::ranges::find(dimensions, summand.monomial) == dimensions.end())
        dimensions.push_back(summand.monomial);
  return Space(std::move(dimensions));
}

Row Space::rowOf(const Term& term) const {
  const Rational content = term.content();
  const Term whole =
      content == 1 && term.constant().isInteger() ? term : term / Rational::gcd(content, term.constant());
  Row row(width());
  row.front() = whole.constant();
  for (const auto& [monomial, coefficient] : whole.summands())
    row.at(1 + (std::ranges::lower_bound(dimensions_, monomial) - dimensions_.begin())) = coefficient;
  return row;
}

Term Space::termOf(const Row& row) const {
  Term::Parts summands;
  for (std::size_t column = 1; column < row.size(); ++column)
    if (!row[column].isZero()) summands.push_back({dimensions_[column - 1], row[column]});
  return Term::sumOf(std::move(summands), row.front());
}

} // namespace tickbound::polyhedra
