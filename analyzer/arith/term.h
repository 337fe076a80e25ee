#pragma once

#include "analyzer/arith/curve.h"

#include <cstdint>
#include <functional>
#include <memory>
#include <set>
#include <vector>

namespace tickbound {

/// Names an integer. A program variable's symbol is its index in the program.
using Symbol = std::uint32_t;
using SymbolSet = std::set<Symbol>;
using SymbolFilter = std::function<bool(Symbol)>;
using SymbolNames = std::function<std::string(Symbol)>;

class Term;

/// What a coefficient multiplies. Every monomial is integer-valued, and linear reasoning treats each
/// as one dimension.
class Monomial {
public:
  enum class Kind : std::uint8_t {
    Plain,        ///< a symbol
    PositivePart, ///< max(0, argument)
    Floor,        ///< the argument, rounded down
    Curved,       ///< a curve's value at the argument
    Product       ///< two or more factors of the other kinds
  };

  explicit Monomial(Symbol symbol) : symbol_(symbol) {}

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool isSymbol() const { return kind_ == Kind::Plain; }
  [[nodiscard]] Symbol symbol() const { return symbol_; }
  [[nodiscard]] const Term& argument() const;
  [[nodiscard]] const Curve& curve() const;
  /// Whether it or one of its factors is a curve's value.
  [[nodiscard]] bool hasCurve() const;
  /// In order, with repeats; the monomial alone unless it is a product.
  [[nodiscard]] std::vector<Monomial> factors() const;
  /// A curve's value counts as 1.
  [[nodiscard]] unsigned degree() const;
  [[nodiscard]] std::size_t hash() const;
  [[nodiscard]] bool mentions(const SymbolFilter& filter) const;
  /// Judged by its form alone.
  [[nodiscard]] bool isNonNegative() const;

  friend Monomial operator*(const Monomial& a, const Monomial& b);
  friend std::strong_ordering operator<=>(const Monomial& a, const Monomial& b) {
    return a.isSymbol() && b.isSymbol() ? a.symbol_ <=> b.symbol_ : compare(a, b);
  }
  friend bool operator==(const Monomial& a, const Monomial& b) { return (a <=> b) == 0; }

private:
  friend class Term;
  struct Compound;
  Monomial(Kind kind, Term argument, Curve curve = {});
  explicit Monomial(std::vector<Monomial> factors);
  static std::strong_ordering compare(const Monomial& a, const Monomial& b);

  Symbol symbol_ = 0;
  Kind kind_ = Kind::Plain;
  std::shared_ptr<const Compound> compound_;
};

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
  static Term of(Symbol symbol) { return Term(Monomial(symbol)); }
  /// max(0, argument)
  static Term positivePart(const Term& argument);
  static Term floor(const Term& argument);
  static Term curved(const Curve& curve, const Term& argument);

  /// Sorted by monomial; no coefficient is zero.
  [[nodiscard]] const std::vector<Summand>& summands() const { return summands_; }
  [[nodiscard]] const Rational& constant() const { return constant_; }
  [[nodiscard]] Rational coefficient(const Monomial& monomial) const;
  [[nodiscard]] bool isConstant() const { return summands_.empty(); }
  [[nodiscard]] bool isZero() const { return isConstant() && constant_.isZero(); }
  /// Whether every monomial is a plain symbol.
  [[nodiscard]] bool isAffine() const { return summands_.empty() || summands_.back().monomial.isSymbol(); }
  [[nodiscard]] bool hasCurve() const;
  /// Judged by its form alone.
  [[nodiscard]] bool isNonNegative() const;
  [[nodiscard]] unsigned degree() const;
  /// The positive number that leaves coprime integer coefficients when divided out; the constant is ignored.
  [[nodiscard]] Rational content() const;
  [[nodiscard]] Term withoutConstant() const { return *this - constant_; }
  [[nodiscard]] std::size_t hash() const;

  [[nodiscard]] bool mentions(const SymbolFilter& filter) const;
  [[nodiscard]] bool mentions(Symbol symbol) const;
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
  friend Term operator+(const Term& a, const Term& b) { return a.plusMultiple(b, 1); }
  friend Term operator-(const Term& a, const Term& b) { return a.plusMultiple(b, -1); }
  Term operator-() const { return scaled(-1); }
  friend Term operator*(const Term& a, const Term& b);
  friend Term operator/(const Term& a, const Rational& b) { return a.scaled(Rational(1) / b); }
  Term& operator+=(const Term& other) { return *this = *this + other; }
  Term& operator-=(const Term& other) { return *this = *this - other; }
  friend std::strong_ordering operator<=>(const Term&, const Term&) = default;

private:
  [[nodiscard]] Term scaled(const Rational& factor) const;
  static Term fromUnsorted(std::vector<Summand> summands, Rational constant);

  std::vector<Summand> summands_;
  Rational constant_;
};

/// Lets monomials and terms be keys of unordered containers.
struct StructuralHash {
  std::size_t operator()(const auto& value) const { return value.hash(); }
};

} // namespace tickbound
