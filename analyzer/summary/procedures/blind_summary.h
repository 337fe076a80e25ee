#pragma once

#include "analyzer/summary/procedures/component.h"

namespace tickbound::summary {

/// A summary that fits every member of a component, from what they can write and charge at all.
/// `mayRelease` says whether one of their own actions can lower the cost.
Summary blindSummary(const Program& program, const ComponentRequest& request, bool mayRelease);

/// Facts for each member that take no work: the summary by mod/ref, and loops that may turn any number of
/// times.
std::vector<ProcedureFacts> blindFacts(const Program& program, const ComponentRequest& request);

/// Whether the form of the summary shows that its cost has no upper limit at any input with a run.
bool allowsAnyCost(const Summary& summary);
bool allowsAnyCost(const Transition& transition);

} // namespace tickbound::summary
