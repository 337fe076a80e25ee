#include "analyzer/arith/formula/growth_rank.h"

#include "analyzer/arith/formula/enclosure.h"
#include "analyzer/support/input_error.h"
#include "analyzer/support/text.h"

#include <algorithm>

namespace tickbound::inline arith {
namespace {

using Kind = Expression::Kind;

Rational roundedUp(const Expression& constant) {
  const std::optional<Range> value = evaluate(constant, {});
  if (!value) throw InputError("a constant in a growth class is undefined or too large");
  return value->high;
}

Rational powerAbove(const Rational& base, const Rational& exponent) {
  return roundedUp({Kind::Pow, Expression(base.abs()), Expression(exponent)});
}
Rational log2Above(const Rational& value) { return roundedUp({Kind::Log2, Expression(value)}); }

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
  explicit Ranker(Side side) : side_(side) {}

  [[nodiscard]] Leading of(const Expression& value) const {
    if (value.kind() == Kind::Number) return {{}, value.number()};
    if (value.kind() == Kind::Input) return polynomial(1, 0);
    const Leading a = of(value.operands().front());
    const Leading b = value.operands().size() > 1 ? of(value.operands().back()) : a;
    switch (value.kind()) {
    case Kind::Add: return a.rank == b.rank ? Leading{a.rank, a.coefficient + b.coefficient} : std::max(a, b);
    case Kind::Subtract:
      return a.isConstant() && b.isConstant() ? Leading{{}, a.coefficient - b.coefficient} : std::max(a, b);
    case Kind::Multiply: return times(a, b);
    case Kind::Divide: return isDivisor(b) ? Leading{a.rank, a.coefficient / b.coefficient} : a;
    case Kind::Min: return std::min(a, b);
    case Kind::Pow:
      return b.isConstant() ? raised(a, b.coefficient) : exponential(a, 1, value.operands().back());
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
    else if (lower.base > 1 && side_ == Side::Upper)
      rank.base *= Rational(1025, 1024); // any larger base outgrows a lesser exponential
    return {rank, a.coefficient * b.coefficient};
  }

  static Leading raised(const Leading& value, const Rational& by) {
    if (by.sign() <= 0) return {};
    const GrowthRank& rank = value.rank;
    return {{rank.isUnbounded, rank.exponent, powerAbove(rank.base, by), rank.power * by, rank.logs * by},
            powerAbove(value.coefficient, by)};
  }

  [[nodiscard]] Leading logarithmOf(const Leading& value) const {
    const GrowthRank& rank = value.rank;
    if (value.isConstant()) return {{}, log2Above(value.coefficient)};
    if (rank.base > 1) return polynomial(rank.exponent.first, rank.exponent.second, log2Above(rank.base));
    if (rank.power.sign() > 0) return polynomial(0, 1, rank.power);
    return side_ == Side::Upper ? polynomial(0, 1) : Leading();
  }

  /// base^(weight * exponent). Each summand of the exponent counts: 2^(n + m) is 4^n.
  [[nodiscard]] Leading exponential(const Leading& base, const Rational& weight,
                                    const Expression& exponent) const {
    const auto part = [&](std::size_t index, const Rational& factor = 1) {
      return exponential(base, weight * factor, exponent.operands()[index]);
    };
    const auto operand = [&](std::size_t index) { return of(exponent.operands()[index]); };
    switch (exponent.kind()) {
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
    if (bits.rank.base > 1) return {{.isUnbounded = side_ == Side::Upper}};
    return {
        {.exponent = {bits.rank.power, bits.rank.logs},
         .base = base.isConstant() ? powerAbove(base.coefficient, scale) : powerAbove(2, bits.coefficient)}};
  }

  Side side_;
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

bool dividesByConstants(const Expression& formula) {
  return std::ranges::all_of(formula.operands(), dividesByConstants) &&
         (formula.kind() != Kind::Divide ||
          Ranker::isDivisor(Ranker(Side::Upper).of(formula.operands().back())));
}

} // namespace

GrowthRank GrowthRank::parse(std::string_view text, const std::set<std::string>& inputs) {
  const Expression formula = Expression::parseClass(text);
  std::set<std::string> names;
  formula.collectIds(names);
  const auto isMisspelt = [&](const std::string& name) {
    return looksLikeClass(name) && !inputs.contains(name);
  };
  if (std::ranges::any_of(names, isMisspelt) || !dividesByConstants(formula)) throw noGrowthClass(text);
  return Ranker(Side::Lower).of(formula).rank;
}

GrowthRank GrowthRank::of(const Expression& formula) {
  try {
    return Ranker(Side::Upper).of(formula).rank;
  } catch (const InputError&) {
    return {.isUnbounded = true};
  }
}

} // namespace tickbound::inline arith
