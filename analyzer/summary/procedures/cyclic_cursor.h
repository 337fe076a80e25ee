#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::summary {

/// The first and the last position of a cursor that goes round, as that of a ring buffer does.
struct Round {
  Term first, last;
};

/// Guesses them from the edges of a cycle: the cursor is a remainder, or it takes single steps and is put
/// back at some limit. They are over variables that the cycle does not write.
std::optional<Round> roundOf(const std::vector<const Edge*>& cycle, VariableId cursor);

} // namespace tickbound::summary
