#include "bounds/checks/growth_rank.h"

#include "analyzer/arith/numerals.h"
#include "analyzer/support/input_error.h"
#include "analyzer/support/text.h"
#include "bounds/results/evaluate.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::checks {
namespace {

using Kind = results::Expression::Kind;

results::Expression number(const Rational& value) { return {Kind::Number, value, {}, {}}; }
results::Expression apply(Kind kind, std::vector<results::Expression> operands) {
  return {kind, {}, {}, std::move(operands)};
}

Rational roundedUp(const results::Expression& constant) {
  const std::optional<Range> value = results::evaluate(constant, {});
  if (!value) throw InputError("a constant in a growth class is undefined or too large");
  return value->high;
}

Rational powerOf(const Rational& base, const Rational& exponent) {
  return roundedUp(apply(Kind::Pow, {number(base.abs()), number(exponent)}));
}
Rational log2Of(const Rational& value) { return roundedUp(apply(Kind::Log2, {number(value)})); }

/// A rank with its leading coefficient, which decides the rank of a power that it is the exponent of.
struct Leading {
  GrowthRank rank;
  Rational coefficient = 1;

  [[nodiscard]] bool isConstant() const { return rank == GrowthRank(); }
  friend std::strong_ordering operator<=>(const Leading&, const Leading&) = default;
};

Leading polynomial(const Rational& power, const Rational& logs, const Rational& coefficient = 1) {
  return {{.power = power, .logs = logs}, coefficient};
}

/// Ranks formulas. What a rank cannot express is rounded towards `side`.
class Ranker {
public:
  explicit Ranker(results::Side side) : side_(side) {}

  [[nodiscard]] Leading of(const results::Expression& value) const {
    if (value.kind == Kind::Number) return {{}, value.number};
    if (value.kind == Kind::Input) return polynomial(1, 0);
    const Leading a = of(value.operands.front());
    const Leading b = value.operands.size() > 1 ? of(value.operands.back()) : a;
    switch (value.kind) {
    case Kind::Add: return a.rank == b.rank ? Leading{a.rank, a.coefficient + b.coefficient} : std::max(a, b);
    case Kind::Subtract:
      return a.isConstant() && b.isConstant() ? Leading{{}, a.coefficient - b.coefficient} : std::max(a, b);
    case Kind::Multiply: return times(a, b);
    case Kind::Divide: return isDivisor(b) ? Leading{a.rank, a.coefficient / b.coefficient} : a;
    case Kind::Min: return std::min(a, b);
    case Kind::Pow:
      return b.isConstant() ? raised(a, b.coefficient) : exponential(a, 1, value.operands.back());
    case Kind::Log2: return logarithmOf(a);
    case Kind::Sqrt: return raised(a, Rational(1, 2));
    default: return std::max(a, b);
    }
  }

  static bool isDivisor(const Leading& value) { return value.isConstant() && !value.coefficient.isZero(); }

private:
  [[nodiscard]] Leading times(const Leading& a, const Leading& b) const {
    const auto& [lower, higher] = std::minmax(a.rank, b.rank);
    GrowthRank rank{higher.isUnbounded, higher.exponent, higher.base, a.rank.power + b.rank.power,
                    a.rank.logs + b.rank.logs};
    if (lower.exponent == higher.exponent)
      rank.base *= lower.base;
    else if (lower.base > 1 && side_ == results::Side::Upper)
      rank.base *= Rational(1025, 1024); // any larger base outgrows a lesser exponential
    return {rank, a.coefficient * b.coefficient};
  }

  static Leading raised(const Leading& value, const Rational& by) {
    if (by.sign() <= 0) return {};
    const GrowthRank& rank = value.rank;
    return {{rank.isUnbounded, rank.exponent, powerOf(rank.base, by), rank.power * by, rank.logs * by},
            powerOf(value.coefficient, by)};
  }

  [[nodiscard]] Leading logarithmOf(const Leading& value) const {
    const GrowthRank& rank = value.rank;
    if (value.isConstant()) return {{}, log2Of(value.coefficient)};
    if (rank.base > 1) return polynomial(rank.exponent.first, rank.exponent.second, log2Of(rank.base));
    if (rank.power.sign() > 0) return polynomial(0, 1, rank.power);
    return side_ == results::Side::Upper ? polynomial(0, 1) : Leading();
  }

  /// base^(weight * exponent). Each summand of the exponent counts: 2^(n + m) is 4^n.
  [[nodiscard]] Leading exponential(const Leading& base, const Rational& weight,
                                    const results::Expression& exponent) const {
    const auto part = [&](std::size_t index, const Rational& factor = 1) {
      return exponential(base, weight * factor, exponent.operands[index]);
    };
    const auto operand = [&](std::size_t index) { return of(exponent.operands[index]); };
    switch (exponent.kind) {
    case Kind::Add: return times(part(0), part(1));
    case Kind::Subtract: // a distance is one size
    case Kind::Max: return std::max(part(0), part(1));
    case Kind::Min: return std::min(part(0), part(1));
    case Kind::Floor:
    case Kind::Ceil: return part(0);
    case Kind::Multiply:
      for (const std::size_t index : {0, 1})
        if (const Leading factor = operand(index); factor.isConstant())
          return part(1 - index, factor.coefficient.abs());
      break;
    default: break;
    }
    const Leading size = of(exponent);
    if (size.isConstant() || (base.isConstant() && base.coefficient <= 1)) return {};
    const Rational scale = weight * size.coefficient;
    const Leading bits = times(logarithmOf(base), {size.rank, scale});
    if (bits.rank <= polynomial(0, 1).rank) return polynomial(bits.coefficient, 0);
    if (bits.rank.base > 1) return {{.isUnbounded = side_ == results::Side::Upper}};
    return {{.exponent = {bits.rank.power, bits.rank.logs},
             .base = base.isConstant() ? powerOf(base.coefficient, scale) : powerOf(2, bits.coefficient)}};
  }

  results::Side side_;
};

/// `logn`, `nlgn`, `sqrt_n`, `constant`: as the name of an input, each would stand for O(n).
bool looksLikeClass(std::string name) {
  std::ranges::transform(name, name.begin(), [](unsigned char letter) { return std::tolower(letter); });
  std::erase(name, '_');
  if (isAmongWords(name,
                   "const constant one logarithmic linear linearithmic quadratic cubic exponential exp"))
    return true;
  const std::size_t length = name.size();
  for (const std::string_view word : {"log2", "log10", "log", "sqrt", "cbrt", "root", "lg", "ln"})
    for (std::size_t at = name.find(word); at != std::string::npos; at = name.find(word))
      name.erase(at, word.size());
  return name.size() < length && name.size() <= 2;
}

class ClassParser {
public:
  ClassParser(std::string_view text, const std::set<std::string>& inputs)
      : text_(text), rest_(text), inputs_(inputs) {}

  results::Expression whole() {
    if (!accept("O") || !accept("(")) fail();
    results::Expression result = enclosedSum();
    if (!rest_.empty()) fail();
    return result;
  }

private:
  [[noreturn]] void fail() const {
    throw InputError(fmt::format(
        "`{}` is no growth class; write O(1), O(log n), O(n), O(n log n), O(n^2) or the like", text_));
  }

  bool accept(std::string_view token) {
    while (rest_.starts_with(' ')) rest_.remove_prefix(1);
    const bool matches = rest_.starts_with(token);
    if (matches) rest_.remove_prefix(token.size());
    return matches;
  }

  std::string word() {
    accept("");
    const auto isOutside = [](unsigned char character) {
      return std::isalnum(character) == 0 &&
             std::string_view("_.[]").find(static_cast<char>(character)) == std::string_view::npos;
    };
    std::string found(rest_.begin(), std::ranges::find_if(rest_, isOutside));
    if (found.empty()) fail();
    accept(found);
    return found;
  }

  results::Expression operand() {
    constexpr int deepest = 100;
    if (++steps_ > deepest) fail();
    if (accept("(")) return enclosedSum();
    const std::string name = word();
    if (name == "log" || name == "log2") return apply(Kind::Log2, {operand()});
    if (name == "sqrt") return apply(Kind::Sqrt, {operand()});
    if (std::isdigit(static_cast<unsigned char>(name.front())) != 0) {
      const std::optional<Rational> value = parseDecimal(name);
      if (!value) fail();
      return number(*value);
    }
    if (looksLikeClass(name) && !inputs_.contains(name)) fail();
    while (accept("->")) word();
    return {Kind::Input, {}, name, {}};
  }

  results::Expression factor() {
    results::Expression base = operand();
    return accept("^") ? apply(Kind::Pow, {std::move(base), operand()}) : base;
  }

  results::Expression product() {
    for (results::Expression result = factor();;) {
      if (accept("/")) {
        result = apply(Kind::Divide, {std::move(result), factor()});
        if (!Ranker::isDivisor(Ranker(results::Side::Upper).of(result.operands.back()))) fail();
      } else if (accept("*") || rest_.starts_with("log") || rest_.starts_with("(log") ||
                 rest_.starts_with("sqrt")) {
        result = apply(Kind::Multiply, {std::move(result), factor()});
      } else {
        return result;
      }
    }
  }

  /// Reads up to and with the closing parenthesis.
  results::Expression enclosedSum() {
    results::Expression result = product();
    while (!accept(")")) {
      const bool adds = accept("+");
      if (!adds && !accept("-")) fail();
      result = apply(adds ? Kind::Add : Kind::Subtract, {std::move(result), product()});
    }
    return result;
  }

  std::string_view text_;
  std::string_view rest_;
  const std::set<std::string>& inputs_;
  int steps_ = 0;
};

} // namespace

GrowthRank GrowthRank::parse(std::string_view text, const std::set<std::string>& inputs) {
  return Ranker(results::Side::Lower).of(ClassParser(text, inputs).whole()).rank;
}

GrowthRank GrowthRank::of(const results::Expression& formula) {
  try {
    return Ranker(results::Side::Upper).of(formula).rank;
  } catch (const InputError&) {
    return {.isUnbounded = true};
  }
}

GrowthRank GrowthRank::of(const results::Bound& bound) {
  return bound.formula ? of(results::Expression::parseValue(bound.formula->expr))
                       : GrowthRank{.isUnbounded = true};
}

} // namespace tickbound::checks
