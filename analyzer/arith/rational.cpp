#include "analyzer/arith/rational.h"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <stdexcept>

#include <flint/fmpq.h>

namespace tickbound {
namespace {

static_assert(sizeof(Rational) == sizeof(fmpq) && COEFF_MAX == (1L << 62) - 1);

fmpq* raw(Rational& value) { return reinterpret_cast<fmpq*>(&value); }
const fmpq* raw(const Rational& value) { return reinterpret_cast<const fmpq*>(&value); }

std::optional<Rational> parseInteger(std::string_view text) {
  const std::string_view digits = text.starts_with('-') ? text.substr(1) : text;
  if (digits.empty() || !std::ranges::all_of(digits, [](char c) { return c >= '0' && c <= '9'; }))
    return std::nullopt;
  Rational result;
  fmpz_set_str(fmpq_numref(raw(result)), std::string(text).c_str(), 10);
  return result;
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

void Rational::setLarge(long value) { fmpz_set_si(&numerator_, value); }
void Rational::setLarge(unsigned long value) { fmpz_set_ui(&numerator_, value); }

void Rational::duplicate(const Rational& other) {
  fmpz_init_set(&numerator_, &other.numerator_);
  fmpz_init_set(&denominator_, &other.denominator_);
}

void Rational::release() {
  fmpz_clear(&numerator_);
  fmpz_clear(&denominator_);
}

int Rational::sign() const {
  if (numerator_ > inlineLimit) return fmpz_sgn(&numerator_);
  return static_cast<int>(numerator_ > 0) - static_cast<int>(numerator_ < 0);
}

Rational Rational::numerator() const {
  Rational result;
  fmpz_set(&result.numerator_, &numerator_);
  return result;
}

Rational Rational::denominator() const {
  Rational result;
  fmpz_set(&result.numerator_, &denominator_);
  return result;
}

Rational Rational::floor() const {
  if (isInteger()) return *this;
  Rational result;
  fmpz_fdiv_q(&result.numerator_, &numerator_, &denominator_);
  return result;
}

Rational Rational::pow(unsigned exponent) const {
  Rational result;
  fmpq_pow_si(raw(result), raw(*this), exponent);
  return result;
}

Rational Rational::floorRoot(unsigned index) const {
  Rational result = floor();
  fmpz_root(fmpq_numref(raw(result)), fmpq_numref(raw(result)), index);
  return result;
}

double Rational::toDouble() const { return fmpq_get_d(raw(*this)); }

std::string Rational::toString() const {
  std::string text(fmpz_sizeinbase(&numerator_, 10) + fmpz_sizeinbase(&denominator_, 10) + 3, '\0');
  fmpq_get_str(text.data(), 10, raw(*this));
  text.resize(std::strlen(text.c_str()));
  return text;
}

std::size_t Rational::hash() const {
  constexpr unsigned long prime = 2305843009213693951UL;
  const auto word = [](const long& part) {
    return part > inlineLimit ? fmpz_fdiv_ui(&part, prime) : static_cast<unsigned long>(part);
  };
  return (word(numerator_) * 1000003U) + word(denominator_);
}

Rational Rational::gcd(const Rational& a, const Rational& b) {
  if (a.isSmallInteger() && b.isSmallInteger()) return std::gcd(a.numerator_, b.numerator_);
  Rational result;
  fmpq_gcd(raw(result), raw(a), raw(b));
  return result;
}

Rational Rational::add(const Rational& a, const Rational& b) {
  Rational result;
  fmpq_add(raw(result), raw(a), raw(b));
  return result;
}

Rational Rational::multiply(const Rational& a, const Rational& b) {
  Rational result;
  fmpq_mul(raw(result), raw(a), raw(b));
  return result;
}

Rational operator/(const Rational& a, const Rational& b) {
  if (b.isZero()) throw std::domain_error("division by zero");
  if (a.isSmallInteger() && b.isSmallInteger() && a.numerator_ % b.numerator_ == 0)
    return a.numerator_ / b.numerator_;
  Rational result;
  fmpq_div(raw(result), raw(a), raw(b));
  return result;
}

int Rational::compare(const Rational& a, const Rational& b) { return fmpq_cmp(raw(a), raw(b)); }

} // namespace tickbound
