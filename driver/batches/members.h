#pragma once

#include "analyzer/ir/byte_format.h"
#include "driver/batches/encoding.h"

// The members of the records in batches and findings.
namespace tickbound::encoding {

template <OneOf<action::Skip, action::Halt> Record>
void withMembers(Record& /*record*/, const auto& /*use*/) {}

template <OneOf<action::Assume, action::EnterLoop, action::StartBody, action::Turn> Record>
void withMembers(Record& record, const auto& use) {
  auto& [only] = record;
  use(only);
}

template <OneOf<Curve, Summand, driver::BatchOptions, bounds::Bound, bounds::BoundPair, action::UnknownCost,
                action::Tick, action::CallMade>
              Record>
void withMembers(Record& record, const auto& use) {
  auto& [first, second] = record;
  use(first, second);
}

void withMembers(OneOf<bounds::Case> auto& record, const auto& use) {
  auto& [when, alternatives, isOrdinary] = record;
  use(when, alternatives, isOrdinary);
}

void withMembers(OneOf<SolverOptions> auto& record, const auto& use) {
  auto& [effort, usesZ3Alone, certifies] = record;
  use(effort, usesZ3Alone, certifies);
}

void withMembers(OneOf<Variable> auto& record, const auto& use) {
  auto& [name, source, type, isGlobal, range, initial, file, ghost] = record;
  use(source, type, isGlobal, range, initial, file, ghost);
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
         growsFrame, callers, parameterNames] = record;
  use(name, place, isReported, as<Meaning::Variable>(parameters), as<Meaning::Variable>(results), edges,
      nodeCount, loops, frameBytes, growsFrame, callers, parameterNames);
}

void withMembers(OneOf<summary::Summary> auto& record, const auto& use) {
  auto& [returning, unmetered, withSlack, unfinished, mayRelease, precondition] = record;
  use(returning, unmetered, withSlack, unfinished, mayRelease, precondition);
}

void withMembers(OneOf<summary::Tractability> auto& record, const auto& use) {
  auto& [meetsUnknownCode, meetsAnyCost, isGivenUp, size] = record;
  use(meetsUnknownCode, meetsAnyCost, isGivenUp, size);
}

void withMembers(OneOf<summary::CalleeSummary> auto& record, const auto& use) {
  auto& [summary, ordinary, tractability, inputsOfWorstCase, obstacles, isCertified] = record;
  use(summary, ordinary, tractability, as<Meaning::Variable>(inputsOfWorstCase), obstacles, isCertified);
}

void withMembers(OneOf<bounds::LoopBounds> auto& record, const auto& use) {
  auto& [place, executions, inContext] = record;
  use(place, executions, inContext);
}

void withMembers(OneOf<bounds::FunctionBounds> auto& record, const auto& use) {
  auto& [final, peak, neverReturns, loops, inContext, assumptions, obstacles, isCertified] = record;
  use(final, peak, neverReturns, loops, inContext, assumptions, obstacles, isCertified);
}

void withMembers(OneOf<bounds::CallContext> auto& record, const auto& use) {
  auto& [callee, holds] = record;
  use(as<Meaning::Procedure>(callee), holds);
}

void withMembers(OneOf<bounds::ContextGlobals> auto& record, const auto& use) {
  auto& [procedure, globals] = record;
  use(as<Meaning::Procedure>(procedure), as<Meaning::Variable>(globals));
}

void withMembers(OneOf<bounds::FiguresInContext> auto& record, const auto& use) {
  auto& [procedure, worstCase, loops] = record;
  use(as<Meaning::Procedure>(procedure), worstCase, loops);
}

void withMembers(OneOf<bounds::ContextQuestion> auto& record, const auto& use) {
  auto& [members, calls, globals] = record;
  use(as<Meaning::Procedure>(members), calls, globals);
}

void withMembers(OneOf<bounds::ContextFindings> auto& record, const auto& use) {
  auto& [figures, calls, isCertified] = record;
  use(figures, calls, isCertified);
}

void withMembers(OneOf<driver::BatchStep> auto& record, const auto& use) {
  auto& [kind, procedure] = record;
  use(kind, as<Meaning::Procedure>(procedure));
}

void withMembers(OneOf<std::pair<Symbol, Term>> auto& record, const auto& use) {
  use(as<Meaning::Variable>(record.first), record.second);
}

void withMembers(OneOf<driver::BatchTask> auto& record, const auto& use) {
  auto& [steps, ownSlice, context, options] = record;
  use(steps, as<Meaning::Procedure>(ownSlice), context, options);
}

template <OneOf<driver::Legend, driver::Parcel> Record>
void withMembers(Record& record, const auto& use) {
  auto& [first, second, third] = record;
  use(first, second, third);
}

inline bool mayNameLine(const std::string& text) { return text.find("line ") != std::string::npos; }

/// The text with another number wherever it says "line 12".
std::string withLinesRenumbered(std::string text,
                                const std::function<std::uint32_t(std::uint32_t)>& renumber);

} // namespace tickbound::encoding
