#pragma once

#include "analyzer/arith/term.h"
#include "analyzer/support/input_error.h"

#include <map>

namespace tickbound::inline arith {

enum class Side : std::uint8_t { Upper, Lower };

/// Values of inputs, by id or by source expression.
using Point = std::map<std::string, Rational>;

/// A formula as reports, budgets and configured costs write it; docs/json.md has the grammar.
struct Expression {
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

  Kind kind = Kind::Number;
  Rational number;
  std::string id;
  /// One or two.
  std::vector<Expression> operands;

  /// These throw InputError, naming what is wrong and where.
  static Expression parseValue(std::string_view text);
  static Expression parseCondition(std::string_view text);
  /// What is inside `O(...)`. A class may also have `n^2`, `n log n`, decimals, and names such as
  /// `b->length`.
  static Expression parseClass(std::string_view text);

  [[nodiscard]] bool isCondition() const { return kind >= Kind::Less; }
  void collectIds(std::set<std::string>& into) const;
  /// If it has only `+ - *`. Each id becomes the symbol that `symbolOf` gives.
  [[nodiscard]] std::optional<Term>
  polynomial(const std::function<Symbol(const std::string&)>& symbolOf) const;
};

InputError noGrowthClass(std::string_view text);

} // namespace tickbound::inline arith
