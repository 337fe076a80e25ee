#pragma once

#include "analyzer/ir/cost_budget.h"

#include <memory>

namespace tickbound::frontend {

/// The contents of a `.tickbound` file. A `function` is a name or a glob; a list of them gives an entry for
/// each.
struct Configuration {
  /// What a call of a function with no body costs. The formulas name its parameters.
  struct Cost {
    SourcePlace place;
    std::string function, metric, least, most;
    bool namesMetric = false;
  };
  struct InputRange {
    SourcePlace place;
    std::string function, input;
    std::optional<Rational> least, most;
  };
  /// The functions that the pointer `call` may hold when `function` calls it.
  struct IndirectCall {
    SourcePlace place;
    std::string function, call;
    std::vector<std::string> targets;

    [[nodiscard]] bool covers(const std::string& caller, const std::string& pointer) const;
  };
  /// A function that works as the C library's `like` does.
  struct Allocator {
    SourcePlace place;
    std::string function, like;
    /// The parameters that stand for those of `like`; without them, its first ones.
    std::vector<std::string> arguments;
  };

  std::vector<Cost> costs;
  std::vector<InputRange> inputs;
  std::vector<IndirectCall> indirectCalls;
  std::vector<Allocator> allocators;
  std::vector<CostBudget> budgets;
  /// The path of its file, and all the text.
  std::string source;
};

/// One for each translation unit; never null.
using Configurations = std::vector<std::shared_ptr<const Configuration>>;

/// Reads a file. One with a fault adds to `errors`, and nothing in it is trusted.
Configuration readConfiguration(const std::string& path, std::vector<Remark>& errors);

bool matchesGlob(const std::string& pattern, const std::string& name);

/// Reads a polynomial with integer coefficients, `+ - *` and parentheses. `names[i]` becomes the symbol i.
/// Throws std::invalid_argument with the reason.
Term parseCostFormula(std::string_view text, const std::vector<std::string>& names);

} // namespace tickbound::frontend
