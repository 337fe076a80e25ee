#pragma once

#include "bounds/results/report.h"

#include <nlohmann/json.hpp>

// For the files that write or read a JSON format.
namespace tickbound::reports {

using Json = nlohmann::ordered_json;

/// A number if it fits 64 bits, otherwise a string of digits; null for nothing.
Json jsonInteger(const std::optional<Rational>& value);
Json jsonBound(const results::Bound& bound);
Json jsonParts(const std::vector<results::Part>& parts);
/// The fields that our own formats start with.
Json jsonEnvelope(const std::string& metric);
Json jsonReport(const results::Report& report);

/// File names and source text need not be UTF-8; bytes that are not become U+FFFD.
std::string serialized(const Json& value, int indent = 2);

} // namespace tickbound::reports
