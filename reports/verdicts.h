#pragma once

#include "reports/text.h"

// The findings of `verify`, in words.
namespace tickbound::reports {

/// A long list is cut short.
std::string choicesText(const std::vector<results::Choice>& choices);

/// Why the assertion has its verdict, on one line. A long witness is cut short.
std::string explanation(const results::Assertion& assertion);

/// "3 assertions: 2 proved, 1 violated, 0 unknown"
std::string tally(const std::vector<results::Assertion>& assertions);

/// The assertions and the hulls, for a person.
std::string verdictsToText(const results::Report& report, const TextOptions& options);

} // namespace tickbound::reports
