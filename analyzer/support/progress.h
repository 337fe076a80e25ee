#pragma once

#include <functional>
#include <string_view>

namespace tickbound::inline support {

/// Is told how far a phase has come, as in ("parsing", 3, 40, "files").
using Progress =
    std::function<void(std::string_view phase, std::size_t done, std::size_t total, std::string_view unit)>;

} // namespace tickbound::inline support
