#pragma once

#include <array>
#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace tickbound::inline arith {

enum class BitwiseOp : std::uint8_t { And, Or, Xor };

/// An exact rational of any size. The limits of 64-bit types are in most formulas, so numerators of up to 126
/// bits are held inline. FLINT takes the rest.
class Rational {
public:
  Rational() = default;
  template <std::integral Integer>
  Rational(Integer value) : numerator_(value) {} // NOLINT(google-explicit-constructor)
  Rational(long numerator, long denominator);
  /// Reads "-12" or "3/4".
  static std::optional<Rational> parse(std::string_view text);

  Rational(const Rational& other) : numerator_(other.numerator_), denominator_(other.denominator_) {
    if (isLarge()) share();
  }
  Rational(Rational&& other) noexcept
      : numerator_(other.numerator_), denominator_(std::exchange(other.denominator_, 1)) {}
  Rational& operator=(const Rational& other) { return *this = Rational(other); }
  Rational& operator=(Rational&& other) noexcept {
    const Wide mine = numerator_;
    numerator_ = other.numerator_;
    other.numerator_ = mine;
    std::swap(denominator_, other.denominator_);
    return *this;
  }
  ~Rational() {
    if (isLarge()) release();
  }

  [[nodiscard]] bool isZero() const { return numerator_ == 0; }
  [[nodiscard]] bool isInteger() const { return denominator_ == 1 || (isLarge() && isLargeInteger()); }
  [[nodiscard]] int sign() const {
    return isLarge() ? largeSign() : static_cast<int>(numerator_ > 0) - static_cast<int>(numerator_ < 0);
  }
  [[nodiscard]] Rational numerator() const;
  [[nodiscard]] Rational denominator() const;
  [[nodiscard]] Rational floor() const { return denominator_ == 1 ? *this : roundedDown(); }
  [[nodiscard]] Rational ceil() const { return -(-*this).floor(); }
  [[nodiscard]] Rational abs() const { return sign() < 0 ? -*this : *this; }
  [[nodiscard]] Rational pow(unsigned exponent) const;
  /// The root, rounded down, of a number that is not negative.
  [[nodiscard]] Rational floorRoot(unsigned index) const;
  /// Whether FLINT holds it, which makes arithmetic much slower.
  [[nodiscard]] bool isLarge() const { return denominator_ == 0; }
  /// The value, if it is an integer of at most 62 bits.
  [[nodiscard]] std::optional<long> toLong() const {
    return denominator_ == 1 && fits(numerator_, 62) ? std::optional(static_cast<long>(numerator_))
                                                     : std::nullopt;
  }
  /// An integer of two's complement, the high word first.
  using Words = std::array<long, 2>;
  /// Nothing for a fraction, or if it is not held inline.
  [[nodiscard]] std::optional<Words> toWords() const {
    if (denominator_ != 1) return std::nullopt;
    return Words{static_cast<long>(numerator_ >> 64), static_cast<long>(numerator_)};
  }
  /// Nothing unless `toWords` could have given them.
  static std::optional<Rational> ofWords(const Words& words) {
    const auto value =
        static_cast<Wide>((static_cast<__uint128_t>(words[0]) << 64U) | static_cast<std::uint64_t>(words[1]));
    return fits(value, inlineBits) ? std::optional(Rational(Reduced{}, value, 1)) : std::nullopt;
  }
  [[nodiscard]] double toDouble() const;
  [[nodiscard]] std::string toString() const;
  [[nodiscard]] std::size_t hash() const {
    if (isLarge()) return largeHash();
    const auto high = static_cast<std::size_t>(numerator_ >> 64);
    return ((static_cast<std::size_t>(numerator_) + (high * 8191U)) * 1000003U) + denominator_;
  }

  /// The largest rational of which both are integer multiples.
  static Rational gcd(const Rational& a, const Rational& b);
  /// Of two integers, in two's complement.
  static Rational bitwise(BitwiseOp op, const Rational& a, const Rational& b);
  /// The bits of an integer's absolute value.
  [[nodiscard]] unsigned bitLength() const;

  friend Rational operator+(const Rational& a, const Rational& b) {
    if (a.denominator_ == 1 && b.denominator_ == 1)
      if (const Wide sum = a.numerator_ + b.numerator_; fits(sum, inlineBits)) return {Reduced{}, sum, 1};
    return add(a, b);
  }
  friend Rational operator*(const Rational& a, const Rational& b) {
    return a.isWord() && b.isWord()
               ? Rational(Reduced{}, Wide{static_cast<long>(a.numerator_)} * static_cast<long>(b.numerator_),
                          1)
               : multiply(a, b);
  }
  /// this + a * b
  [[nodiscard]] Rational plusProduct(const Rational& a, const Rational& b) const {
    if (denominator_ == 1 && a.isWord() && b.isWord())
      if (const Wide sum =
              numerator_ + (Wide{static_cast<long>(a.numerator_)} * static_cast<long>(b.numerator_));
          fits(sum, inlineBits))
        return {Reduced{}, sum, 1};
    return addProduct(*this, a, b);
  }
  Rational operator-() const {
    return isLarge() ? multiply(*this, -1) : Rational(Reduced{}, -numerator_, denominator_);
  }
  friend Rational operator-(const Rational& a, const Rational& b) { return a + -b; }
  /// Throws std::domain_error on division by zero.
  friend Rational operator/(const Rational& a, const Rational& b);
  Rational& operator+=(const Rational& other) { return *this = *this + other; }
  Rational& operator-=(const Rational& other) { return *this = *this - other; }
  Rational& operator*=(const Rational& other) { return *this = *this * other; }

  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
    return a.denominator_ == b.denominator_ && !a.isLarge() ? a.numerator_ <=> b.numerator_
                                                            : compare(a, b) <=> 0;
  }
  friend bool operator==(const Rational& a, const Rational& b) {
    return a.denominator_ == b.denominator_ &&
           (a.isLarge() ? compare(a, b) == 0 : a.numerator_ == b.numerator_);
  }

private:
  friend class Fmpq;
  using Wide = __int128_t;
  struct Reduced {};
  /// The sum of two such numerators does not overflow.
  static constexpr int inlineBits = 126;

  Rational(Reduced /*unused*/, Wide numerator, long denominator)
      : numerator_(numerator), denominator_(denominator) {}
  static bool fits(Wide value, int bits) {
    const __uint128_t limit = (__uint128_t{1} << bits) - 1;
    return static_cast<__uint128_t>(value) + limit <= 2 * limit;
  }
  [[nodiscard]] bool isWord() const { return denominator_ == 1 && fits(numerator_, 63); }
  [[nodiscard]] bool isLargeInteger() const;
  [[nodiscard]] int largeSign() const;
  [[nodiscard]] std::size_t largeHash() const;
  [[nodiscard]] Rational roundedDown() const;
  void share();
  void release();
  static Rational add(const Rational& a, const Rational& b);
  static Rational multiply(const Rational& a, const Rational& b);
  static Rational addProduct(const Rational& sum, const Rational& a, const Rational& b);
  static int compare(const Rational& a, const Rational& b);

  /// In lowest terms. Only a value that does not fit has the denominator 0, and here the address of its
  /// digits.
  [[gnu::packed, gnu::aligned(8)]] Wide numerator_ = 0;
  long denominator_ = 1;
};

/// "FLINT 2.9.0, Arb 2.23.0"
std::string arithmeticLibraries();

/// With both its ends.
struct Range {
  Rational low, high;
};

} // namespace tickbound::inline arith
