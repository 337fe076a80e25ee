#pragma once

#include "analyzer/smt/formula.h"
#include "analyzer/support/boxed.h"
#include "analyzer/support/copy_on_write.h"
#include "analyzer/support/graph.h"

#include <map>
#include <variant>

// A program over integers alone. The front end has already turned memory into variables or unknown values.
namespace tickbound::inline ir {

using VariableId = Symbol;
using ProcedureId = std::uint32_t;
using LoopId = std::uint32_t;

struct SourcePlace {
  std::string file;
  unsigned line = 0;
  unsigned column = 0;
  friend auto operator<=>(const SourcePlace&, const SourcePlace&) = default;
};

/// An assumption, an obstacle or an error, as the report shows it.
struct Remark {
  SourcePlace place;
  std::string kind;
  std::string message;
  /// What the user could do about it, if anything.
  std::string help;
  /// The calls that lead from the reported function to `place`, outermost first.
  std::vector<std::pair<std::string, SourcePlace>> calls;
  friend auto operator<=>(const Remark&, const Remark&) = default;
};

/// What a variable stands for, if it is none of the source's. Only precision depends on this.
enum class Ghost : std::uint8_t { None, StringLength, CursorByte };

struct Variable {
  /// For an input (a parameter or a global), the report's id.
  std::string name;
  /// For an input, the C expression that gives its value on entry; empty if bounds must not name it.
  std::string source;
  /// As written, for messages.
  std::string type;
  /// Any other variable belongs to one procedure, and each activation has its own.
  bool isGlobal = false;
  /// The values that it has in runs free of undefined behaviour. The analysis relies on this wherever it
  /// helps, so every assignment must keep to it.
  std::optional<Range> range;
  /// A global's value when the program starts.
  std::optional<Rational> initial;
  /// If `source` starts from a `static` variable: the file in which its name means that.
  std::string file;
  Ghost ghost = Ghost::None;
};

/// The variables of a program by their ids. Its slices and copies share them.
class Variables {
public:
  const Variable& operator[](VariableId id) const { return (*all_)[id]; }
  [[nodiscard]] const Variable& at(VariableId id) const { return all_->at(id); }
  [[nodiscard]] std::size_t size() const { return all_->size(); }
  [[nodiscard]] auto begin() const { return all_->begin(); }
  [[nodiscard]] auto end() const { return all_->end(); }
  std::vector<Variable>& edit() { return all_.edit(); }

private:
  CopyOnWrite<std::vector<Variable>> all_;
};

namespace action {

struct Skip {};

/// Lets a run pass only if the condition holds. The conditions of a branch must cover every state: a run
/// that finds no way on counts as excluded by an `assume`, and its cost is ignored.
struct Assume {
  Formula condition;
};

struct Assign {
  VariableId target;
  Term value;
  /// Whether the value is reduced modulo the size of the target's range, as C's conversions do.
  bool wraps = false;
};

/// Gives the target any value of its range that meets `suchThat`, in which the target stands for its new
/// value. Some value must always do.
struct Havoc {
  VariableId target;
  Formula suchThat;
  /// Where the value comes from, in the user's terms ("read from `node->next`"); for obstacles.
  std::string origin;
};

/// Runs a procedure of the program.
struct Call {
  ProcedureId callee;
  /// One for each of the callee's parameters.
  std::vector<Term> arguments;
  /// One for each of the callee's results: where it goes, if anywhere.
  std::vector<std::optional<VariableId>> results;
};

/// Ends the run without a return: abort, exit, a failed assertion.
struct Halt {};

/// Stands for code of unknown cost. Whatever it may write must be havocked apart.
struct UnknownCost {
  Boxed<Remark> obstacle;
  /// Instrumentation clears this under a metric that only counts.
  bool mayRelease = true;
};

/// A call of `tick`. After instrumentation: any change of the cost, under any metric.
struct Tick {
  Term amount;
  /// The metric that counts it, until instrumentation.
  std::string metric = "ticks";
};

/// Comes before each call that the source makes, with a body or without.
struct CallMade {
  /// If the target is unknown, `*` and the pointer as the source spells it.
  std::string callee;
  /// Set for `tick`, `assume` and the other names that the `iterations` metric does not count.
  bool isFree = false;
};

/// Control reaches the loop from outside.
struct EnterLoop {
  LoopId loop;
};

/// An execution of the loop's body begins.
struct StartBody {
  LoopId loop;
};

/// Control goes round the loop. Every cycle of a flow graph has one.
struct Turn {
  LoopId loop;
};

} // namespace action

using Action = std::variant<action::Skip, action::Assume, action::Assign, action::Havoc, action::Call,
                            action::Halt, action::UnknownCost, action::Tick, action::CallMade,
                            action::EnterLoop, action::StartBody, action::Turn>;

struct Edge {
  NodeId from;
  NodeId to;
  Action action;
  /// In the procedure's file, or 0.
  unsigned line = 0;
};

struct Loop {
  /// Of its keyword, or of the label of a loop made with `goto`.
  SourcePlace place;
  /// False for a cycle that the front end made up, such as the repeated calls of a callback.
  bool isInSource = true;
  /// A trusted limit on the executions of its body per entry, over the procedure's variables as they are
  /// when the loop is entered.
  std::optional<Term> annotatedLimit;
  /// Set by `addLoopCounters`.
  VariableId counter = 0;
};

/// Who may run a function, besides the calls that the analysis resolves. Each includes those before it.
enum class Callers : std::uint8_t {
  Visible,
  UnknownCode, ///< its address is passed on, so a call of an unknown target or of a library may
  Environment  ///< the start-up code or the hardware, in any run
};

struct Procedure {
  static constexpr NodeId entry = 0;
  static constexpr NodeId exit = 1;

  std::string name;
  SourcePlace place;
  /// False for one that the user's files do not define: from a system header, or made up.
  bool isReported = true;
  /// Locals that the caller sets. All other locals start with unknown values.
  std::vector<VariableId> parameters;
  /// Locals that the caller receives, as they are at the exit.
  std::vector<VariableId> results;
  /// No edge enters the entry, and none leaves the exit.
  std::vector<Edge> edges;
  NodeId nodeCount = 2;
  std::vector<Loop> loops;
  /// Its own; the analysis adds those of its callees.
  std::vector<Remark> assumptions;
  /// The bytes of its own frame, under the metric `stack`.
  std::int64_t frameBytes = 0;
  /// Whether it takes more stack than that as it runs: `alloca`, or an array of variable length.
  bool growsFrame = false;
  Callers callers = Callers::Visible;
  /// As the source declares them, those of all types.
  std::vector<std::string> parameterNames;

  NodeId addNode() { return nodeCount++; }
};

struct Program {
  Variables variables;
  std::vector<Procedure> procedures;

  VariableId addVariable(Variable variable);
};

/// A listing, for tests and debugging.
std::string toString(const Program& program, const Procedure& procedure);
/// The same for Graphviz.
std::string toDot(const Program& program, const Procedure& procedure);
std::string toString(const Program& program, const Action& action);

/// Builds a visitor for `Action` out of lambdas.
template <class... Handlers>
struct Overloaded : Handlers... {
  using Handlers::operator()...;
};
template <class... Handlers>
Overloaded(Handlers...) -> Overloaded<Handlers...>;

} // namespace tickbound::inline ir
