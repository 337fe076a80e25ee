#include "analyzer/arith/formula/expression.h"

#include <algorithm>
#include <array>
#include <variant>

namespace tickbound::inline arith {

struct Expression::Node {
  Kind kind;
  std::uint8_t arity;
  std::variant<Rational, std::string, std::array<Expression, 2>> content;
};

Expression::Expression(const Rational& number) {
  if (!number.isInteger())
    *this = {Kind::Divide, Expression(number.numerator()), Expression(number.denominator())};
  else if (number.sign() < 0)
    *this = {Kind::Subtract, {}, Expression(-number)};
  else if (!number.isZero())
    node_ = std::make_shared<Node>(Node{Kind::Number, 0, number});
}

Expression::Expression(std::string id) : node_(std::make_shared<Node>(Node{Kind::Input, 0, std::move(id)})) {}

Expression::Expression(Kind kind, Expression operand)
    : node_(std::make_shared<Node>(Node{kind, 1, std::array{std::move(operand), Expression()}})) {}

Expression::Expression(Kind kind, Expression first, Expression second)
    : node_(std::make_shared<Node>(Node{kind, 2, std::array{std::move(first), std::move(second)}})) {}

Expression::Kind Expression::kind() const { return node_ ? node_->kind : Kind::Number; }

const Rational& Expression::number() const {
  static const Rational zero;
  return node_ ? std::get<Rational>(node_->content) : zero;
}

const std::string& Expression::id() const { return std::get<std::string>(node_->content); }

std::span<const Expression> Expression::operands() const {
  if (!node_ || node_->arity == 0) return {};
  return {std::get<std::array<Expression, 2>>(node_->content).data(), node_->arity};
}

bool Expression::isConstant() const {
  return kind() != Kind::Input && std::ranges::all_of(operands(), &Expression::isConstant);
}

void Expression::collectIds(std::set<std::string>& into) const {
  if (kind() == Kind::Input) into.insert(id());
  for (const Expression& operand : operands()) operand.collectIds(into);
}

Expression Expression::mapInputs(const std::function<Expression(const Expression&)>& image) const {
  const std::span<const Expression> parts = operands();
  if (parts.empty()) return kind() == Kind::Input ? image(*this) : *this;
  if (parts.size() == 1) return {kind(), parts[0].mapInputs(image)};
  return {kind(), parts[0].mapInputs(image), parts[1].mapInputs(image)};
}

std::optional<Term> Expression::polynomial(const std::function<Symbol(const std::string&)>& symbolOf) const {
  if (kind() == Kind::Number) return number();
  if (kind() == Kind::Input) return Term::of(symbolOf(id()));
  if (kind() != Kind::Add && kind() != Kind::Subtract && kind() != Kind::Multiply) return std::nullopt;
  const auto a = operands().front().polynomial(symbolOf);
  const auto b = operands().back().polynomial(symbolOf);
  if (!a || !b) return std::nullopt;
  return kind() == Kind::Add ? *a + *b : kind() == Kind::Subtract ? *a - *b : *a * *b;
}

std::strong_ordering operator<=>(const Expression& a, const Expression& b) {
  using Kind = Expression::Kind;
  if (a.node_ == b.node_) return std::strong_ordering::equal;
  if (a.kind() != b.kind()) return a.kind() <=> b.kind();
  if (a.kind() == Kind::Number) return a.number() <=> b.number();
  if (a.kind() == Kind::Input) return a.id() <=> b.id();
  return std::lexicographical_compare_three_way(a.operands().begin(), a.operands().end(),
                                                b.operands().begin(), b.operands().end());
}

} // namespace tickbound::inline arith
