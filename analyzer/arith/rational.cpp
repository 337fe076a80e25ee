#include "analyzer/arith/rational.h"
#include "analyzer/arith/flint.h"

#include <algorithm>
#include <bit>
#include <limits>
#include <memory>
#include <numeric>
#include <stdexcept>

namespace tickbound::inline arith {
namespace {

using Wide = __int128_t;

bool isLong(Wide value) {
  return -std::numeric_limits<long>::max() <= value && value <= std::numeric_limits<long>::max();
}

// A division of 128 bits is a slow call.
Wide quotientOf(Wide value, long divisor) {
  if (divisor == 1) return value;
  return isLong(value) ? static_cast<long>(value) / divisor : value / divisor;
}

long remainderOf(Wide value, long divisor) {
  return isLong(value) ? static_cast<long>(value) % divisor : static_cast<long>(value % divisor);
}

long commonFactor(Wide value, long positive) {
  if (positive == 1 || value == 1 || value == -1) return 1;
  // Most denominators are powers of two, which need no division.
  if (std::has_single_bit(static_cast<unsigned long>(positive)))
    return 1L << std::countr_zero(static_cast<unsigned long>(value) | static_cast<unsigned long>(positive));
  return std::gcd(remainderOf(value, positive), positive);
}

Wide wideGcd(Wide a, Wide b) {
  while (b != 0 && !isLong(b)) a = std::exchange(b, a % b);
  if (b == 0) return a < 0 ? -a : a;
  return commonFactor(a, std::abs(static_cast<long>(b)));
}

/// The operands of a product that may be added to another.
bool multiplies(Wide a, Wide b, Wide& product) {
  constexpr Wide limit = Wide{1} << 126;
  return !__builtin_mul_overflow(a, b, &product) && -limit < product && product < limit;
}

Rational withFlint(void (*operation)(fmpq*, const fmpq*, const fmpq*), const Rational& a, const Rational& b) {
  Fmpq result;
  operation(*result, *Fmpq(a), *Fmpq(b));
  return Fmpq::toRational(*result);
}

std::optional<Rational> parseInteger(std::string_view text) {
  const std::string_view digits = text.starts_with('-') ? text.substr(1) : text;
  if (digits.empty() || !std::ranges::all_of(digits, [](char c) { return c >= '0' && c <= '9'; }))
    return std::nullopt;
  Fmpq result;
  fmpz_set_str(result.numerator(), std::string(text).c_str(), 10);
  return Fmpq::toRational(*result);
}

} // namespace

Rational::Rational(long numerator, long denominator)
    : Rational(Rational(numerator) / Rational(denominator)) {}

std::optional<Rational> Rational::parse(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) return parseInteger(text);
  const auto top = parseInteger(text.substr(0, slash));
  const auto bottom = parseInteger(text.substr(slash + 1));
  if (!top || !bottom || bottom->isZero()) return std::nullopt;
  return *top / *bottom;
}

void Rational::share() { ++Fmpq::sharedOf(*this)->owners; }

void Rational::release() {
  Fmpq::Shared* shared = Fmpq::sharedOf(*this);
  if (--shared->owners > 0) return;
  fmpq_clear(&shared->value);
  delete shared;
}

bool Rational::isLargeInteger() const { return fmpz_is_one(&Fmpq::sharedOf(*this)->value.den) != 0; }
int Rational::largeSign() const { return fmpq_sgn(&Fmpq::sharedOf(*this)->value); }

std::size_t Rational::largeHash() const {
  constexpr unsigned long prime = 2305843009213693951UL;
  const fmpq& value = Fmpq::sharedOf(*this)->value;
  return (fmpz_fdiv_ui(&value.num, prime) * 1000003U) + fmpz_fdiv_ui(&value.den, prime);
}

Rational Rational::numerator() const {
  return isLarge() ? Fmpq::toRational(&Fmpq::sharedOf(*this)->value.num) : Rational(Reduced{}, numerator_, 1);
}

Rational Rational::denominator() const {
  return isLarge() ? Fmpq::toRational(&Fmpq::sharedOf(*this)->value.den) : Rational(denominator_);
}

Rational Rational::roundedDown() const {
  if (!isLarge()) return {Reduced{}, quotientOf(numerator_, denominator_) - (numerator_ < 0 ? 1 : 0), 1};
  const fmpq& value = Fmpq::sharedOf(*this)->value;
  Fmpq result;
  fmpz_fdiv_q(result.numerator(), &value.num, &value.den);
  return Fmpq::toRational(*result);
}

Rational Rational::pow(unsigned exponent) const {
  // The limits of types are asked for all the time.
  if (*this == 2 && exponent < inlineBits) return {Reduced{}, Wide{1} << exponent, 1};
  Fmpq result;
  fmpq_pow_si(*result, *Fmpq(*this), exponent);
  return Fmpq::toRational(*result);
}

Rational Rational::floorRoot(unsigned index) const {
  Fmpq result;
  fmpz_root(result.numerator(), Fmpq(floor()).numerator(), index);
  return Fmpq::toRational(*result);
}

double Rational::toDouble() const { return fmpq_get_d(*Fmpq(*this)); }

std::string Rational::toString() const {
  if (const auto small = toLong()) return std::to_string(*small);
  return std::unique_ptr<char, void (*)(void*)>(fmpq_get_str(nullptr, 10, *Fmpq(*this)), flint_free).get();
}

Rational Rational::bitwise(BitwiseOp op, const Rational& a, const Rational& b) {
  Fmpq result;
  (op == BitwiseOp::And  ? fmpz_and
   : op == BitwiseOp::Or ? fmpz_or
                         : fmpz_xor)(result.numerator(), Fmpq(a).numerator(), Fmpq(b).numerator());
  return Fmpq::toRational(*result);
}

unsigned Rational::bitLength() const {
  if (const auto small = toLong()) return std::bit_width(static_cast<unsigned long>(std::abs(*small)));
  return static_cast<unsigned>(fmpz_bits(Fmpq(*this).numerator()));
}

Rational Rational::gcd(const Rational& a, const Rational& b) {
  if (a.denominator_ == 1 && b.denominator_ == 1) return {Reduced{}, wideGcd(a.numerator_, b.numerator_), 1};
  if (long denominator = 0;
      !a.isLarge() && !b.isLarge() &&
      !__builtin_mul_overflow(quotientOf(a.denominator_, commonFactor(a.denominator_, b.denominator_)),
                              b.denominator_, &denominator))
    return {Reduced{}, wideGcd(a.numerator_, b.numerator_), denominator};
  return withFlint(fmpq_gcd, a, b);
}

// As in Knuth's Seminumerical Algorithms, 4.5.1: only a factor of both denominators can cancel.
Rational Rational::add(const Rational& a, const Rational& b) {
  if (a.isZero() || b.isZero()) return a.isZero() ? b : a;
  if (!a.isLarge() && !b.isLarge()) {
    const long shared = a.denominator_ == 1 ? 1 : commonFactor(a.denominator_, b.denominator_);
    const Wide restOfA = quotientOf(a.denominator_, shared);
    Wide left = 0;
    Wide right = 0;
    if (multiplies(a.numerator_, quotientOf(b.denominator_, shared), left) &&
        multiplies(b.numerator_, restOfA, right)) {
      const long cancelled = commonFactor(left + right, shared);
      const Wide top = quotientOf(left + right, cancelled);
      const Wide bottom = restOfA * quotientOf(b.denominator_, cancelled);
      if (fits(top, inlineBits) && isLong(bottom)) return {Reduced{}, top, static_cast<long>(bottom)};
    }
  }
  return withFlint(fmpq_add, a, b);
}

Rational Rational::multiply(const Rational& a, const Rational& b) {
  if (a.isZero() || b.isZero()) return {};
  if (!a.isLarge() && !b.isLarge()) {
    const long first = commonFactor(a.numerator_, b.denominator_);
    const long second = commonFactor(b.numerator_, a.denominator_);
    const Wide bottom = quotientOf(a.denominator_, second) * quotientOf(b.denominator_, first);
    if (Wide top = 0;
        isLong(bottom) && multiplies(quotientOf(a.numerator_, first), quotientOf(b.numerator_, second), top))
      return {Reduced{}, top, static_cast<long>(bottom)};
  }
  return withFlint(fmpq_mul, a, b);
}

// Short fractions are reduced once, where a product and a sum would seek four common factors.
Rational Rational::addProduct(const Rational& sum, const Rational& a, const Rational& b) {
  constexpr long longestDenominator = 1L << 20;
  const auto isShort = [](const Rational& one) {
    return !one.isLarge() && one.denominator_ < longestDenominator && fits(one.numerator_, 40);
  };
  if (!isShort(sum) || !isShort(a) || !isShort(b)) return sum + (a * b);
  const long ofProduct = a.denominator_ * b.denominator_;
  const long bottom = ofProduct * sum.denominator_;
  const long scaled = static_cast<long>(a.numerator_) * sum.denominator_;
  const Wide top = (Wide{static_cast<long>(sum.numerator_)} * ofProduct) +
                   (Wide{scaled} * static_cast<long>(b.numerator_));
  const long cancelled = commonFactor(top, bottom);
  return {Reduced{}, quotientOf(top, cancelled), static_cast<long>(quotientOf(bottom, cancelled))};
}

Rational operator/(const Rational& a, const Rational& b) {
  if (b.isZero()) throw std::domain_error("division by zero");
  if (b == 1) return a;
  if (b == -1) return -a;
  if (a.denominator_ == 1 && b.denominator_ == 1 && isLong(b.numerator_))
    if (const auto divisor = static_cast<long>(b.numerator_); remainderOf(a.numerator_, divisor) == 0)
      return {Rational::Reduced{}, quotientOf(a.numerator_, divisor), 1};
  if (a.denominator_ == 1 && b.denominator_ == 1 && !isLong(b.numerator_) && a.numerator_ % b.numerator_ == 0)
    return {Rational::Reduced{}, a.numerator_ / b.numerator_, 1};
  if (b.isLarge() || !isLong(b.numerator_)) return withFlint(fmpq_div, a, b);
  const auto top = static_cast<long>(b.numerator_);
  return a * Rational(Rational::Reduced{}, top < 0 ? -b.denominator_ : b.denominator_, std::abs(top));
}

int Rational::compare(const Rational& a, const Rational& b) {
  Wide left = 0;
  Wide right = 0;
  if (a.isLarge() || b.isLarge() || !multiplies(a.numerator_, b.denominator_, left) ||
      !multiplies(b.numerator_, a.denominator_, right))
    return fmpq_cmp(*Fmpq(a), *Fmpq(b));
  return static_cast<int>(left > right) - static_cast<int>(left < right);
}

} // namespace tickbound::inline arith
