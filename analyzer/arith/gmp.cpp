#include "analyzer/arith/gmp.h"

namespace tickbound::inline arith {

static_assert(GMP_NUMB_BITS == 64 && sizeof(long) == 8);

Gmp::Shared* Gmp::sharedOf(const Rational& large) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the numerator's place holds the address
  return reinterpret_cast<Shared*>(static_cast<std::uintptr_t>(large.numerator_));
}

Gmp::Gmp(const Rational& value) {
  if (value.isLarge()) {
    view_ = *sharedOf(value)->value.get_mpq_t();
    return;
  }
  const Rational::Wide size = value.numerator_ < 0 ? -value.numerator_ : value.numerator_;
  limbs_ = {static_cast<mp_limb_t>(size), static_cast<mp_limb_t>(size >> 64),
            static_cast<mp_limb_t>(value.denominator_)};
  mpz_roinit_n(mpq_numref(&view_), limbs_.data(), value.numerator_ < 0 ? -2 : 2);
  mpz_roinit_n(mpq_denref(&view_), &limbs_[2], 1);
}

std::optional<Rational> Gmp::inlined(mpz_srcptr numerator, long denominator) {
  if (mpz_size(numerator) > 2 || mpz_getlimbn(numerator, 1) >> (Rational::inlineBits - 64) != 0)
    return std::nullopt;
  const Rational::Wide size = (Rational::Wide{mpz_getlimbn(numerator, 1)} << 64) + mpz_getlimbn(numerator, 0);
  return Rational(Rational::Reduced{}, mpz_sgn(numerator) < 0 ? -size : size, denominator);
}

Rational Gmp::toRational(mpq_class value) {
  if (value.get_den().fits_slong_p())
    if (auto small = inlined(value.get_num_mpz_t(), value.get_den().get_si())) return *small;
  return {Rational::Reduced{}, reinterpret_cast<std::uintptr_t>(new Shared{std::move(value)}), 0};
}

Rational Gmp::toRational(mpz_srcptr integer) {
  if (auto small = inlined(integer, 1)) return *small;
  return toRational(mpq_class(mpz_class(integer)));
}

} // namespace tickbound::inline arith
