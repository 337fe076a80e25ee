#include "reports/checks/growth_rank.h"

#include "reports/input_error.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/core.h>

namespace tickbound::report {
namespace {

using Kind = Expression::Kind;

constexpr double beyondAll = 1e100;

/// A rank with its leading coefficient, which decides the rank of a power that it is the exponent of.
struct Leading {
  GrowthRank rank;
  double coefficient = 1;

  [[nodiscard]] bool isConstant() const { return (rank <=> GrowthRank()) == 0; }
};

Leading larger(const Leading& a, const Leading& b) {
  const auto order = a.rank <=> b.rank;
  return order > 0 || (order == 0 && a.coefficient >= b.coefficient) ? a : b;
}

Leading times(const Leading& a, const Leading& b) {
  return {{a.rank.rate + b.rank.rate, a.rank.power + b.rank.power, a.rank.logs + b.rank.logs},
          a.coefficient * b.coefficient};
}

Leading logarithmOf(const Leading& a) {
  if (a.isConstant()) return {{}, std::log2(std::max(a.coefficient, 1.0))};
  if (a.rank.rate > 0) return {{0, 1, 0}, a.rank.rate};
  return {{0, 0, 1}, a.rank.power > 0 ? a.rank.power : 1};
}

Leading raised(const Leading& base, const Leading& exponent) {
  if (exponent.isConstant()) {
    const double by = exponent.coefficient;
    return {{base.rank.rate * by, base.rank.power * by, base.rank.logs * by}, std::pow(base.coefficient, by)};
  }
  const Leading bits = times(logarithmOf(base), exponent);
  if (bits.rank <= GrowthRank{0, 0, 1}) return {{0, bits.coefficient, 0}};
  return {{bits.rank <= GrowthRank{0, 1, 0} ? bits.coefficient : beyondAll, 0, 0}};
}

Leading leadingOf(const Expression& value) {
  if (value.kind == Kind::Number) return {{}, value.number.toDouble()};
  if (value.kind == Kind::Input) return {{0, 1, 0}};
  const Leading a = leadingOf(value.operands.front());
  const Leading b = value.operands.size() > 1 ? leadingOf(value.operands.back()) : a;
  switch (value.kind) {
  case Kind::Multiply: return times(a, b);
  case Kind::Divide: return b.isConstant() && b.coefficient != 0 ? times(a, {{}, 1 / b.coefficient}) : a;
  case Kind::Min: return a.rank < b.rank ? a : b;
  case Kind::Pow: return raised(a, b);
  case Kind::Log2: return logarithmOf(a);
  case Kind::Sqrt: return raised(a, {{}, 0.5});
  default: return larger(a, b);
  }
}

class ClassParser {
public:
  explicit ClassParser(std::string_view text) : text_(text), rest_(text) {}

  GrowthRank rank() {
    if (!accept("O") || !accept("(")) fail();
    const Leading result = enclosedSum();
    if (!rest_.empty()) fail();
    return result.rank;
  }

private:
  [[noreturn]] void fail() const {
    throw InputError(
        fmt::format("`{}` is no growth class; write O(1), O(n), O(n log n), O(n^2) or the like", text_));
  }

  bool accept(std::string_view token) {
    while (rest_.starts_with(' ')) rest_.remove_prefix(1);
    const bool matches = rest_.starts_with(token);
    if (matches) rest_.remove_prefix(token.size());
    return matches;
  }

  std::string_view word() {
    accept("");
    const std::string_view found = rest_.substr(0, rest_.find_first_of(" ()+-*^/,"));
    if (found.empty()) fail();
    accept(found);
    return found;
  }

  Leading operand() {
    constexpr int deepest = 100;
    if (++steps_ > deepest) fail();
    if (accept("(")) return enclosedSum();
    const std::string_view name = word();
    if (name == "log" || name == "log2") return logarithmOf(operand());
    if (name == "sqrt") return raised(operand(), {{}, 0.5});
    double number = 0;
    if (std::isdigit(static_cast<unsigned char>(name.front())) != 0) {
      if (std::from_chars(name.begin(), name.end(), number).ptr != name.end()) fail();
      return {{}, number};
    }
    while (accept("->")) word();
    return {{0, 1, 0}};
  }

  Leading factor() {
    const Leading base = operand();
    return accept("^") ? raised(base, operand()) : base;
  }

  /// Reads up to and with the closing parenthesis.
  Leading enclosedSum() {
    Leading highest{{}, 0};
    for (Leading product = factor();;) {
      if (accept(")")) return larger(highest, product);
      if (accept("+") || accept("-")) {
        highest = larger(highest, std::exchange(product, factor()));
      } else if (accept("/")) {
        const Leading divisor = factor();
        if (!divisor.isConstant() || divisor.coefficient == 0) fail();
        product.coefficient /= divisor.coefficient;
      } else if (accept("*") || rest_.starts_with("log") || rest_.starts_with("(log") ||
                 rest_.starts_with("sqrt")) {
        product = times(product, factor());
      } else {
        fail();
      }
    }
  }

  std::string_view text_;
  std::string_view rest_;
  int steps_ = 0;
};

} // namespace

std::weak_ordering operator<=>(const GrowthRank& a, const GrowthRank& b) {
  constexpr double rounding = 1e-9;
  for (const auto member : {&GrowthRank::rate, &GrowthRank::power, &GrowthRank::logs})
    if (std::abs(a.*member - b.*member) > rounding)
      return a.*member < b.*member ? std::weak_ordering::less : std::weak_ordering::greater;
  return std::weak_ordering::equivalent;
}

bool GrowthRank::isPolynomial() const { return (*this <=> GrowthRank{0, std::round(power), 0}) == 0; }

GrowthRank GrowthRank::parse(std::string_view text) { return ClassParser(text).rank(); }

GrowthRank GrowthRank::of(const Bound& bound) {
  return bound.formula ? leadingOf(Expression::parseValue(bound.formula->expr)).rank
                       : GrowthRank{beyondAll * beyondAll, 0, 0};
}

} // namespace tickbound::report
