#pragma once

#include "bounds/excerpt.h"

// The members of each record, in the one order in which they are written and read. The structured bindings
// stop compiling when a record gains a member.
namespace tickbound::encoding {

enum class Meaning : std::uint8_t { Variable, Procedure, Line, Prose };

/// Marks numbers or text, alone or in a container, that are subject to renumbering.
template <Meaning meaning, class Value>
struct Marked {
  Value& value;
};

template <Meaning meaning, class Value>
Marked<meaning, Value> as(Value& value) {
  return {value};
}

template <class Record, class... Types>
concept OneOf = (std::same_as<std::remove_const_t<Record>, Types> || ...);

template <OneOf<action::Skip, action::Halt> Record>
void withMembers(Record& /*record*/, const auto& /*use*/) {}

template <OneOf<action::Assume, action::EnterLoop, action::StartBody, action::Turn> Record>
void withMembers(Record& record, const auto& use) {
  auto& [only] = record;
  use(only);
}

template <OneOf<Range, Curve, Summand, Case, Bound, BoundPair, action::UnknownCost, action::Tick,
                action::CallMade, std::pair<std::string, SourcePlace>>
              Record>
void withMembers(Record& record, const auto& use) {
  auto& [first, second] = record;
  use(first, second);
}

void withMembers(OneOf<SourcePlace> auto& record, const auto& use) {
  auto& [file, line, column] = record;
  use(file, as<Meaning::Line>(line), column);
}

void withMembers(OneOf<Remark> auto& record, const auto& use) {
  auto& [place, kind, message, help, calls] = record;
  use(place, kind, as<Meaning::Prose>(message), as<Meaning::Prose>(help), calls);
}

void withMembers(OneOf<Variable> auto& record, const auto& use) {
  auto& [name, source, type, isGlobal, range, initial] = record;
  use(name, source, type, isGlobal, range, initial);
}

void withMembers(OneOf<action::Assign> auto& record, const auto& use) {
  auto& [target, value, wraps] = record;
  use(as<Meaning::Variable>(target), value, wraps);
}

void withMembers(OneOf<action::Havoc> auto& record, const auto& use) {
  auto& [target, suchThat, origin] = record;
  use(as<Meaning::Variable>(target), suchThat, as<Meaning::Prose>(origin));
}

void withMembers(OneOf<action::Call> auto& record, const auto& use) {
  auto& [callee, arguments, results] = record;
  use(as<Meaning::Procedure>(callee), arguments, as<Meaning::Variable>(results));
}

void withMembers(OneOf<Edge> auto& record, const auto& use) {
  auto& [from, to, action, line] = record;
  use(from, to, action, as<Meaning::Line>(line));
}

void withMembers(OneOf<Loop> auto& record, const auto& use) {
  auto& [place, isInSource, annotatedLimit, counter] = record;
  use(place, isInSource, annotatedLimit, as<Meaning::Variable>(counter));
}

void withMembers(OneOf<Procedure> auto& record, const auto& use) {
  auto& [name, place, isReported, parameters, results, edges, nodeCount, loops, assumptions, frameBytes,
         growsFrame] = record;
  use(name, place, isReported, as<Meaning::Variable>(parameters), as<Meaning::Variable>(results), edges,
      nodeCount, loops, assumptions, frameBytes, growsFrame);
}

void withMembers(OneOf<Summary> auto& record, const auto& use) {
  auto& [returning, unmetered, withSlack, unfinished, mayRelease] = record;
  use(returning, unmetered, withSlack, unfinished, mayRelease);
}

void withMembers(OneOf<Prospect> auto& record, const auto& use) {
  auto& [meetsUnknownCode, meetsAnyCost, isGivenUp, size] = record;
  use(meetsUnknownCode, meetsAnyCost, isGivenUp, size);
}

void withMembers(OneOf<Digest> auto& record, const auto& use) {
  auto& [summary, prospect, inputsOfWorstCase, obstacles] = record;
  use(summary, prospect, as<Meaning::Variable>(inputsOfWorstCase), obstacles);
}

void withMembers(OneOf<LoopBounds> auto& record, const auto& use) {
  auto& [place, executions, inContext] = record;
  use(place, executions, inContext);
}

void withMembers(OneOf<FunctionBounds> auto& record, const auto& use) {
  auto& [final, peak, neverReturns, loops, inContext, assumptions, obstacles] = record;
  use(final, peak, neverReturns, loops, inContext, assumptions, obstacles);
}

void withMembers(OneOf<BatchStep> auto& record, const auto& use) {
  auto& [kind, procedure] = record;
  use(kind, as<Meaning::Procedure>(procedure));
}

/// A pair of a map has a constant key; one that is being read has not.
void withMembers(OneOf<std::pair<const ProcedureId, Digest>, std::pair<ProcedureId, Digest>> auto& record,
                 const auto& use) {
  use(as<Meaning::Procedure>(record.first), record.second);
}

void withMembers(OneOf<std::pair<const Symbol, Term>, std::pair<Symbol, Term>> auto& record,
                 const auto& use) {
  use(as<Meaning::Variable>(record.first), record.second);
}

void withMembers(OneOf<Excerpt> auto& record, const auto& use) {
  auto& [original, sliced, digests, steps, entry, boundsLoops] = record;
  use(original.variables, original.procedures, sliced.procedures, digests, steps,
      as<Meaning::Procedure>(entry), boundsLoops);
}

template <class Value>
concept Whole = std::integral<Value> || std::is_enum_v<Value>;

} // namespace tickbound::encoding
