#pragma once

#include "analyzer/arith/rational.h"

#include <cstdint>

namespace tickbound::inline arith {

/// A function beyond the polynomials. Its values are integers, are not negative, and never fall as its
/// argument rises. The shapes are in the order of their growth.
struct Curve {
  enum class Shape : std::uint8_t {
    Logarithm,  ///< the least k >= 0 with parameter^k >= x
    Root,       ///< the largest r with r^parameter <= x, or 0
    Power,      ///< max(0, x)^parameter, rounded up
    Exponential ///< parameter^max(0, floor(x)), rounded up
  };

  Shape shape;
  /// Above 1. For a root, a whole number.
  Rational parameter;

  static Curve logarithm(Rational base) { return {Shape::Logarithm, std::move(base)}; }
  static Curve root(unsigned index) { return {Shape::Root, index}; }
  static Curve power(Rational exponent) { return {Shape::Power, std::move(exponent)}; }
  static Curve exponential(Rational base) { return {Shape::Exponential, std::move(base)}; }

  /// Nothing where the value is too large to write down.
  [[nodiscard]] std::optional<Rational> at(const Rational& x) const;
  /// The value, or a huge one that is below it; for choices between bounds that are all true.
  [[nodiscard]] Rational roughlyAt(const Rational& x) const;

  friend std::strong_ordering operator<=>(const Curve&, const Curve&) = default;
};

} // namespace tickbound::inline arith
