#pragma once

#include "analyzer/frontend/memory/instance.h"

// What is read from objects whose contents are known.
namespace tickbound {

/// The value of the range that is equal to `value` modulo the range's size.
Rational wrapped(const Rational& value, const Range& range);

/// The integer that an object starts with at an offset. For a pointer: 0 if it is null, otherwise 1.
std::optional<Rational> initialValue(const code::Module& module, const code::Object& object,
                                     code::Bytes offset, code::Bytes size, const code::Scalar& type);

/// Neighbouring elements of a constant table: those from `firstOffset` up to the next run.
struct Run {
  code::Bytes firstOffset;
  Range values;
};

/// Sums up, in a few runs, the values that a load may find; none if they are not all known.
std::vector<Run> constantRuns(const memory::Instance& instance, const memory::Targets& address,
                              const code::Access& access);

/// The least and the greatest length of the strings that a pointer may point to, if all are constant.
std::optional<Range> constantStringLength(const memory::Instance& instance, const memory::Targets& address);

} // namespace tickbound
