#pragma once

#include "reports/expression.h"

namespace tickbound::report {

/// Turns parsed formulas back into the analysis's terms. Logarithms, roots, and quotients and powers by
/// anything but a constant have no such form.
class Translation {
public:
  Symbol symbolOf(const std::string& id);
  std::optional<Term> term(const Expression& value);
  std::optional<Formula> formula(const Expression& condition);

private:
  std::map<std::string, Symbol> symbols_;
};

} // namespace tickbound::report
