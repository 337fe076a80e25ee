#pragma once

#include "analyzer/pointsto/instance.h"

// What is read from objects whose contents are known.
namespace tickbound::lowering {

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
std::vector<Run> constantRuns(const pointsto::Instance& instance, const pointsto::Targets& address,
                              const code::Access& access);

/// The least and the greatest length of the strings that a pointer may point to, if all are constant.
std::optional<Range> constantStringLength(const pointsto::Instance& instance,
                                          const pointsto::Targets& address);

} // namespace tickbound::lowering
