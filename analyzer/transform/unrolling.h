#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::transform {

/// Copies the nodes of a loop, so that a way from its head back to it takes two turns. The runs stay the
/// same.
void unrollOnce(Procedure& procedure, NodeId head, const std::vector<NodeId>& members);

} // namespace tickbound::transform
