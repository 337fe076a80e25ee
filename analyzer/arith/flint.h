#pragma once

#include "analyzer/arith/rational.h"

#include <flint/fmpq.h>

namespace tickbound::inline arith {

/// Owns one of FLINT's or Arb's values. `init` is the function that sets it up.
template <class Value, void (*clear)(Value*)>
class Owned {
public:
  template <class... Sizes>
  explicit Owned(void (*init)(Value*, Sizes...), std::type_identity_t<Sizes>... sizes) {
    init(&value_, sizes...);
  }
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { clear(&value_); }

  Value* operator*() { return &value_; }
  Value* operator->() { return &value_; }

private:
  Value value_;
};

/// A rational as FLINT has it. This header is for `arith` alone.
class Fmpq {
public:
  Fmpq() = default;
  /// It is only to be read, and must not outlive the rational, whose digits it may share.
  explicit Fmpq(const Rational& value);
  Fmpq(const Fmpq&) = delete;
  Fmpq& operator=(const Fmpq&) = delete;
  ~Fmpq() {
    if (!isShared_) fmpq_clear(&value_);
  }

  fmpq* operator*() { return &value_; }
  const fmpq* operator*() const { return &value_; }
  [[nodiscard]] fmpz* numerator() { return &value_.num; }
  [[nodiscard]] const fmpz* numerator() const { return &value_.num; }
  [[nodiscard]] const fmpz* denominator() const { return &value_.den; }

  /// It must be in lowest terms.
  static Rational toRational(const fmpq* value);
  static Rational toRational(const fmpz* integer);

private:
  friend class Rational;
  /// What a rational that does not fit inline points to.
  struct Shared {
    fmpq value{0, 1};
    std::size_t owners = 1;
  };
  static Shared* sharedOf(const Rational& large);

  fmpq value_{0, 1};
  bool isShared_ = false;
};

} // namespace tickbound::inline arith
