#pragma once

#include "analyzer/lowering/emitter.h"

namespace tickbound::lowering {

/// C's conversion of an integer to another integer type.
Value converted(Emitter& emitter, const Value& value, const code::Scalar& from, const code::Scalar& to);

/// The result of one of the operations from `Add` to `ZeroIfZero` on integers; `type` is the result's.
Value computed(Emitter& emitter, const code::Instruction& instruction, const code::Scalar& type,
               const Value& left, const Value& right);

} // namespace tickbound::lowering
