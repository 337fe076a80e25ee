#pragma once

#include "analyzer/arith/curve.h"
#include "analyzer/support/flat_containers.h"

#include <cstdint>
#include <functional>
#include <set>
#include <vector>

namespace tickbound::inline arith {

/// Names an integer. A program variable's symbol is its index in the program.
using Symbol = std::uint32_t;
using SymbolSet = FlatSet<Symbol, SmallVector<Symbol, 6>>;
using SymbolFilter = std::function<bool(Symbol)>;
using SymbolNames = std::function<std::string(Symbol)>;

class Term;

inline std::size_t mixHashes(std::size_t seed, std::size_t value) {
  const std::size_t product = (seed ^ value) * 0x9e3779b97f4a7c15UL;
  return (product ^ (product >> 29U)) + 1;
}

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

  explicit Monomial(Symbol symbol) : word_((std::uintptr_t{symbol} << 1U) | 1U) {}
  Monomial(const Monomial& other) : word_(other.word_) {
    if (!isSymbol()) ++outline().owners;
  }
  Monomial(Monomial&& other) noexcept : word_(std::exchange(other.word_, 1)) {}
  Monomial& operator=(const Monomial& other) { return *this = Monomial(other); }
  Monomial& operator=(Monomial&& other) noexcept {
    std::swap(word_, other.word_);
    return *this;
  }
  ~Monomial() {
    if (!isSymbol() && --outline().owners == 0) release();
  }

  [[nodiscard]] Kind kind() const { return isSymbol() ? Kind::Plain : outline().kind; }
  [[nodiscard]] bool isSymbol() const { return (word_ & 1U) != 0; }
  [[nodiscard]] Symbol symbol() const { return isSymbol() ? static_cast<Symbol>(word_ >> 1U) : 0; }
  [[nodiscard]] const Term& argument() const;
  [[nodiscard]] const Curve& curve() const;
  /// Whether it or one of its factors is a curve's value.
  [[nodiscard]] bool hasCurve() const;
  /// In order, with repeats; the monomial alone unless it is a product.
  [[nodiscard]] std::vector<Monomial> factors() const;
  /// A curve's value counts as 1.
  [[nodiscard]] unsigned degree() const { return isSymbol() ? 1 : outline().degree; }
  [[nodiscard]] std::size_t hash() const { return isSymbol() ? mixHashes(7, symbol()) : outline().hash; }
  [[nodiscard]] bool mentions(const SymbolFilter& filter) const;
  /// Judged by its form alone.
  [[nodiscard]] bool isNonNegative() const;
  [[nodiscard]] std::string toString(const SymbolNames& names) const;

  friend Monomial operator*(const Monomial& a, const Monomial& b);
  friend std::strong_ordering operator<=>(const Monomial& a, const Monomial& b) {
    if (a.isSymbol()) return b.isSymbol() ? a.word_ <=> b.word_ : std::strong_ordering::less;
    return b.isSymbol() ? std::strong_ordering::greater : compare(a, b);
  }
  friend bool operator==(const Monomial& a, const Monomial& b) {
    return a.word_ == b.word_ ||
           (!a.isSymbol() && !b.isSymbol() && a.outline().hash == b.outline().hash && compare(a, b) == 0);
  }

private:
  friend class Term;
  struct Outline {
    std::size_t hash;
    unsigned degree;
    Kind kind;
    std::size_t owners = 1;
  };
  struct Compound;

  Monomial(Kind kind, Term argument, Curve curve = {});
  explicit Monomial(std::vector<Monomial> factors);
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  [[nodiscard]] Outline& outline() const { return *reinterpret_cast<Outline*>(word_); }
  [[nodiscard]] const Compound& compound() const;
  void release();
  static std::strong_ordering compare(const Monomial& a, const Monomial& b);

  /// Twice a symbol plus 1, or the address of a compound. Terms are copied and compared all the time.
  std::uintptr_t word_;
};

} // namespace tickbound::inline arith
