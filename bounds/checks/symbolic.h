#pragma once

#include "analyzer/arith/formula/expression.h"
#include "analyzer/smt/formula.h"

namespace tickbound::checks {

/// Turns parsed formulas back into the analysis's terms. Quotients by anything but a constant have no such
/// form, nor have powers of one unknown to another.
class Translation {
public:
  Symbol symbolOf(const std::string& id);
  /// A logarithm, a root or a power that is not rounded becomes a symbol of its own, which `limits` keeps
  /// between the integers around it. The term's extremes over those symbols enclose the true value.
  std::optional<Term> term(const Expression& value);
  std::optional<Formula> formula(const Expression& condition);
  [[nodiscard]] const Formula& limits() const { return limits_; }

private:
  std::optional<Term> rounded(const Expression& value, bool isUp);
  std::optional<Term> power(const Expression& base, const Expression& exponent);
  Term between(const Term& low, const Term& high);

  std::map<std::string, Symbol> symbols_;
  Formula limits_;
  unsigned enclosures_ = 0;
};

} // namespace tickbound::checks
