#include "verification/search/fixed_inputs.h"

#include <regex>

#include <fmt/core.h>

namespace tickbound::verification::search {
namespace {

/// Far beyond what a search can explore.
constexpr long largestSize = 1000;

/// The groups of a pattern in which `@` stands for a name with members and constant indexes.
std::vector<std::string> groupsIn(const std::string& text, std::string pattern) {
  pattern.replace(pattern.find('@'), 1, R"((\w+(?:->\w+|\.\w+|\[\d+\])*))");
  std::smatch groups;
  std::regex_match(text, groups, std::regex(pattern));
  return {groups.begin(), groups.end()};
}

long sizeOf(const std::string& source, const Rational& value) {
  if (value > largestSize)
    throw InputError(
        fmt::format("a worst input is sought at small sizes, and `{}` is above {}", source, largestSize));
  return value.toLong().value_or(0);
}

} // namespace

FixedInputs::FixedInputs(const Point& values) {
  for (const auto& [source, value] : values) {
    if (!groupsIn(source, "@").empty())
      numbers_[source] = {value, value};
    else if (const auto target = groupsIn(source, R"(\*@)"); !target.empty())
      numbers_[target[1] + "[0]"] = {value, value};
    else if (const auto string = groupsIn(source, R"(strlen\((?:\(const char \*\))?@\))"); !string.empty())
      addString(string[1], sizeOf(source, value));
    else if (const auto list = groupsIn(source, R"(nodes\(@, (\w+)\))"); !list.empty())
      addList(list[1], list[2], sizeOf(source, value));
    else
      throw InputError("a worst input cannot be sought at a value of `" + source +
                       "`, but only at those of integers, members, strlen(s) and nodes(p, next)");
  }
}

void FixedInputs::addString(const std::string& pointer, long length) {
  pointers_[pointer] = {0, 0};
  for (long index = 0; index <= length; ++index)
    numbers_.try_emplace(fmt::format("{}[{}]", pointer, index), index < length ? Range{1, 127} : Range{0, 0});
}

void FixedInputs::addList(std::string pointer, const std::string& link, long nodes) {
  for (; nodes > 0; --nodes, pointer += "->" + link) pointers_[pointer] = {0, 0};
  pointers_[pointer] = {1, 1};
}

std::optional<Range> FixedInputs::rangeOf(std::string_view kind, const std::string& source) const {
  if (kind == "allocation") return Range{0, 0};
  if (kind != "input" && kind != "null") return std::nullopt;
  const std::map<std::string, Range>& ranges = kind == "null" ? pointers_ : numbers_;
  const auto found = ranges.find(source);
  return found != ranges.end() ? std::optional(found->second) : std::nullopt;
}

} // namespace tickbound::verification::search
