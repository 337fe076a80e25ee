#include "analyzer/frontend/settings/configuration.h"

#include <algorithm>
#include <stdexcept>

namespace tickbound::frontend {
namespace {

class FormulaParser {
public:
  FormulaParser(std::string_view text, const std::vector<std::string>& names) : rest_(text), names_(names) {}

  Term whole() {
    Term result = sum();
    if (!rest_.empty()) throw std::invalid_argument("unexpected `" + std::string(rest_) + "`");
    return result;
  }

private:
  bool accept(char character) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t"), rest_.size()));
    if (!rest_.starts_with(character)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  Term sum() {
    Term result = product();
    for (;;) {
      if (accept('+'))
        result += product();
      else if (accept('-'))
        result -= product();
      else
        return result;
    }
  }

  Term product() {
    Term result = factor();
    while (accept('*')) result = result * factor();
    return result;
  }

  Term factor() {
    if (accept('-')) return -factor();
    if (accept('(')) {
      Term inner = sum();
      if (!accept(')')) throw std::invalid_argument("a `)` is missing");
      return inner;
    }
    const auto isOutsideWord = [](unsigned char character) {
      return std::isalnum(character) == 0 && character != '_';
    };
    const std::string word(rest_.begin(), std::ranges::find_if(rest_, isOutsideWord));
    rest_.remove_prefix(word.size());
    if (word.empty()) throw std::invalid_argument("a number or a parameter is missing");
    if (const std::optional<Rational> number = Rational::parse(word)) return *number;
    const auto name = std::ranges::find(names_, word);
    if (name == names_.end()) throw std::invalid_argument("`" + word + "` is not an integer parameter");
    return Term::of(static_cast<Symbol>(name - names_.begin()));
  }

  std::string_view rest_;
  const std::vector<std::string>& names_;
};

} // namespace

Term parseCostFormula(std::string_view text, const std::vector<std::string>& names) {
  constexpr std::size_t longest = 200; // limits the parser's depth
  if (text.size() > longest) throw std::invalid_argument("it is longer than 200 characters");
  return FormulaParser(text, names).whole();
}

} // namespace tickbound::frontend
