#pragma once

#include "analyzer/arith/formula/growth_rank.h"
#include "bounds/results/assertion.h"

// What a run found, free of the analysis.
namespace tickbound::results {

constexpr int formatVersion = 1;
std::string toolVersion();

struct Input {
  std::string id;
  std::string source;
  std::string type;
  /// Its place among the inputs that the caller passes; a global has none.
  std::optional<unsigned> position;
  std::optional<Range> range;
  /// If `source` starts from a `static` variable: the file in which its name means that.
  std::string file = {};

  [[nodiscard]] bool admits(const Rational& value) const {
    return !range || (range->low <= value && value <= range->high);
  }
};

/// A quantity that an open bound names, as the analysis could not derive it.
struct Unknown {
  std::string id;
  std::string kind;
  std::string source;
  SourcePlace place;
};

/// A value or a condition, over the ids of inputs.
struct BoundFormula {
  Expression expr;
  /// A caption for people, which nothing parses. It names inputs by their sources.
  std::string text;
  friend bool operator==(const BoundFormula&, const BoundFormula&) = default;
};

struct Case {
  BoundFormula when;
  BoundFormula value;
};

/// The one answer that is shown first.
struct Headline {
  /// Missing if it holds for all inputs.
  std::optional<BoundFormula> when;
  BoundFormula value;
  std::string growth;
  std::optional<unsigned> degree;
};

struct Bound {
  /// Holds for all inputs.
  std::optional<BoundFormula> formula;
  std::string growth;
  std::optional<unsigned> degree;
  std::vector<Case> cases;
  /// Only a worst case has these. This one is closed.
  std::optional<Headline> headline = {};
  /// Over the inputs and the unknowns, where no formula for all inputs says something.
  std::optional<Headline> open = {};
  /// Its caption, rounded up to fit on a line; empty if the exact one does.
  std::string briefOpen = {};
  /// For ordinary inputs, where that leaves only the costs of calls unknown. It has a condition.
  std::optional<Headline> ordinaryOpen = {};

  [[nodiscard]] std::optional<Headline> shownFirst() const;

  /// That of its headline, or unbounded.
  [[nodiscard]] GrowthRank rank() const {
    return headline ? GrowthRank::of(headline->value.expr) : GrowthRank{.isUnbounded = true};
  }
};

struct BoundPair {
  Bound upper, lower;
};

/// From a loop's head back to it.
struct TurnCost {
  BoundPair cost;
  /// Those of its open bound.
  std::vector<Unknown> unknowns;
};

struct Loop {
  SourcePlace place;
  BoundPair executions;
  std::optional<Rational> inContext;
  /// Older reports lack it, and so do those of `stack`.
  std::optional<TurnCost> perTurn = {};
};

struct BudgetVerdict {
  /// Of the budget, in its configuration file.
  SourcePlace place;
  bool holds = false;
  std::string message;
};

/// One step of a chain of calls.
struct Frame {
  std::string function;
  SourcePlace place;
  /// Without what it allocates at run time.
  Rational bytes;
  bool isRecursive = false;
};

/// A `loop`, the `call`s or the `recursion` of one name on one line, or another `line` that costs.
struct Part {
  std::string kind;
  std::string name;
  SourcePlace place;
  friend bool operator==(const Part&, const Part&) = default;
};

/// An upper bound on what a part, with all that it holds, adds to the cost of one run.
struct Share {
  Part part;
  /// The number of parts that hold it.
  unsigned depth = 0;
  BoundFormula value;
};

/// The dearest run that a search found.
struct WorstInput {
  /// By id.
  Point at;
  Rational cost;
  /// The worst case there.
  Rational bound;
  std::vector<Choice> choices;
  /// A C program that makes the run, if one can.
  std::optional<std::string> test;
};

/// Where a worst case comes from.
struct Explanation {
  /// What the shares name besides the function's own inputs and unknowns.
  std::vector<Input> inputs;
  std::vector<Unknown> unknowns;
  /// A tree in preorder, with the dearest of each part's children first.
  std::vector<Share> shares;
  /// The parts that make the leading term, outermost first. They may lead into callees.
  std::vector<Part> leading;
  std::optional<WorstInput> worstInput = {};
};

struct Function {
  std::string name;
  SourcePlace place;
  /// The names of all its parameters; older reports lack them.
  std::optional<std::vector<std::string>> parameters;
  std::vector<Input> inputs;
  BoundPair final, peak;
  bool neverReturns = false;
  /// With `--certify`: whether Z3 confirmed every refutation that its bounds rest on.
  std::optional<bool> isCertified;
  std::vector<Loop> loops;
  std::optional<Rational> inContext;
  /// Under the metric `stack`: the heaviest chain of calls, starting with the function itself.
  std::vector<Frame> stackChain;
  std::vector<Remark> assumptions;
  std::vector<Remark> obstacles;
  std::vector<BudgetVerdict> budgets;
  std::vector<Unknown> unknowns;
  Explanation explanation;

  [[nodiscard]] const Bound& worstCase() const { return peak.upper; }
  [[nodiscard]] const Bound& bestCase() const { return final.lower; }
  [[nodiscard]] bool breaksBudget() const;
  /// Whether its closed bounds count a frame as 0, so that only the open one is true.
  [[nodiscard]] bool lacksFrames() const;
};

/// The kind of the assumption that says so.
constexpr const char* missingFrameKind = "missing-frame";

/// The function with its unknowns as further inputs, and its open bound as its worst case.
Function withUnknownsAsInputs(const Function& function);

/// The function with the cost of one turn as its bounds.
Function withCostOf(const TurnCost& turn, const Function& function);

/// Bounds on a value at one place, over the inputs of its function.
struct Hull {
  SourcePlace place;
  std::string function;
  std::string expression;
  /// Whether it is an output of the function, and so part of its summary.
  bool isOnReturn = false;
  bool isReached = true;
  std::vector<Input> inputs;
  BoundPair bounds;
};

/// What a task, an interrupt's handler or the main stack needs, in bytes.
struct StackUse {
  std::string function;
  /// Where the task is created, or the function is defined.
  SourcePlace place;
  /// task, interrupt or main
  std::string kind;
  /// The function's own worst case, as text.
  std::string depth;
  /// What the hardware, the kernel and nested interrupts put on top of that.
  std::optional<Rational> added;
  /// Both together.
  std::optional<Rational> need;
  std::optional<Rational> size;
  std::vector<Remark> assumptions;

  /// Whether it has a size that it was not proved to keep to.
  [[nodiscard]] bool mayOverflow() const { return size && (!need || *need > *size); }
  /// Says how it keeps to its size, or fails to.
  [[nodiscard]] BudgetVerdict verdict() const;
};

/// A function that is not reported, and to which the obstacles of one that is refer.
struct Callee {
  std::string name;
  SourcePlace place;
  std::vector<Remark> obstacles;
};

struct Report {
  std::string metric;
  /// The functions that the figures in context start from, with commas between them.
  std::optional<std::string> entry;
  /// Where to evaluate the bounds.
  Point at;
  std::vector<Function> functions;
  /// Present in the reports of `verify`.
  std::optional<std::vector<Assertion>> assertions;
  std::vector<Hull> hulls;
  std::vector<Remark> errors;
  /// From a linked program.
  std::vector<StackUse> stacks;
  std::vector<Callee> callees;

  [[nodiscard]] bool breaksBudget() const;
  [[nodiscard]] bool hasUnprovedAssertion() const;
  [[nodiscard]] bool isOfAssertionsAlone() const { return assertions && functions.empty(); }
};

/// One report with the functions of all; of two with the same name and file, the later one stays.
/// So it is with the assertions and the hulls of a function.
/// Throws InputError if the reports measure different things.
Report merged(std::vector<Report> reports);

/// By place and name, so that the reports of shards merge into that of one run.
void sortFunctions(Report& report);

/// "file:line", or as much of it as is known.
std::string toString(const SourcePlace& place);
std::string toString(Verdict verdict);

} // namespace tickbound::results
