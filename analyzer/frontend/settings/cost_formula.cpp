#include "analyzer/arith/formula/expression.h"
#include "analyzer/frontend/settings/configuration.h"

#include <algorithm>
#include <stdexcept>

namespace tickbound::frontend {

Term parseCostFormula(std::string_view text, const std::vector<std::string>& names) {
  constexpr std::size_t longest = 200; // keeps the expanded product small
  if (text.size() > longest) throw std::invalid_argument("it is longer than 200 characters");
  const auto symbolOf = [&](const std::string& id) {
    const auto name = std::ranges::find(names, id);
    if (name == names.end()) throw std::invalid_argument("`" + id + "` is not an integer parameter");
    return static_cast<Symbol>(name - names.begin());
  };
  try {
    if (const auto polynomial = Expression::parseValue(text).polynomial(symbolOf)) return *polynomial;
  } catch (const InputError& fault) {
    throw std::invalid_argument(fault.what());
  }
  throw std::invalid_argument("a cost may have only integers, parameters, `+ - *` and parentheses");
}

} // namespace tickbound::frontend
