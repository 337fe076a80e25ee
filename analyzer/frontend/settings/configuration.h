#pragma once

#include "analyzer/ir/cost_budget.h"
#include "analyzer/ir/statements.h"

#include <memory>

namespace tickbound::frontend {

/// The contents of a `.tickbound` file. A `function` is a name or a glob; a list of them gives an entry for
/// each.
struct Configuration : Statements {
  struct InputRange {
    SourcePlace place;
    std::string function, input;
    std::optional<Rational> least, most;
  };
  /// The functions that the pointer `call` may hold when `function` calls it.
  struct IndirectCall {
    SourcePlace place;
    std::string function, call;
    /// None if it is never called.
    std::vector<std::string> targets;

    [[nodiscard]] bool covers(const std::string& caller, const std::string& pointer) const;
  };
  /// A function that works as the C library's `like` does.
  struct Allocator {
    SourcePlace place;
    std::string function, like;
    /// The parameters that stand for those of `like`; without them, its first ones.
    std::vector<std::string> arguments;
    /// A block takes its size and the overhead, rounded up to the alignment.
    std::optional<Rational> overhead = {}, alignment = {};
  };
  /// The most executions of a loop's body per entry.
  struct LoopLimit {
    SourcePlace place;
    std::string function;
    /// Which of the function's loops, from 1; without it, all.
    std::optional<Rational> loop;
    Rational most;
  };
  /// The values that a member has in every struct of a type.
  struct FieldRange {
    SourcePlace place;
    std::string record, member;
    std::optional<Rational> least, most;
  };
  /// A call of the function ends the run; without a function, a loop that does nothing for ever does.
  struct Halt {
    SourcePlace place;
    std::string function;
  };

  std::vector<LoopLimit> loops;
  std::vector<FieldRange> fields;
  std::vector<Halt> halts;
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

using ir::matchesGlob;

/// Spells `(*table -> read)` and `table->read` alike.
std::string normalizedPointer(std::string call);

/// Those of all the files. Of the sizes of stacks, the first that is given counts.
Statements statementsOf(const Configurations& configurations);

/// Reads a polynomial with integer coefficients, `+ - *` and parentheses. `names[i]` becomes the symbol i.
/// Throws std::invalid_argument with the reason.
Term parseCostFormula(std::string_view text, const std::vector<std::string>& names);

} // namespace tickbound::frontend
