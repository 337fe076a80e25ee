#pragma once

#include "analyzer/shape/view.h"

namespace tickbound::shape {

/// The parts of a view's roots whose sizes its ghost code may read, as the root's index and the link's.
std::set<std::pair<std::size_t, std::size_t>> linksFollowed(const View& view);

} // namespace tickbound::shape
