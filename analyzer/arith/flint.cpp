#include "analyzer/arith/flint.h"

namespace tickbound::inline arith {

static_assert(FLINT_BITS == 64 && sizeof(long) == 8);

Fmpq::Shared* Fmpq::sharedOf(const Rational& large) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the numerator's place holds the address
  return reinterpret_cast<Shared*>(static_cast<std::uintptr_t>(large.numerator_));
}

Fmpq::Fmpq(const Rational& value) : isShared_(value.isLarge()) {
  if (isShared_) {
    value_ = sharedOf(value)->value;
    return;
  }
  fmpz_set_signed_uiui(&value_.num, static_cast<ulong>(value.numerator_ >> 64),
                       static_cast<ulong>(value.numerator_));
  fmpz_set_si(&value_.den, value.denominator_);
}

Rational Fmpq::toRational(const fmpq* value) {
  if (fmpz_bits(&value->num) <= Rational::inlineBits && fmpz_fits_si(&value->den) != 0) {
    ulong high = 0;
    ulong low = 0;
    fmpz_get_signed_uiui(&high, &low, &value->num);
    return {Rational::Reduced{}, static_cast<Rational::Wide>((__uint128_t{high} << 64U) | low),
            fmpz_get_si(&value->den)};
  }
  auto* shared = new Shared;
  fmpq_set(&shared->value, value);
  return {Rational::Reduced{}, reinterpret_cast<std::uintptr_t>(shared), 0};
}

Rational Fmpq::toRational(const fmpz* integer) {
  const fmpq view{*integer, 1};
  return toRational(&view);
}

} // namespace tickbound::inline arith
