#include "bounds/checks/input_matching.h"

#include <algorithm>
#include <filesystem>

namespace tickbound::checks {
namespace {

/// Replaces the names in a C expression, other than those of members and functions.
std::string withNames(const std::string& source,
                      const std::function<std::string(const std::string&)>& nameFor) {
  const auto isOutsideName = [](unsigned char character) {
    return std::isalnum(character) == 0 && character != '_';
  };
  std::string result;
  for (auto at = source.begin(); at != source.end();) {
    const auto end = std::max(std::find_if(at, source.end(), isOutsideName), at + 1);
    const std::string word(at, end);
    const bool isVariable = !isOutsideName(*at) && std::isdigit(static_cast<unsigned char>(*at)) == 0 &&
                            !result.ends_with("->") && !result.ends_with('.') &&
                            (end == source.end() || *end != '(');
    result += isVariable ? nameFor(word) : word;
    at = end;
  }
  return result;
}

bool has(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::count(names, name) > 0;
}

/// Gives the old input's source in the new function's names.
std::string translated(const results::Input& old, const std::vector<std::string>& before,
                       const std::vector<std::string>& after, bool keepsNames) {
  if (!old.position) return old.source;
  return withNames(old.source, [&](const std::string& name) {
    const auto index = static_cast<std::size_t>(std::ranges::find(before, name) - before.begin());
    if (index == before.size() || (keepsNames && has(after, name))) return name;
    return index < after.size() && !(keepsNames && has(before, after[index])) ? after[index] : "old " + name;
  });
}

/// For reports that do not list the parameters, the shape of a source and its position have to do.
bool seemOne(const results::Input& old, const results::Input& now, const results::Function& before,
             const results::Function& after, bool keepsNames) {
  const auto hasId = [](const results::Function& function, const results::Input& input) {
    return std::ranges::count(function.inputs, input.id, &results::Input::id) > 0;
  };
  const auto shapeOf = [](const results::Input& input) {
    return withNames(input.source, [](const std::string&) { return "_"; });
  };
  if (!old.position || !now.position || (keepsNames && (hasId(after, old) || hasId(before, now))))
    return old.id == now.id && old.source == now.source;
  return old.position == now.position && shapeOf(old) == shapeOf(now);
}

bool areOne(const results::Input& old, const results::Input& now, const results::Function& before,
            const results::Function& after, bool keepsNames) {
  if (!before.parameters || !after.parameters) return seemOne(old, now, before, after, keepsNames);
  const bool hasNamesakes = std::ranges::count(before.inputs, old.source, &results::Input::source) > 1 ||
                            std::ranges::count(after.inputs, now.source, &results::Input::source) > 1;
  const auto homeOf = [](const results::Input& input) {
    return std::pair(input.position.has_value(), std::filesystem::path(input.file).filename());
  };
  return translated(old, *before.parameters, *after.parameters, keepsNames) == now.source &&
         (!hasNamesakes || homeOf(old) == homeOf(now));
}

} // namespace

Renaming matchInputs(const results::Function& before, const results::Function& after, bool keepsNames) {
  Renaming ids;
  std::set<std::string> taken;
  for (const results::Input& old : before.inputs) {
    const auto partner = std::ranges::find_if(after.inputs, [&](const results::Input& now) {
      return !taken.contains(now.id) && areOne(old, now, before, after, keepsNames);
    });
    if (partner != after.inputs.end())
      ids[old.id] = *taken.insert(partner->id).first;
    else
      ids[old.id] =
          std::ranges::count(after.inputs, old.id, &results::Input::id) > 0 ? "old " + old.id : old.id;
  }
  return ids;
}

} // namespace tickbound::checks
