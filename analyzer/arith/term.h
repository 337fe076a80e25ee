#pragma once

#include "analyzer/arith/monomial.h"
#include "analyzer/support/shared_array.h"

namespace tickbound::inline arith {

struct Summand {
  Monomial monomial;
  Rational coefficient;
  friend std::strong_ordering operator<=>(const Summand&, const Summand&) = default;
};

/// Gives a symbol's replacement, or nothing to keep it.
using Substitution = std::function<std::optional<Term>(Symbol)>;

/// A polynomial with rational coefficients over symbols, positive parts, floors and curves. Always in normal
/// form.
class Term {
public:
  Term() = default;
  Term(Rational constant) : constant_(std::move(constant)) {} // NOLINT(google-explicit-constructor)
  Term(int constant) : constant_(constant) {}                 // NOLINT(google-explicit-constructor)
  Term(Symbol) = delete;                                      // ambiguous to a reader: use Term::of
  explicit Term(Monomial monomial, Rational coefficient = 1);
  /// The summands may come in any order, repeat or be zero.
  static Term sumOf(std::vector<Summand> summands, Rational constant = {}) {
    return collected(summands, std::move(constant));
  }
  /// For the same on a hot path, with no allocation for the parts.
  using Parts = SmallVector<Summand, 12>;
  template <std::same_as<Parts> List>
  static Term sumOf(List&& summands, Rational constant = {}) {
    return collected({summands.data(), summands.size()}, std::move(constant));
  }
  static Term of(Symbol symbol);
  /// max(0, argument)
  static Term positivePart(const Term& argument);
  static Term floor(const Term& argument);
  static Term curved(const Curve& curve, const Term& argument);

  /// Sorted by monomial; no coefficient is zero.
  [[nodiscard]] std::span<const Summand> summands() const { return summands_.elements(); }
  [[nodiscard]] const Rational& constant() const { return constant_; }
  [[nodiscard]] Rational coefficient(const Monomial& monomial) const {
    const Summand* found = find(monomial);
    return found != nullptr ? found->coefficient : Rational();
  }
  [[nodiscard]] bool isConstant() const { return summands().empty(); }
  [[nodiscard]] bool isZero() const { return isConstant() && constant_.isZero(); }
  /// Whether every monomial is a plain symbol.
  [[nodiscard]] bool isAffine() const { return summands().empty() || summands().back().monomial.isSymbol(); }
  [[nodiscard]] bool hasCurve() const;
  /// Judged by its form alone.
  [[nodiscard]] bool isNonNegative() const;
  [[nodiscard]] unsigned degree() const;
  /// The positive number that leaves coprime integer coefficients when divided out; the constant is ignored.
  [[nodiscard]] Rational content() const;
  [[nodiscard]] Term withoutConstant() const { return withConstant({}); }
  [[nodiscard]] Term withConstant(Rational constant) const { return {summands_, std::move(constant)}; }
  [[nodiscard]] std::size_t hash() const;

  template <std::predicate<Symbol> Filter>
  [[nodiscard]] bool mentions(const Filter& filter) const {
    for (const auto& [monomial, coefficient] : summands())
      if (monomial.isSymbol() ? filter(monomial.symbol()) : monomial.mentions(std::cref(filter))) return true;
    return false;
  }
  [[nodiscard]] bool mentions(Symbol symbol) const {
    return mentions([symbol](Symbol other) { return other == symbol; });
  }
  void collectSymbols(SymbolSet& into) const;
  [[nodiscard]] SymbolSet symbols() const;

  /// Replaces all symbols at once. Replacements must be integer-valued.
  [[nodiscard]] Term substitute(const Substitution& substitution) const;
  [[nodiscard]] Term substitute(Symbol symbol, const Term& replacement) const;
  /// Replaces each top-level monomial.
  [[nodiscard]] Term mapMonomials(const std::function<Term(const Monomial&)>& image) const;
  /// Replaces each factor of each top-level monomial.
  [[nodiscard]] Term mapFactors(const std::function<Term(const Monomial&)>& image) const;
  /// Exact, but for the huge values of `Curve::roughlyAt`.
  [[nodiscard]] Rational evaluate(const std::function<Rational(Symbol)>& valueOf) const;
  /// For diagnostics and tests; reports have their own printer.
  [[nodiscard]] std::string toString(const SymbolNames& names = {}) const;

  /// this + factor * other
  [[nodiscard]] Term plusMultiple(const Term& other, const Rational& factor) const;
  /// Has the larger of the two coefficients for each monomial, and the larger constant.
  [[nodiscard]] Term coefficientwiseMaximum(const Term& other) const;
  friend Term operator+(const Term& a, const Term& b) { return a.plusMultiple(b, 1); }
  friend Term operator-(const Term& a, const Term& b) { return a.plusMultiple(b, -1); }
  Term operator-() const { return scaled(-1); }
  friend Term operator*(const Term& a, const Term& b);
  friend Term operator/(const Term& a, const Rational& b) { return a.scaled(Rational(1) / b); }
  Term& operator+=(const Term& other) { return *this = *this + other; }
  Term& operator-=(const Term& other) { return *this = *this - other; }
  friend std::strong_ordering operator<=>(const Term& a, const Term& b);
  friend bool operator==(const Term& a, const Term& b) {
    return a.constant_ == b.constant_ && a.isParallelTo(b);
  }
  /// Whether the two differ by a constant at most.
  [[nodiscard]] bool isParallelTo(const Term& other) const;
  /// Whether their sum is constant.
  [[nodiscard]] bool isOppositeTo(const Term& other) const;

private:
  using Summands = SharedArray<Summand>;
  Term(Summands summands, Rational constant)
      : summands_(std::move(summands)), constant_(std::move(constant)) {}
  static Term collected(std::span<Summand> summands, Rational constant);
  [[nodiscard]] const Summand* find(const Monomial& monomial) const;
  [[nodiscard]] Term scaled(const Rational& factor) const;

  Summands summands_;
  Rational constant_;
};

/// Lets monomials and terms be keys of unordered containers.
struct StructuralHash {
  std::size_t operator()(const auto& value) const { return value.hash(); }
};

} // namespace tickbound::inline arith
