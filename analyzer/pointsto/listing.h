#pragma once

#include "analyzer/pointsto/analysis.h"

namespace tickbound::pointsto {

/// What each register points to, and the mod/ref summary, for people.
std::string listingOf(const Instance& instance);

} // namespace tickbound::pointsto
