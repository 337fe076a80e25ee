#include "analyzer/polyhedra/row.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::polyhedra {

namespace {

/// Adds a product to the sum if all three fit a machine word, as nearly all do.
bool addsInWord(long& sum, const Rational& a, const Rational& b) {
  const std::optional<long> left = a.toLong();
  const std::optional<long> right = b.toLong();
  long next = 0;
  if (!left || !right || __builtin_mul_overflow(*left, *right, &next) ||
      __builtin_add_overflow(next, sum, &next))
    return false;
  sum = next;
  return true;
}

} // namespace

Rational RowArithmetic::dot(const Row& a, const Row& b) {
  long small = 0;
  Rational sum;
  for (std::size_t column = 0; column < a.size(); ++column)
    if (!a[column].isZero() && !addsInWord(small, a[column], b[column])) sum += a[column] * b[column];
  sum += small;
  charge(a.size());
  return sum;
}

void RowArithmetic::combine(Row& row, Rational weight, const Row& other, Rational otherWeight) {
  if (const Rational shared = Rational::gcd(weight, otherWeight); shared != 1) {
    weight = weight / shared;
    otherWeight = otherWeight / shared;
  }
  Rational content;
  std::size_t steps = row.size();
  for (std::size_t column = 0; column < row.size(); ++column) {
    Rational& entry = row[column];
    if (entry.isZero() && other[column].isZero()) continue;
    if (long sum = 0; addsInWord(sum, entry, weight) && addsInWord(sum, other[column], otherWeight))
      entry = sum;
    else
      entry = (entry * weight) + (other[column] * otherWeight);
    if (entry.isZero()) continue;
    steps += entry.toLong() ? 1 : limits::geometry::priceOfWideNumber;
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
  std::vector<Summand> summands;
  summands.reserve(dimensions_.size());
  for (std::size_t column = 1; column < row.size(); ++column)
    if (!row[column].isZero()) summands.push_back({dimensions_[column - 1], row[column]});
  return Term::sumOf(std::move(summands), row.front());
}

} // namespace tickbound::polyhedra
