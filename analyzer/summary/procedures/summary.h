#pragma once

#include "analyzer/ir/program.h"
#include "analyzer/summary/transitions/transition.h"

namespace tickbound::summary {

/// What a caller knows of a procedure. All transitions start from the globals and the arguments.
struct Summary {
  /// The runs that return.
  Transition returning;
  /// The same without the cost, and with the cost and the slack.
  Transition unmetered, withSlack;
  /// Prefixes of runs, with only their cost. Whatever a run has cost at any moment, unless it goes on to
  /// break an assumption, is at most 0 or what it costs at one of these or on return.
  Transition unfinished = Transition::none();
  bool mayRelease = false;
  /// It covers only the runs from inputs that meet this.
  Formula precondition = {};
};

/// Something that ordinary runs keep to, although C does not demand it.
struct Expectation {
  enum class Kind : std::uint8_t {
    NoWrapAbove, ///< of the edge's assignment, as is the next
    NoWrapBelow,
    Approach,    ///< the edge enters a loop like `while (p != end)` with `p <= end`
    Precondition ///< of the edge's callee
  };
  ProcedureId procedure;
  std::size_t edge;
  Kind kind;

  friend auto operator<=>(const Expectation&, const Expectation&) = default;
};

/// The paths from a procedure's entry to an expectation, which may lie deeper in its recursion.
struct Obligation {
  Expectation expectation;
  Formula isReached;
  /// Over the same symbols.
  Formula isKept;
};

/// The paths from a procedure's entry to places in a loop, with the loop's counter as they leave it. They
/// start from the globals and the arguments.
struct LoopPaths {
  /// To the start of an execution of the body, and to where control leaves the loop.
  Transition toBody = Transition::none();
  Transition toExit = Transition::none();
  bool ends = true;
  /// Whether the loop, with all that it contains, leaves the cost alone.
  bool isFree = true;
};

/// The paths from a procedure's entry to a call, which have set the arguments.
struct CallPaths {
  ProcedureId callee;
  Transition toCallee;
};

/// What the analysis of a procedure leaves for bounds to be drawn from.
struct ProcedureFacts {
  /// In full detail; callers may get a smaller one.
  Summary summary;
  std::vector<LoopPaths> loops;
  /// Calls that leave the procedure's cycle of recursion, and all chains of calls within it.
  std::vector<CallPaths> calls, descents;
  /// The edges whose assignments were not proved to stay within their range.
  std::set<std::size_t> wrappingEdges;
  /// Whether its recursion, if any, was proved to be of finite depth.
  bool recursionEnds = true;
  /// In an analysis of ordinary runs: all that it took for granted.
  std::vector<Obligation> obligations;
};

/// Gives the summary of a procedure that was analysed earlier.
using SummaryLookup = std::function<const Summary&(ProcedureId)>;

} // namespace tickbound::summary
