#pragma once

#include <compare>
#include <concepts>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace tickbound {

/// An exact rational of any size. It has the layout of FLINT's fmpq, which keeps small numbers
/// inline; the common case of small integers is handled here without a call.
class Rational {
public:
  Rational() = default;
  template <std::integral Integer>
  Rational(Integer value) { // NOLINT(google-explicit-constructor): integers are rationals
    if constexpr (std::signed_integral<Integer>) {
      if (isInline(value))
        numerator_ = value;
      else
        setLarge(static_cast<long>(value));
    } else {
      setLarge(static_cast<unsigned long>(value));
    }
  }
  Rational(long numerator, long denominator);
  /// Reads "-12" or "3/4".
  static std::optional<Rational> parse(std::string_view text);

  Rational(const Rational& other) : numerator_(other.numerator_), denominator_(other.denominator_) {
    if (ownsMemory()) duplicate(other);
  }
  Rational(Rational&& other) noexcept
      : numerator_(std::exchange(other.numerator_, 0)), denominator_(std::exchange(other.denominator_, 1)) {}
  Rational& operator=(const Rational& other) { return *this = Rational(other); }
  Rational& operator=(Rational&& other) noexcept {
    std::swap(numerator_, other.numerator_);
    std::swap(denominator_, other.denominator_);
    return *this;
  }
  ~Rational() {
    if (ownsMemory()) release();
  }

  [[nodiscard]] bool isZero() const { return numerator_ == 0; }
  [[nodiscard]] bool isInteger() const { return denominator_ == 1; }
  [[nodiscard]] int sign() const;
  [[nodiscard]] Rational numerator() const;
  [[nodiscard]] Rational denominator() const;
  [[nodiscard]] Rational floor() const;
  [[nodiscard]] Rational ceil() const { return -(-*this).floor(); }
  [[nodiscard]] Rational abs() const { return sign() < 0 ? -*this : *this; }
  [[nodiscard]] Rational pow(unsigned exponent) const;
  /// The root, rounded down, of a number that is not negative.
  [[nodiscard]] Rational floorRoot(unsigned index) const;
  /// The value, if it is an integer of at most 62 bits.
  [[nodiscard]] std::optional<long> toLong() const {
    return isSmallInteger() ? std::optional(numerator_) : std::nullopt;
  }
  [[nodiscard]] double toDouble() const;
  [[nodiscard]] std::string toString() const;
  [[nodiscard]] std::size_t hash() const;

  /// The largest rational of which both are integer multiples.
  static Rational gcd(const Rational& a, const Rational& b);

  friend Rational operator+(const Rational& a, const Rational& b) {
    return a.isSmallInteger() && b.isSmallInteger() ? Rational(a.numerator_ + b.numerator_) : add(a, b);
  }
  friend Rational operator*(const Rational& a, const Rational& b) {
    long product = 0;
    const bool small = a.isSmallInteger() && b.isSmallInteger() &&
                       !__builtin_mul_overflow(a.numerator_, b.numerator_, &product);
    return small ? Rational(product) : multiply(a, b);
  }
  Rational operator-() const { return *this * Rational(-1); }
  friend Rational operator-(const Rational& a, const Rational& b) { return a + -b; }
  /// Throws std::domain_error on division by zero.
  friend Rational operator/(const Rational& a, const Rational& b);
  Rational& operator+=(const Rational& other) { return *this = *this + other; }
  Rational& operator-=(const Rational& other) { return *this = *this - other; }
  Rational& operator*=(const Rational& other) { return *this = *this * other; }

  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
    return a.isSmallInteger() && b.isSmallInteger() ? a.numerator_ <=> b.numerator_ : compare(a, b) <=> 0;
  }
  friend bool operator==(const Rational& a, const Rational& b) { return (a <=> b) == 0; }

private:
  static constexpr long inlineLimit = (1L << 62) - 1;
  static bool isInline(long word) { return -inlineLimit <= word && word <= inlineLimit; }
  [[nodiscard]] bool isSmallInteger() const { return denominator_ == 1 && numerator_ <= inlineLimit; }
  [[nodiscard]] bool ownsMemory() const { return numerator_ > inlineLimit || denominator_ > inlineLimit; }
  void setLarge(long value);
  void setLarge(unsigned long value);
  void duplicate(const Rational& other);
  void release();
  static Rational add(const Rational& a, const Rational& b);
  static Rational multiply(const Rational& a, const Rational& b);
  static int compare(const Rational& a, const Rational& b);

  long numerator_ = 0;
  long denominator_ = 1;
};

} // namespace tickbound
