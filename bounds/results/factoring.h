#pragma once

#include "bounds/results/notation.h"

namespace tickbound::results {

/// Writes a polynomial by Horner's scheme, on the factor that most summands share:
/// `turns(a.c:3)*(cost(visit) + 1)`.
class Factoring {
public:
  /// Which of the summands of r the q of `x*q + r` may gain.
  enum class Widening : std::uint8_t { None, WithinDegree, Any };

  /// How `x*q + r` may be rounded up to `(x + k)*q`, which leaves less of r.
  struct Slack {
    /// The largest k.
    int mostAdded;
    Widening widening;
  };

  explicit Factoring(const Notation& notation) : notation_(notation) {}

  [[nodiscard]] std::string exactly(const Term& sum) const;
  /// No factor or coefficient may be negative.
  [[nodiscard]] std::string roundedUp(const Term& sum, const Slack& slack) const;

private:
  struct Written {
    Term value;
    /// With their exponents.
    std::vector<std::pair<std::string, int>> factors;
    /// Its one factor then lacks parentheses.
    bool isSum;

    [[nodiscard]] std::string text() const;
  };

  [[nodiscard]] std::optional<Monomial> commonestFactor(const Term& sum) const;
  [[nodiscard]] Written written(const Term& sum, const std::optional<Slack>& slack) const;

  const Notation& notation_;
};

} // namespace tickbound::results
