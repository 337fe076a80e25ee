#pragma once

#include "analyzer/arith/term.h"
#include "analyzer/support/input_error.h"

#include <map>
#include <memory>

namespace tickbound::inline arith {

enum class Side : std::uint8_t { Upper, Lower };

/// Values of inputs, by id or by source expression.
using Point = std::map<std::string, Rational>;

/// A formula of a report, a budget or a configured cost; docs/json.md has the grammar. Immutable, and cheap
/// to copy. What `toString` writes reads back as the same tree.
class Expression {
public:
  enum class Kind : std::uint8_t {
    Number,
    Input,
    Add,
    Subtract,
    Multiply,
    Divide,
    Max,
    Min,
    Pow,
    Floor,
    Ceil,
    Log2,
    Sqrt,
    // Conditions. `>` and `>=` are read as `<` and `<=` with their operands swapped.
    Less,
    AtMost,
    Equal,
    Unequal,
    And,
    Or
  };

  Expression() = default;
  /// A leaf holds a natural number, so a sign and a denominator become operations.
  explicit Expression(const Rational& number);
  explicit Expression(std::string id);
  Expression(Kind kind, Expression operand);
  Expression(Kind kind, Expression first, Expression second);
  /// The condition that holds for all inputs.
  static Expression always() { return {Kind::Equal, {}, {}}; }

  /// These throw InputError, naming what is wrong and where.
  static Expression parseValue(std::string_view text);
  static Expression parseCondition(std::string_view text);
  /// What is inside `O(...)`. A class may also have `n^2`, `n log n`, decimals, and names such as
  /// `b->length`.
  static Expression parseClass(std::string_view text);

  [[nodiscard]] Kind kind() const;
  /// Of a leaf of that kind.
  [[nodiscard]] const Rational& number() const;
  [[nodiscard]] const std::string& id() const;
  /// None for a leaf, or else one or two.
  [[nodiscard]] std::span<const Expression> operands() const;

  [[nodiscard]] bool isCondition() const { return kind() >= Kind::Less; }
  [[nodiscard]] bool isZero() const { return node_ == nullptr; }
  /// Whether it names no input.
  [[nodiscard]] bool isConstant() const;
  void collectIds(std::set<std::string>& into) const;
  /// Replaces each input, which `image` gets as a leaf.
  [[nodiscard]] Expression mapInputs(const std::function<Expression(const Expression&)>& image) const;
  /// If it has only `+ - *`. Each id becomes the symbol that `symbolOf` gives.
  [[nodiscard]] std::optional<Term>
  polynomial(const std::function<Symbol(const std::string&)>& symbolOf) const;
  [[nodiscard]] std::string toString() const;

  friend std::strong_ordering operator<=>(const Expression& a, const Expression& b);
  friend bool operator==(const Expression& a, const Expression& b) { return std::is_eq(a <=> b); }

private:
  struct Node;
  /// Null for 0.
  std::shared_ptr<const Node> node_;
};

InputError noGrowthClass(std::string_view text);

} // namespace tickbound::inline arith
