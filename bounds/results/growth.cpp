#include "bounds/results/growth.h"

#include <algorithm>

#include <fmt/format.h>

namespace tickbound::results {
namespace {

/// A product of ranks, each in its own n, by the text of that n.
using Order = std::map<std::string, GrowthRank>;
using Orders = std::set<Order>;

GrowthRank rateOf(const Rational& base, const Rational& power, const Rational& logs) {
  return {.exponent = {base > 1 ? 1 : 0, 0}, .base = base, .power = power, .logs = logs};
}

Order times(Order product, const Order& other) {
  for (const auto& [name, rate] : other) {
    GrowthRank& both = product[name];
    both = rateOf(both.base * rate.base, both.power + rate.power, both.logs + rate.logs);
  }
  return product;
}

bool isWithin(const Order& lower, const Order& higher) {
  return std::ranges::all_of(lower, [&](const auto& factor) {
    const auto rival = higher.find(factor.first);
    return rival != higher.end() && factor.second <= rival->second;
  });
}

Orders raised(const Orders& orders, const Rational& exponent) {
  Orders result;
  for (Order order : orders) {
    const auto whole = static_cast<unsigned>(exponent.ceil().toLong().value_or(1));
    for (auto& [name, rate] : order)
      rate = rateOf(rate.base.pow(whole), rate.power * exponent, rate.logs * whole);
    result.insert(std::move(order));
  }
  return result;
}

class Classifier {
public:
  Classifier(const Notation& notation, bool namesDistances)
      : notation_(notation), namesDistances_(namesDistances) {}

  [[nodiscard]] std::vector<Order> leading(const Term& term) const {
    const Orders all = of(term);
    std::vector<Order> found;
    std::ranges::copy_if(all, std::back_inserter(found), [&](const Order& order) {
      return !order.empty() && std::ranges::none_of(all, [&](const Order& other) {
        return other != order && isWithin(order, other);
      });
    });
    return found;
  }

  [[nodiscard]] bool hasNamedDistance() const { return hasNamedDistance_; }

private:
  [[nodiscard]] Orders of(const Term& term) const {
    Orders all;
    for (const Summand& summand : term.summands()) {
      Orders products{{}};
      for (const Monomial& part : summand.monomial.factors())
        for (const Orders lefts = std::exchange(products, {}); const Order& right : of(part))
          for (const Order& left : lefts) products.insert(times(left, right));
      all.merge(products);
    }
    return all.empty() ? Orders{{}} : all;
  }

  [[nodiscard]] Orders linearIn(const Term& term) const {
    return {{{notation_.operand(term), rateOf(1, 1, 0)}}};
  }

  [[nodiscard]] Orders ofArgument(const Term& argument) const {
    const Term direction = argument.withoutConstant() / argument.content();
    const auto parts = direction.summands();
    const bool isDistance =
        direction.isAffine() && parts.size() == 2 && parts[0].coefficient == -parts[1].coefficient;
    if (!namesDistances_ || !isDistance) return of(argument);
    hasNamedDistance_ = true;
    return linearIn(direction);
  }

  [[nodiscard]] Orders of(const Monomial& part) const {
    if (part.isSymbol()) return linearIn(Term(part));
    if (!part.hasCurve()) return ofArgument(part.argument());
    const auto& [shape, parameter] = part.curve();
    switch (shape) {
    case Curve::Shape::Logarithm: return logarithmsOf(ofArgument(part.argument()));
    case Curve::Shape::Root: return raised(ofArgument(part.argument()), Rational(1) / parameter);
    case Curve::Shape::Power: return raised(ofArgument(part.argument()), parameter);
    case Curve::Shape::Exponential: break;
    }
    return exponentialsOf(parameter, part.argument());
  }

  static Orders logarithmsOf(const Orders& orders) {
    Orders logarithms{{}};
    for (const Order& order : orders)
      for (const auto& [name, rate] : order)
        logarithms.insert({{name, rate.base > 1 ? rateOf(1, 1, 0) : rateOf(1, 0, 1)}});
    return logarithms;
  }

  [[nodiscard]] Orders exponentialsOf(const Rational& base, const Term& exponent) const {
    if (exponent.isConstant()) return {{}};
    const auto& [inner, weight] = exponent.summands().front();
    if (exponent.summands().size() > 1 || inner.kind() != Monomial::Kind::Curved ||
        inner.curve().shape != Curve::Shape::Logarithm)
      return {{{notation_.operand(exponent.withoutConstant()), rateOf(base, 0, 0)}}};
    // a^log_b(x) is x^log_b(a).
    constexpr unsigned steps = 200;
    return raised(ofArgument(inner.argument()),
                  inner.curve().roughlyAt(base.pow(steps)) * weight.abs() / steps);
  }

  const Notation& notation_;
  bool namesDistances_;
  mutable bool hasNamedDistance_ = false;
};

bool isInParentheses(const std::string& text) {
  int depth = 0;
  const auto closing = std::ranges::find_if(text, [&](char c) {
    return (depth += c == '(' ? 1 : c == ')' ? -1 : 0) == 0;
  });
  return text.starts_with('(') && closing + 1 == text.end();
}

std::string powerText(const std::string& name, const Rational& power) {
  if (power == 1) return name;
  if (power * 2 == 1)
    return name.starts_with('(') && name.ends_with(')') ? "sqrt" + name : "sqrt(" + name + ")";
  return name + "^" + exponentText(power);
}

std::string textOf(const Order& order) {
  std::vector<std::string> factors;
  for (const auto& [name, rate] : order)
    if (!rate.power.isZero()) factors.push_back(powerText(name, rate.power));
  for (const auto& [name, rate] : order)
    if (rate.base > 1) factors.push_back(exponentText(rate.base) + "^" + name);
  std::string text = fmt::to_string(fmt::join(factors, "*"));
  for (const auto& [name, rate] : order) {
    if (rate.logs == 0) continue;
    const std::string logarithm = (name.starts_with('(') ? "log" : "log ") + name;
    text += (text.empty() ? "" : " ") +
            (rate.logs == 1 ? logarithm : fmt::format("({})^{}", logarithm, rate.logs.toString()));
  }
  return text;
}

GrowthRank totalOf(const Order& order) {
  Order merged;
  for (const auto& factor : order) merged = times(std::move(merged), {{"", factor.second}});
  return merged[""];
}

} // namespace

GrowthClass growthOf(const Term& term, const Notation& notation) {
  // A distance says more than the sizes of its two ends, unless those have to be named as well.
  const Classifier classifier(notation, true);
  std::vector<Order> leading = classifier.leading(term);
  if (classifier.hasNamedDistance())
    if (auto plain = Classifier(notation, false).leading(term); plain.size() < leading.size())
      leading = std::move(plain);
  if (leading.empty()) return {"O(1)", 0};
  std::ranges::stable_sort(leading, std::greater(), totalOf);
  std::vector<std::string> parts;
  std::ranges::transform(leading, std::back_inserter(parts), textOf);
  const std::string sum = fmt::to_string(fmt::join(parts, " + "));
  const bool isEnclosed = isInParentheses(sum);
  GrowthClass result{isEnclosed ? "O" + sum : "O(" + sum + ")", {}};
  if (const GrowthRank total = totalOf(leading.front()); total.base == 1)
    result.degree = (total.logs > 0 ? total.power.floor() + 1 : total.power.ceil()).toLong();
  return result;
}

} // namespace tickbound::results
