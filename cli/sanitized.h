#pragma once

namespace tickbound::cli {

/// Whether the program is built with ASan.
constexpr bool isSanitized = TICKBOUND_SANITIZED;

} // namespace tickbound::cli
