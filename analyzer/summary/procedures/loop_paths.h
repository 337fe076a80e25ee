#pragma once

#include "analyzer/summary/procedures/evaluation.h"

namespace tickbound::summary {

/// For each loop of a member. The evaluation must have been solved.
std::vector<LoopPaths> loopPathsOf(Evaluation& evaluate, std::size_t member);

} // namespace tickbound::summary
