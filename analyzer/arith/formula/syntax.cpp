// Reads and writes formulas, by one table of operators.
#include "analyzer/arith/formula/expression.h"

#include "analyzer/arith/numerals.h"

#include <algorithm>
#include <array>
#include <cctype>

#include <fmt/core.h>

namespace tickbound::inline arith {
namespace {

using Kind = Expression::Kind;

struct Operator {
  std::string_view spelling;
  Kind kind;
  int precedence;
};

constexpr int productPrecedence = 5;
constexpr int unaryPrecedence = 6;
// Longer spellings come before their prefixes.
constexpr std::array<Operator, 13> operators{{{"^", Kind::Pow, unaryPrecedence},
                                              {"||", Kind::Or, 1},
                                              {"&&", Kind::And, 2},
                                              {"<=", Kind::AtMost, 3},
                                              {">=", Kind::AtMost, 3},
                                              {"==", Kind::Equal, 3},
                                              {"!=", Kind::Unequal, 3},
                                              {"<", Kind::Less, 3},
                                              {">", Kind::Less, 3},
                                              {"+", Kind::Add, 4},
                                              {"-", Kind::Subtract, 4},
                                              {"*", Kind::Multiply, productPrecedence},
                                              {"/", Kind::Divide, productPrecedence}}};

using Function = std::pair<std::string_view, Kind>;
constexpr std::array<Function, 7> functions{{{"max", Kind::Max},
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
  explicit Parser(std::string_view text, bool readsClass = false)
      : text_(text), rest_(text), readsClass_(readsClass) {}

  Expression parseWhole(bool wantsCondition) {
    Expression whole = parseAbove(0);
    if (!rest_.empty()) fail("expected an operator");
    expectType(whole, wantsCondition);
    return whole;
  }

  /// A value in one pair of parentheses.
  Expression parseEnclosed() {
    expect("(");
    Expression inner = parseAbove(0);
    expect(")");
    skipSpace();
    if (!rest_.empty()) fail("expected the end");
    expectType(inner, false);
    return inner;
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
    const Expression result =
        second ? Expression(kind, std::move(first), std::move(*second)) : Expression(kind, std::move(first));
    for (const Expression& operand : result.operands()) expectType(operand, kind >= Kind::And);
    return result;
  }

  Expression parseAbove(int precedence) {
    if (++depth_ > deepestNesting) fail("the nesting is too deep");
    Expression left = parseOperand();
    while (true) {
      skipSpace();
      if (precedence < productPrecedence && startsImplicitFactor()) {
        left = apply(Kind::Multiply, std::move(left), parseAbove(productPrecedence));
        continue;
      }
      const auto* next =
          std::ranges::find_if(operators, [&](const Operator& o) { return rest_.starts_with(o.spelling); });
      if (next == operators.end() || next->precedence <= precedence ||
          (next->kind == Kind::Pow && !readsClass_))
        break;
      expect(next->spelling);
      Expression right = parseAbove(next->precedence);
      if (next->spelling.starts_with('>')) std::swap(left, right);
      left = apply(next->kind, std::move(left), std::move(right));
    }
    --depth_;
    return left;
  }

  [[nodiscard]] bool startsImplicitFactor() const {
    return readsClass_ &&
           (rest_.starts_with("log") || rest_.starts_with("(log") || rest_.starts_with("sqrt"));
  }

  std::string_view takeWord() {
    const auto isInside = [&](char c) {
      return isWordCharacter(c) || (readsClass_ && (c == '.' || c == '[' || c == ']'));
    };
    const std::string_view word(rest_.begin(), std::ranges::find_if_not(rest_, isInside));
    if (word.empty()) fail("expected a number or an input");
    if (word[0] >= '0' && word[0] <= '9' && !parseDecimal(std::string(word)))
      fail("expected an integer; write `2*n` for a product,");
    expect(word);
    return word;
  }

  Expression parseOperand() {
    if (!readsClass_ && accept("-")) return apply(Kind::Subtract, {}, parseAbove(unaryPrecedence));
    if (accept("(")) {
      Expression inner = parseAbove(0);
      expect(")");
      return inner;
    }
    const std::string_view word = takeWord();
    if (const auto number = parseDecimal(std::string(word))) return Expression(*number);
    if (readsClass_ && (word == "log" || word == "log2" || word == "sqrt"))
      return apply(word == "sqrt" ? Kind::Sqrt : Kind::Log2, parseAbove(unaryPrecedence));
    while (readsClass_ && accept("->")) takeWord();
    return accept("(") ? parseCall(word) : Expression(std::string(word));
  }

  Expression parseCall(std::string_view name) {
    const auto* function = std::ranges::find(functions, name, &Function::first);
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
  bool readsClass_;
  int depth_ = 0;
};

/// Appends the formula, in parentheses if it binds less tightly than `least`.
void write(const Expression& formula, int least, std::string& text) {
  const Kind kind = formula.kind();
  const std::span<const Expression> operands = formula.operands();
  if (operands.empty()) {
    text += kind == Kind::Input ? formula.id() : formula.number().toString();
    return;
  }
  if (const auto* function = std::ranges::find(functions, kind, &Function::second);
      function != functions.end()) {
    text.append(function->first) += '(';
    write(operands.front(), 0, text);
    if (operands.size() > 1) write(operands.back(), 0, text += ", ");
    text += ')';
    return;
  }
  if (kind == Kind::Subtract && operands.front().isZero()) {
    write(operands.back(), unaryPrecedence, text += '-');
    return;
  }
  const Operator& sign = *std::ranges::find(operators, kind, &Operator::kind);
  // `n >= 1` reads better than `1 <= n`.
  const bool isMirrored = kind == Kind::AtMost && operands.front().isConstant();
  // Parentheses that only the eye needs: `(a && b) || c` and `(3*n)/2`.
  const auto precedenceFor = [&](const Expression& operand, int needed) {
    return (kind == Kind::Or && operand.kind() == Kind::And) || kind == Kind::Divide ? unaryPrecedence
                                                                                     : needed;
  };
  const Expression& left = isMirrored ? operands.back() : operands.front();
  const Expression& right = isMirrored ? operands.front() : operands.back();
  const std::string_view space = sign.precedence < productPrecedence ? " " : "";
  if (sign.precedence < least) text += '(';
  write(left, precedenceFor(left, sign.precedence), text);
  text.append(space).append(isMirrored ? ">=" : sign.spelling).append(space);
  write(right, precedenceFor(right, sign.precedence + 1), text);
  if (sign.precedence < least) text += ')';
}

} // namespace

Expression Expression::parseValue(std::string_view text) { return Parser(text).parseWhole(false); }
Expression Expression::parseCondition(std::string_view text) { return Parser(text).parseWhole(true); }

Expression Expression::parseClass(std::string_view text) {
  try {
    const std::size_t start = text.find_first_not_of(' ');
    if (start != std::string_view::npos && text[start] == 'O')
      return Parser(text.substr(start + 1), true).parseEnclosed();
  } catch (const InputError&) {
    throw noGrowthClass(text);
  }
  throw noGrowthClass(text);
}

InputError noGrowthClass(std::string_view text) {
  return InputError{fmt::format(
      "`{}` is no growth class; write O(1), O(log n), O(n), O(n log n), O(n^2) or the like", text)};
}

std::string Expression::toString() const {
  std::string text;
  write(*this, 0, text);
  return text;
}

} // namespace tickbound::inline arith
