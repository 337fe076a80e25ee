#include "bounds/results/expression.h"

#include "analyzer/support/input_error.h"

#include <algorithm>
#include <array>
#include <cctype>

#include <fmt/core.h>

namespace tickbound::results {
namespace {

using Kind = Expression::Kind;

struct Operator {
  std::string_view spelling;
  Kind kind;
  int precedence;
};

constexpr int unaryPrecedence = 6;
// Longer spellings come before their prefixes.
constexpr std::array<Operator, 12> operators{{{"||", Kind::Or, 1},
                                              {"&&", Kind::And, 2},
                                              {"<=", Kind::AtMost, 3},
                                              {">=", Kind::AtMost, 3},
                                              {"==", Kind::Equal, 3},
                                              {"!=", Kind::Unequal, 3},
                                              {"<", Kind::Less, 3},
                                              {">", Kind::Less, 3},
                                              {"+", Kind::Add, 4},
                                              {"-", Kind::Subtract, 4},
                                              {"*", Kind::Multiply, 5},
                                              {"/", Kind::Divide, 5}}};

constexpr std::array<std::pair<std::string_view, Kind>, 7> functions{{{"max", Kind::Max},
                                                                      {"min", Kind::Min},
                                                                      {"pow", Kind::Pow},
                                                                      {"floor", Kind::Floor},
                                                                      {"ceil", Kind::Ceil},
                                                                      {"log2", Kind::Log2},
                                                                      {"sqrt", Kind::Sqrt}}};

/// Far beyond any formula that we print, and far below what would exhaust the stack.
constexpr int deepestNesting = 2000;

bool isWordCharacter(unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '$' || c >= 0x80; }

class Parser {
public:
  explicit Parser(std::string_view text) : text_(text), rest_(text) {}

  Expression parseWhole(bool wantsCondition) {
    Expression whole = parseAbove(0);
    if (!rest_.empty()) fail("expected an operator");
    expectType(whole, wantsCondition);
    return whole;
  }

private:
  [[noreturn]] void fail(std::string_view problem) const {
    constexpr std::size_t longestQuote = 120;
    throw InputError(fmt::format("{} at character {} of `{}`", problem, text_.size() - rest_.size() + 1,
                                 text_.substr(0, longestQuote)));
  }

  void expectType(const Expression& expression, bool wantsCondition) const {
    if (expression.isCondition() != wantsCondition)
      fail(wantsCondition ? "expected a comparison" : "expected a number, not a comparison,");
  }

  void skipSpace() { rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size())); }

  bool accept(std::string_view token) {
    skipSpace();
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  void expect(std::string_view token) {
    if (!accept(token)) fail(fmt::format("expected `{}`", token));
  }

  Expression apply(Kind kind, Expression first, std::optional<Expression> second = {}) const {
    Expression result{kind, {}, {}, {}};
    result.operands.push_back(std::move(first));
    if (second) result.operands.push_back(std::move(*second));
    for (const Expression& operand : result.operands) expectType(operand, kind >= Kind::And);
    return result;
  }

  Expression parseAbove(int precedence) {
    if (++depth_ > deepestNesting) fail("the nesting is too deep");
    Expression left = parseOperand();
    while (true) {
      skipSpace();
      const auto* next =
          std::ranges::find_if(operators, [&](const Operator& o) { return rest_.starts_with(o.spelling); });
      if (next == operators.end() || next->precedence <= precedence) break;
      expect(next->spelling);
      Expression right = parseAbove(next->precedence);
      if (next->spelling.starts_with('>')) std::swap(left, right);
      left = apply(next->kind, std::move(left), std::move(right));
    }
    --depth_;
    return left;
  }

  Expression parseOperand() {
    if (accept("-")) return apply(Kind::Subtract, {}, parseAbove(unaryPrecedence));
    if (accept("(")) {
      Expression inner = parseAbove(0);
      expect(")");
      return inner;
    }
    const std::string_view word(rest_.begin(), std::ranges::find_if_not(rest_, isWordCharacter));
    if (word.empty()) fail("expected a number or an input");
    const auto number = Rational::parse(word);
    if (!number && word[0] >= '0' && word[0] <= '9') fail("expected an integer; write `2*n` for a product,");
    expect(word);
    if (number) return {Kind::Number, *number, {}, {}};
    return accept("(") ? parseCall(word) : Expression{Kind::Input, {}, std::string(word), {}};
  }

  Expression parseCall(std::string_view name) {
    const auto* function = std::ranges::find(functions, name, [](const auto& entry) { return entry.first; });
    if (function == functions.end()) fail(fmt::format("unknown function `{}`", name));
    const Kind kind = function->second;
    Expression result = parseAbove(0);
    if (kind == Kind::Max || kind == Kind::Min || kind == Kind::Pow) {
      expect(",");
      result = apply(kind, std::move(result), parseAbove(0));
      while (kind != Kind::Pow && accept(",")) result = apply(kind, std::move(result), parseAbove(0));
    } else {
      result = apply(kind, std::move(result));
    }
    expect(")");
    return result;
  }

  std::string_view text_;
  std::string_view rest_;
  int depth_ = 0;
};

} // namespace

Expression Expression::parseValue(std::string_view text) { return Parser(text).parseWhole(false); }
Expression Expression::parseCondition(std::string_view text) { return Parser(text).parseWhole(true); }

void Expression::collectIds(std::set<std::string>& into) const {
  if (kind == Kind::Input) into.insert(id);
  for (const Expression& operand : operands) operand.collectIds(into);
}

} // namespace tickbound::results
