#include "reports/notation.h"

#include <algorithm>

#include <fmt/format.h>

namespace tickbound::report {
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
std::string asOperand(const std::string& text) {
  int depth = 0;
  for (const char c : text) {
    if (c == '(' || c == '[') ++depth;
    if (c == ')' || c == ']') --depth;
    if (depth == 0 && (c == ' ' || c == '*')) return "(" + text + ")";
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

} // namespace

std::string Notation::factor(const Monomial& monomial) const {
  if (monomial.isSymbol()) return asOperand(names_(monomial.symbol()));
  const Term& argument = monomial.argument();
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
      powers.push_back(fmt::format("{}^{}", *first, exponent));
    first += exponent;
  }
  return fmt::to_string(fmt::join(powers, "*"));
}

std::string Notation::magnitude(const Summand& summand) const {
  Factors factors;
  for (const Monomial& part : summand.monomial.factors()) factors.push_back(factor(part));
  std::ranges::sort(factors);
  std::string text = product(factors);
  const Rational size = summand.coefficient.abs();
  if (style_ == Style::Expr) return size == 1 ? text : size.toString() + "*" + text;
  if (size.numerator() != 1) text = size.numerator().toString() + (text.starts_with('|') ? "" : "*") + text;
  return size.isInteger() ? text : text + "/" + size.denominator().toString();
}

std::string Notation::print(const Term& term) const {
  if (const auto symbol = asSymbol(term)) return names_(*symbol);
  std::vector<Summand> summands = term.summands();
  std::ranges::stable_sort(summands, std::greater(), [](const Summand& summand) {
    return std::pair(summand.monomial.degree(), summand.coefficient.sign());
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
  if (subtracted.isZero()) return fmt::format("{} {} {}", print(added), relation, print(-constant));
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
  return fmt::to_string(fmt::join(parts, formula.kind() == Formula::Kind::And ? " && " : " || "));
}

std::set<Notation::Factors> Notation::growingProducts(const Term& term, bool namesDistances) const {
  const auto productsOf = [&](const Monomial& part) -> std::set<Factors> {
    if (part.isSymbol()) return {{factor(part)}};
    const Term& argument = part.argument();
    const auto [added, subtracted] = bySign(argument.withoutConstant() / argument.content());
    if (namesDistances && asSymbol(added) && asSymbol(subtracted))
      return {{asOperand(print(added - subtracted))}};
    return growingProducts(argument, namesDistances);
  };
  std::set<Factors> all;
  for (const Summand& summand : term.summands()) {
    std::set<Factors> products{{}};
    for (const Monomial& part : summand.monomial.factors()) {
      std::set<Factors> longer;
      for (const Factors& right : productsOf(part))
        for (const Factors& left : products) {
          Factors both;
          std::ranges::merge(left, right, std::back_inserter(both));
          longer.insert(std::move(both));
        }
      products = std::move(longer);
    }
    all.merge(products);
  }
  return all;
}

std::vector<Notation::Factors> Notation::leadingProducts(const Term& term, bool namesDistances) const {
  const std::set<Factors> all = growingProducts(term, namesDistances);
  std::vector<Factors> leading;
  std::ranges::copy_if(all, std::back_inserter(leading), [&](const Factors& factors) {
    return std::ranges::none_of(
        all, [&](const Factors& other) { return other != factors && std::ranges::includes(other, factors); });
  });
  return leading;
}

std::string Notation::growth(const Term& term) const {
  // A distance says more than the sizes of its two ends, unless those have to be named as well.
  std::vector<Factors> leading = leadingProducts(term, true);
  if (auto plain = leadingProducts(term, false); plain.size() < leading.size()) leading = std::move(plain);
  if (leading.empty()) return "O(1)";
  if (leading.size() == 1 && leading[0].size() == 1) {
    const std::string& only = leading[0][0];
    if (only.starts_with('(') && only.find(')') == only.size() - 1) return "O" + only;
  }
  std::ranges::stable_sort(leading, std::greater(), &Factors::size);
  std::vector<std::string> parts;
  parts.reserve(leading.size());
  for (const Factors& factors : leading) parts.push_back(product(factors));
  return fmt::format("O({})", fmt::join(parts, " + "));
}

} // namespace tickbound::report
