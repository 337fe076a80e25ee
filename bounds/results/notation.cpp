#include "bounds/results/notation.h"

#include <algorithm>

#include <fmt/format.h>

namespace tickbound::results {
namespace {

/// Splits a term into `added - subtracted`, both with positive coefficients alone.
std::pair<Term, Term> bySign(const Term& term) {
  Term added = std::max(Rational(), term.constant());
  for (const auto& [monomial, coefficient] : term.summands())
    if (coefficient.sign() > 0) added += Term(monomial, coefficient);
  return {added, added - term};
}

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

/// The term t, if the formula is `t > 0 || t < 0`.
std::optional<Term> asDisequation(const Formula& formula) {
  const auto& parts = formula.parts();
  const auto isInequality = [](const Formula& part) {
    return part.kind() == Formula::Kind::Atom && !part.atom().isEquation();
  };
  if (formula.kind() != Formula::Kind::Or || parts.size() != 2 || !std::ranges::all_of(parts, isInequality))
    return std::nullopt;
  const Term& first = parts[0].atom().term();
  return first + parts[1].atom().term() == Term(-2) ? std::optional(first + 1) : std::nullopt;
}

/// As `UINT_MAX - 3`, if the number is close to the limit of a type.
std::optional<std::string> namedLimit(const Rational& number) {
  constexpr int reach = 1 << 17;
  constexpr std::array names{std::pair{31U, "INT_MAX"}, std::pair{32U, "UINT_MAX"},
                             std::pair{63U, "INT64_MAX"}, std::pair{64U, "UINT64_MAX"}};
  for (const auto& [bits, name] : names)
    if (const Rational gap = number - Rational(2).pow(bits) + 1; gap.abs() < reach)
      return gap.isZero() ? name : fmt::format("{} {} {}", name, gap < 0 ? '-' : '+', gap.abs().toString());
  return std::nullopt;
}

/// Half the distance between the values that the term can take.
Rational halfStep(const Term& term) {
  return Rational::gcd(Rational::gcd(term.content(), term.constant()), 1) / 2;
}

/// Larger for a summand that grows faster, as far as its form shows.
std::pair<bool, unsigned> weightOf(const Monomial& monomial) {
  std::pair<bool, unsigned> weight;
  for (const Monomial& factor : monomial.factors()) {
    if (!factor.hasCurve())
      weight.second += 4 * factor.degree();
    else if (factor.curve().shape >= Curve::Shape::Power)
      weight.first = true;
    else
      weight.second += factor.curve().shape == Curve::Shape::Root ? 2 : 1;
  }
  return weight;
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

// An `expr` is also evaluated in floating point, so one that rounds keeps clear of the points where it steps.
std::string Notation::logarithm(const Rational& base, const Term& argument) const {
  if (base == 2) {
    const Term doubled = (argument * 2) - 1;
    const bool isFloor = halfStep(argument) * 4 == 1 && halfStep(doubled) * 2 == 1;
    return isFloor ? fmt::format("floor(log2({}))", print(doubled))
                   : fmt::format("ceil(log2({}))", print(argument));
  }
  if (style_ == Style::Expr)
    return fmt::format("ceil(log2({})/log2({}))",
                       print(base.isInteger() ? argument - halfStep(argument) : argument), base.toString());
  return fmt::format("ceil(log{}({}))",
                     base.isInteger()
                         ? base.toString()
                         : "[" + (base.denominator() < 10 ? base.toString() : exponentText(base)) + "]",
                     print(argument));
}

std::string Notation::curved(const Curve& curve, const Term& argument) const {
  const auto power = [this](const Term& base, const Term& exponent) {
    if (style_ == Style::Expr) return fmt::format("pow({}, {})", print(base), print(exponent));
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
    return fmt::format(
        "floor({})",
        power(Term::positivePart(style_ == Style::Expr ? argument + halfStep(argument) : argument),
              Rational(1) / parameter));
  case Curve::Shape::Power: return fmt::format("ceil({})", power(Term::positivePart(argument), parameter));
  case Curve::Shape::Exponential: break;
  }
  const std::string exact = power(parameter, Term::positivePart(Term::floor(argument)));
  return parameter.isInteger() ? exact : fmt::format("ceil({})", exact);
}

std::string Notation::factor(const Monomial& monomial) const {
  if (monomial.isSymbol()) return asOperand(names_(monomial.symbol()));
  const Term& argument = monomial.argument();
  if (monomial.hasCurve()) return curved(monomial.curve(), argument);
  if (monomial.kind() == Monomial::Kind::Floor) {
    const Rational divisor = Rational::gcd(argument.content(), argument.constant()).denominator();
    return fmt::format("floor({}/{})", asOperand(print(argument * divisor)), divisor.toString());
  }
  if (style_ == Style::Expr) return fmt::format("max(0, {})", print(argument));
  const auto [end, start] = bySign(argument);
  return fmt::format("|[{},{}]|", print(start), print(end));
}

std::string Notation::product(const Factors& factors) const {
  std::vector<std::string> powers;
  for (auto first = factors.begin(); first != factors.end();) {
    const auto exponent = std::count(first, factors.end(), *first);
    if (exponent == 1)
      powers.push_back(*first);
    else if (style_ == Style::Expr)
      powers.push_back(fmt::format("pow({}, {})", *first, exponent));
    else
      powers.push_back(fmt::format(
          "{}^{}", first->find('^') == std::string::npos ? *first : "(" + *first + ")", exponent));
    first += exponent;
  }
  return fmt::to_string(fmt::join(powers, "*"));
}

std::string Notation::magnitude(const Summand& summand) const {
  Factors factors;
  for (const Monomial& part : summand.monomial.factors()) factors.push_back(factor(part));
  // Curves come last, as in n log n.
  const auto curves = std::ranges::count_if(summand.monomial.factors(), &Monomial::hasCurve);
  std::sort(factors.begin(), factors.end() - curves);
  std::string text = product(factors);
  const Rational size = summand.coefficient.abs();
  if (style_ == Style::Expr) return size == 1 ? text : size.toString() + "*" + text;
  if (size.numerator() != 1) text = size.numerator().toString() + (text.starts_with('|') ? "" : "*") + text;
  return size.isInteger() ? text : text + "/" + size.denominator().toString();
}

std::string Notation::print(const Term& term) const {
  if (const auto symbol = asSymbol(term)) return names_(*symbol);
  std::vector<Summand> summands(term.summands().begin(), term.summands().end());
  std::ranges::stable_sort(summands, std::greater(), [](const Summand& summand) {
    return std::pair(weightOf(summand.monomial), summand.coefficient.sign());
  });
  std::vector<std::pair<int, std::string>> parts;
  parts.reserve(summands.size() + 1);
  for (const Summand& summand : summands) parts.emplace_back(summand.coefficient.sign(), magnitude(summand));
  const Rational& constant = term.constant();
  if (parts.empty() || !constant.isZero()) {
    // "5 - n" reads better than "-n + 5".
    const bool leads = constant.sign() > 0 && !parts.empty() && parts.front().first < 0;
    parts.emplace(leads ? parts.begin() : parts.end(), constant.sign(), constant.abs().toString());
  }
  std::string text;
  for (const auto& [sign, part] : parts) {
    if (!text.empty())
      text += sign < 0 ? " - " : " + ";
    else if (sign < 0)
      text += '-';
    text += part;
  }
  return text;
}

std::string Notation::print(const std::vector<Term>& alternatives, Side side) const {
  std::string text = print(alternatives.back());
  for (auto other = alternatives.rbegin() + 1; other != alternatives.rend(); ++other)
    text = fmt::format("{}({}, {})", side == Side::Upper ? "max" : "min", print(*other), text);
  return text;
}

/// Writes `term RELATION 0` with no negative coefficient; the relation is >=, == or !=.
std::string Notation::comparison(const Term& term, std::string_view relation) const {
  const auto [added, subtracted] = bySign(term.withoutConstant());
  const Rational& constant = term.constant();
  if (const auto limit = style_ == Style::Text ? namedLimit(constant) : std::nullopt;
      limit && !subtracted.isZero())
    return fmt::format("{} {} {}", print(-term.withoutConstant()), relation == ">=" ? "<=" : relation,
                       *limit);
  if (subtracted.isZero())
    return fmt::format(
        "{} {} {}", print(added), relation,
        (style_ == Style::Text ? namedLimit(-constant) : std::nullopt).value_or(print(-constant)));
  if (relation != ">=") return fmt::format("{} {} {}", print(subtracted), relation, print(added + constant));
  if (constant == -1 && !added.isZero()) return fmt::format("{} < {}", print(subtracted), print(added));
  return fmt::format("{} <= {}", print(subtracted), print(added + constant));
}

std::string Notation::print(const Formula& formula) const {
  if (formula.isTrue()) return "0 == 0";
  if (formula.isFalse()) return "0 == 1";
  if (formula.kind() == Formula::Kind::Atom)
    return comparison(formula.atom().term(), formula.atom().isEquation() ? "==" : ">=");
  if (const auto term = asDisequation(formula)) return comparison(*term, "!=");
  std::vector<std::string> parts;
  for (const Formula& part : formula.parts()) {
    const bool isPlain = part.kind() == Formula::Kind::Atom || asDisequation(part);
    parts.push_back(isPlain ? print(part) : "(" + print(part) + ")");
  }
  if (style_ == Style::Text && formula.kind() == Formula::Kind::And) chainComparisons(parts);
  return fmt::to_string(fmt::join(parts, formula.kind() == Formula::Kind::And ? " && " : " || "));
}

} // namespace tickbound::results
