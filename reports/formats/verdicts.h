#pragma once

#include "reports/formats/text.h"

// The findings of `verify`, in words.
namespace tickbound::report {

/// Why the assertion has its verdict, on one line. A long witness is cut short.
std::string explanation(const Assertion& assertion);

/// "3 assertions: 2 proved, 1 violated, 0 unknown"
std::string tally(const std::vector<Assertion>& assertions);

/// The assertions and the hulls, for a person.
std::string verdictsToText(const Report& report, const TextOptions& options);

} // namespace tickbound::report
