#pragma once

#include "analyzer/arith/rational.h"

#include <array>

#include <gmpxx.h>

namespace tickbound::inline arith {

/// A rational as GMP reads it, for as long as the rational lives. It allocates nothing.
class Gmp {
public:
  explicit Gmp(const Rational& value);
  Gmp(const Gmp&) = delete;
  Gmp& operator=(const Gmp&) = delete;
  ~Gmp() = default;

  [[nodiscard]] mpq_srcptr value() const { return &view_; }
  [[nodiscard]] mpz_srcptr numerator() const { return mpq_numref(&view_); }
  [[nodiscard]] mpz_srcptr denominator() const { return mpq_denref(&view_); }

  /// It must be in lowest terms.
  static Rational toRational(mpq_class value);
  static Rational toRational(mpz_srcptr integer);

private:
  friend class Rational;
  struct Shared {
    mpq_class value;
    std::size_t owners = 1;
  };
  static Shared* sharedOf(const Rational& large);
  static std::optional<Rational> inlined(mpz_srcptr numerator, long denominator);

  std::array<mp_limb_t, 3> limbs_{};
  __mpq_struct view_{};
};

} // namespace tickbound::inline arith
