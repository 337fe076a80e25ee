#pragma once

#include "analyzer/ir/program.h"
#include "analyzer/summary/transitions/transition.h"

// What single actions do to the state.
namespace tickbound::summary {

/// What a summary keeps track of besides the program's variables.
enum class Meter : std::uint8_t { Nothing, Cost, CostAndSlack };

/// What has not been ruled out for an edge.
struct EdgeRisks {
  /// For a wrapping assignment: how many periods its value may lie above and below the range. Beyond one,
  /// the result is unknown.
  int periodsAbove = 2;
  int periodsBelow = 2;
  /// For a tick.
  bool mayRelease = true;
  friend bool operator==(const EdgeRisks&, const EdgeRisks&) = default;
};

/// The variable's range as a condition on `value`.
Formula withinRange(const Variable& variable, const Term& value);
/// The same without the limits that only the width of an int or a wider type sets. A bound that came from
/// those would tell the user nothing, or rest on an overflow.
Formula withinTellingRange(const Variable& variable, const Term& value);

/// Likewise for any condition: a weaker one, without such limits.
Formula tellingPart(const Formula& condition);

bool isLocal(const Program& program, Symbol symbol);
/// For paths from a procedure's entry, where its locals have unknown values.
Transition withoutLocals(const Program& program, const Transition& paths);

/// For any action but a call.
Transition effectOf(const Program& program, const Action& action, const EdgeRisks& risks, Meter meter);
/// The parts of a call before and after the callee's summary.
Transition passingArguments(const action::Call& call);
Transition takingResults(const Program& program, const action::Call& call);
/// The parts of a procedure before its entry and after its exit.
Transition takingArguments(const Procedure& procedure);
Transition passingResults(const Procedure& procedure);

/// Adds what the transition's change of cost implies for the slack.
Transition withSlack(const Transition& transition);

} // namespace tickbound::summary
