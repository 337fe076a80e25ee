#pragma once

#include <cstdint>

namespace tickbound::inline smt::builtin {

using Index = std::uint32_t;
constexpr Index none = ~Index{0};

/// A proposition or its negation.
class Literal {
public:
  Literal() = default;
  static Literal of(Index proposition) { return Literal(2 * proposition); }

  [[nodiscard]] Index proposition() const { return code_ / 2; }
  [[nodiscard]] bool isNegated() const { return code_ % 2 == 1; }
  /// Counts the literals from 0.
  [[nodiscard]] Index code() const { return code_; }
  Literal operator!() const { return Literal(code_ ^ 1U); }
  friend bool operator==(Literal, Literal) = default;

private:
  explicit Literal(Index code) : code_(code) {}

  Index code_ = none;
};

/// Lists start with room for so many entries, which spares most queries their growing.
constexpr std::size_t usualSize = 64;

} // namespace tickbound::inline smt::builtin
