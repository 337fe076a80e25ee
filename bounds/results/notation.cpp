#include "bounds/results/notation.h"

#include "analyzer/arith/type_limits.h"

#include <algorithm>

#include <fmt/format.h>

namespace tickbound::results {
namespace {

std::optional<Symbol> asSymbol(const Term& term) {
  if (term.isConstant() || !term.isAffine()) return std::nullopt;
  const Symbol symbol = term.summands().front().monomial.symbol();
  return term == Term::of(symbol) ? std::optional(symbol) : std::nullopt;
}

/// C expressions that bind less tightly than a product have a space outside all brackets.
std::string asOperand(const std::string& text, std::string_view operators = " *") {
  int depth = 0;
  for (const char c : text) {
    if (c == '(' || c == '[') ++depth;
    if (c == ')' || c == ']') --depth;
    if (depth == 0 && operators.find(c) != std::string_view::npos) return "(" + text + ")";
  }
  return text;
}

/// `b - a`, if the name is `a - b`.
std::optional<std::string> reversedDifference(const std::string& name) {
  const std::size_t minus = name.find(" - ");
  if (minus == std::string::npos) return std::nullopt;
  const std::array sides{name.substr(0, minus), name.substr(minus + 3)};
  const auto isOperand = [](const std::string& side) {
    return asOperand(side, " ") == side && std::ranges::count(side, '(') == std::ranges::count(side, ')') &&
           std::ranges::count(side, '[') == std::ranges::count(side, ']');
  };
  return std::ranges::all_of(sides, isOperand) ? std::optional(sides[1] + " - " + sides[0]) : std::nullopt;
}

/// As `UINT_MAX - 3`, if the number is close to the limit of a type.
std::optional<std::string> namedLimit(const Rational& number) {
  constexpr std::array names{std::pair{31U, "INT_MAX"}, std::pair{32U, "UINT_MAX"},
                             std::pair{63U, "INT64_MAX"}, std::pair{64U, "UINT64_MAX"}};
  const std::optional<unsigned> width = widthNear(number);
  for (const auto& [bits, name] : names)
    if (bits == width) {
      const Rational gap = number - Rational(2).pow(bits) + 1;
      return gap.isZero() ? name : fmt::format("{} {} {}", name, gap < 0 ? '-' : '+', gap.abs().toString());
    }
  return std::nullopt;
}

/// Writes `0 <= a + b <= n` for `a + b >= 0` and `a + b <= n`, so that a long side is not repeated.
void chainComparisons(std::vector<std::string>& conjuncts) {
  constexpr std::string_view atLeast = " >= ";
  for (std::string& lower : conjuncts) {
    const std::size_t split = lower.find(atLeast);
    if (split == std::string::npos || lower.find(' ') == split || lower.find(" || ") != std::string::npos)
      continue;
    const std::string side = lower.substr(0, split);
    const auto upper = std::ranges::find_if(conjuncts, [&](const std::string& other) {
      return other.starts_with(side + " <= ") || other.starts_with(side + " < ");
    });
    if (upper == conjuncts.end()) continue;
    *upper = lower.substr(split + atLeast.size()) + " <= " + *upper;
    lower.clear();
  }
  std::erase(conjuncts, "");
}

} // namespace

std::string exponentText(const Rational& number) {
  if (number.isInteger()) return number.toString();
  return (number * 1000).isInteger() ? fmt::format("{:g}", number.toDouble()) : "(" + number.toString() + ")";
}

std::string Notation::operand(const Term& term) const {
  const std::string text = print(term);
  return text.starts_with('-') ? "(" + text + ")" : asOperand(text, " */^");
}

std::string Notation::logarithm(const Rational& base, const Term& argument) const {
  if (const std::optional<Term> whole = base == 2 ? asFloorOfLogarithm(argument) : std::nullopt)
    return fmt::format("floor(log2({}))", print(*whole));
  return fmt::format("ceil(log{}({}))",
                     base.isInteger()
                         ? base.toString()
                         : "[" + (base.denominator() < 10 ? base.toString() : exponentText(base)) + "]",
                     print(argument));
}

std::string Notation::curved(const Curve& curve, const Term& argument) const {
  const auto power = [this](const Term& base, const Term& exponent) {
    const auto side = [this](const Term& term) {
      return term.isConstant() ? exponentText(term.constant()) : operand(term);
    };
    return side(base) + "^" + side(exponent);
  };
  const auto& [shape, parameter] = curve;
  switch (shape) {
  case Curve::Shape::Logarithm: return logarithm(parameter, argument);
  case Curve::Shape::Root:
    if (parameter == 2) return fmt::format("floor(sqrt({}))", print(argument));
    return fmt::format("floor({})", power(Term::positivePart(argument), Rational(1) / parameter));
  case Curve::Shape::Power: return fmt::format("ceil({})", power(Term::positivePart(argument), parameter));
  case Curve::Shape::Exponential: break;
  }
  const std::string exact = power(parameter, Term::positivePart(Term::floor(argument)));
  return parameter.isInteger() ? exact : fmt::format("ceil({})", exact);
}

std::string Notation::spelt(const Monomial& factor) const {
  if (factor.isSymbol()) return asOperand(names_(factor.symbol()));
  const Term& argument = factor.argument();
  if (factor.hasCurve()) return curved(factor.curve(), argument);
  if (factor.kind() == Monomial::Kind::Floor) {
    const Rational divisor = commonDenominator(argument);
    return fmt::format("floor({}/{})", asOperand(print(argument * divisor)), divisor.toString());
  }
  // Intervals within intervals are hard to read.
  if (std::string text = print(argument); text.find("|[") != std::string::npos) return "max(0, " + text + ")";
  const auto [end, start] = bySign(argument);
  // `|[1,end - p]|` reads better than `|[(p - end) + 1,0]|`.
  if (const std::optional<Symbol> symbol = asSymbol(start.withoutConstant()); symbol && end.isZero())
    if (const std::optional<std::string> opposite = reversedDifference(names_(*symbol)))
      return fmt::format("|[{},{}]|", start.constant().toString(), *opposite);
  return fmt::format("|[{},{}]|", print(start), print(end));
}

const std::string& Notation::factor(const Monomial& monomial) const {
  const auto known = factors_.find(monomial);
  return (known != factors_.end() ? known : factors_.emplace(monomial, spelt(monomial)).first)->second;
}

std::string Notation::magnitude(const Addend& addend) const {
  const Rational size = addend.coefficient.abs();
  if (addend.factors.empty()) return size.toString();
  std::string text;
  for (const auto& [base, exponent] : powersOf(addend, std::bind_front(&Notation::factor, this))) {
    const std::string& name = factor(base);
    if (!text.empty()) text += '*';
    text +=
        exponent == 1
            ? name
            : fmt::format("{}^{}", name.find('^') == std::string::npos ? name : "(" + name + ")", exponent);
  }
  if (size.numerator() != 1) text = size.numerator().toString() + (text.starts_with('|') ? "" : "*") + text;
  return size.isInteger() ? text : text + "/" + size.denominator().toString();
}

std::string Notation::print(const Term& term) const {
  if (const auto symbol = asSymbol(term)) return names_(*symbol);
  std::string text;
  for (const Addend& addend : addendsOf(term)) {
    if (!text.empty())
      text += addend.coefficient < 0 ? " - " : " + ";
    else if (addend.coefficient < 0)
      text += '-';
    text += magnitude(addend);
  }
  return text;
}

std::string Notation::print(const std::vector<Term>& alternatives, Side side) const {
  std::string text = print(alternatives.back());
  for (auto other = alternatives.rbegin() + 1; other != alternatives.rend(); ++other)
    text = fmt::format("{}({}, {})", side == Side::Upper ? "max" : "min", print(*other), text);
  return text;
}

std::string Notation::print(const Comparison& comparison) const {
  const auto& [left, relation, right] = comparison;
  // A type's limit stands alone on its side.
  if (const std::optional<std::string> limit = namedLimit(right.constant()))
    return fmt::format("{} {} {}", print(left - right.withoutConstant()), relation, *limit);
  return fmt::format("{} {} {}", print(left), relation, print(right));
}

std::string Notation::print(const Formula& formula) const {
  if (const std::optional<Comparison> comparison = asComparison(formula)) return print(*comparison);
  std::vector<std::string> parts;
  for (const Formula& part : formula.parts())
    parts.push_back(asComparison(part) ? print(part) : "(" + print(part) + ")");
  if (formula.kind() == Formula::Kind::And) chainComparisons(parts);
  return fmt::to_string(fmt::join(parts, formula.kind() == Formula::Kind::And ? " && " : " || "));
}

} // namespace tickbound::results
