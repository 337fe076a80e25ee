#pragma once

#include "analyzer/arith/rational.h"

#include <nlohmann/json.hpp>

// For the files that write or read a JSON format.
namespace tickbound::report {

using Json = nlohmann::ordered_json;

/// A number if it fits 64 bits, otherwise a string of digits.
inline Json jsonInteger(const Rational& value) {
  const std::string digits = value.toString();
  Json number = Json::parse(digits, nullptr, false);
  return number.is_number_integer() ? number : Json(digits);
}

/// File names and source text need not be UTF-8; bytes that are not become U+FFFD.
inline std::string serialized(const Json& value, int indent = 2) {
  return value.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

} // namespace tickbound::report
