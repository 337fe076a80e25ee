#pragma once

#include "bounds/results/report.h"

namespace tickbound::results {

/// A parsed `expr` or `when`; docs/json.md has the grammar.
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

  /// Both throw InputError, naming what is wrong and where.
  static Expression parseValue(std::string_view text);
  static Expression parseCondition(std::string_view text);

  [[nodiscard]] bool isCondition() const { return kind >= Kind::Less; }
  void collectIds(std::set<std::string>& into) const;
};

} // namespace tickbound::results
