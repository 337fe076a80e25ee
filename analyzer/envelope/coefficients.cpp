#include "analyzer/envelope/coefficients.h"
#include "analyzer/envelope/cells.h"
#include "analyzer/polyhedra/linear_program.h"
#include "analyzer/polyhedra/positivity.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::envelope {
namespace {

/// Simplicity only breaks ties: it weighs this much less than the value at one sample.
constexpr long tieBreak = 1L << 10;

/// The linear program for the coefficients. Its rows are necessary or sufficient conditions met on the way;
/// only the search of all cells proves the result.
class Fitter {
public:
  Fitter(const std::vector<Piece>& pieces, const Basis& basis, Signs signs) : pieces_(pieces), basis_(basis) {
    for (const Basis::Element& element : basis.elements) {
      if (element.isCorrection || signs != Signs::Negative) addUnknown(element.monomial, element.complexity);
      if (element.isCorrection || signs != Signs::Positive) addUnknown(-element.monomial, element.complexity);
    }
    addUnknown(1, 1);
    addUnknown(-1, 1);
    for (const Term& argument : basis.arguments) argument.collectSymbols(symbols_);
    for (const Piece& piece : pieces) piece.value.value_or(0).collectSymbols(symbols_);
  }

  std::optional<Term> fit(const std::vector<Sample>& samples) {
    polyhedra::LinearProgram program(columns_.size());
    for (Symbol unknown = 0; unknown < columns_.size(); ++unknown)
      program.requireNonNegative(Term::of(unknown));
    Term excess;
    for (const Sample& sample : samples) excess += (rowAt(sample.point) - sample.value) * sample.weight;
    const Term objective = (excess * Rational(tieBreak)) + complexity_;
    for (const Piece& piece : pieces_)
      for (const polyhedra::Generator& generator : polyhedra::generatorsOf(piece.region, symbols_))
        if (generator.isVertex || basis_.degree == 1)
          require(program, rowFor(generator, piece.value.value_or(0)));

    CellSearch search(limits::fit::mostCells);
    for (int round = 0; round < limits::fit::mostRounds; ++round) {
      auto solution = minimize(program, objective);
      if (!solution && round == 0) {
        // This row keeps the objective from falling for ever, but its large numbers slow all pivots down.
        program.requireNonNegative(excess);
        solution = minimize(program, objective);
      }
      if (!solution) return std::nullopt;
      Term bound;
      for (std::size_t index = 0; index < columns_.size(); ++index)
        bound = bound.plusMultiple(columns_[index], (*solution)[index]);
      bool isProved = true;
      for (const Piece& piece : pieces_) {
        const Term value = piece.value.value_or(0);
        const auto doubt =
            search.findDoubt(bound - value, piece.region,
                             basis_.degree > 1 ? basis_.arguments : std::vector<Term>{}, symbols_);
        if (!doubt) continue;
        isProved = false;
        for (const Term& row : brokenRows(*doubt, value, *solution)) require(program, row);
      }
      if (isProved) return bound;
    }
    return std::nullopt;
  }

private:
  void addUnknown(Term column, int complexity) {
    complexity_ += Term::of(static_cast<Symbol>(columns_.size())) * complexity;
    columns_.push_back(std::move(column));
  }

  void require(polyhedra::LinearProgram& program, const Term& row) {
    if (row.isZero() || !rows_.insert(row / Rational::gcd(row.content(), row.constant())).second) return;
    if (rows_.size() <= limits::fit::mostRowsAtOnce)
      program.requireNonNegative(row);
    else
      waiting_.push_back(row);
  }

  std::optional<std::vector<Rational>> minimize(polyhedra::LinearProgram& program, const Term& objective) {
    for (;;) {
      auto solution = program.minimize(objective);
      if (!solution || waiting_.empty()) return solution;
      // Over a common denominator, the sums need no greatest common divisors.
      Rational unit = 1;
      for (const Rational& value : *solution) unit = Rational::gcd(unit, value);
      std::vector<Rational> scaled = *solution;
      for (Rational& value : scaled) value = value / unit;
      Rational leastSlack;
      auto worst = waiting_.end();
      for (auto row = waiting_.begin(); row != waiting_.end(); ++row) {
        Rational slack = row->withConstant(row->constant() / unit).evaluate([&](Symbol unknown) {
          return scaled[unknown];
        });
        if (slack >= leastSlack) continue;
        leastSlack = std::move(slack);
        worst = row;
      }
      if (worst == waiting_.end()) return solution;
      program.requireNonNegative(*worst);
      waiting_.erase(worst);
    }
  }

  [[nodiscard]] Term rowOf(const std::function<Rational(const Term&)>& measure) const {
    std::vector<Summand> row;
    row.reserve(columns_.size());
    for (Symbol unknown = 0; unknown < columns_.size(); ++unknown)
      row.push_back({Monomial(unknown), measure(columns_[unknown])});
    return Term::sumOf(std::move(row));
  }

  [[nodiscard]] Term rowAt(const Term& point) const {
    return rowOf([&](const Term& column) { return valueAt(column, point); });
  }

  /// For a ray, the degree must be 1.
  [[nodiscard]] Term rowFor(const polyhedra::Generator& generator, const Term& value) const {
    if (generator.isVertex) return rowAt(generator.coordinates) - valueAt(value, generator.coordinates);
    return rowOf([&](const Term& column) {
             if (column.isConstant()) return Rational();
             const auto& [monomial, coefficient] = column.summands().front();
             return coefficient * std::max(Rational(), generator.apply(monomial.argument()));
           }) -
           generator.apply(value);
  }

  [[nodiscard]] std::vector<Term> brokenRows(const std::vector<polyhedra::Generator>& cell, const Term& value,
                                             const std::vector<Rational>& solution) const {
    std::vector<Term> rows;
    if (basis_.degree == 1) {
      for (const polyhedra::Generator& generator : cell) rows.push_back(rowFor(generator, value));
    } else {
      polyhedra::WeightedForm form(cell, basis_.degree);
      std::map<Monomial, Term> byWeights;
      for (Symbol unknown = 0; unknown <= columns_.size(); ++unknown) {
        const bool isValue = unknown == columns_.size();
        const Term weighted = form.of(isValue ? -value : resolvedOn(columns_[unknown], cell));
        for (const auto& [weights, coefficient] : weighted.summands())
          byWeights[weights] += isValue ? Term(coefficient) : Term(Monomial(unknown), coefficient);
      }
      for (auto& entry : byWeights) rows.push_back(std::move(entry.second));
    }
    std::erase_if(rows, [&](const Term& row) {
      return row.evaluate([&](Symbol unknown) { return solution[unknown]; }) >= 0;
    });
    rows.resize(std::min(rows.size(), limits::fit::mostRowsPerCell));
    return rows;
  }

  const std::vector<Piece>& pieces_;
  const Basis& basis_;
  /// What each unknown, which is not negative, multiplies.
  std::vector<Term> columns_;
  Term complexity_;
  SymbolSet symbols_;
  std::set<Term> rows_;
  std::vector<Term> waiting_;
};

} // namespace

std::optional<Term> leastCombination(const std::vector<Piece>& pieces, const Basis& basis, Signs signs,
                                     const std::vector<Sample>& samples) {
  try {
    return Fitter(pieces, basis, signs).fit(samples);
  } catch (const polyhedra::TooExpensive&) {
    return std::nullopt;
  }
}

} // namespace tickbound::envelope
