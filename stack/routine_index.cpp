#include "stack/routine_index.h"

#include "analyzer/ir/file_paths.h"
#include "analyzer/ir/statements.h"
#include "analyzer/support/input_error.h"
#include "stack/staleness.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::stack {
namespace {

namespace fs = std::filesystem;

/// Finds the source's definition for one of the debugging information.
class DefinitionFinder {
public:
  DefinitionFinder(const SourceFacts& source, const binary::Executable& program) {
    for (const auto& [file, checksums] : program.sourceFiles)
      compiled_.emplace(fs::path(file).filename(), file);
    for (const auto& [function, definition] : source.defined) {
      byName_.emplace(function.second, function);
      if (!definition.strongSymbol.empty()) bySymbol_.emplace(definition.strongSymbol, function);
    }
  }

  /// The program may have been built in another folder, so the file that fits best counts.
  void add(const binary::Origin& origin, RoutineIndex::Functions& into) {
    for (auto [at, end] = byName_.equal_range(origin.name); at != end; ++at) {
      const fs::path file = absolutePath(at->second.first.file);
      const auto fitOf = [&](const std::string& other) {
        return sharedEnd(file, fs::path(other).lexically_normal());
      };
      const auto [first, last] = compiled_.equal_range(file.filename());
      const std::size_t fit = fitOf(origin.file);
      if (fit > 0 &&
          std::all_of(first, last, [&](const auto& other) { return fitOf(other.second) <= fit; })) {
        into.insert(at->second);
        matches_.emplace(at->second, origin);
      }
    }
  }

  void addBySymbol(const std::string& symbol, RoutineIndex::Functions& into) const {
    for (auto [at, end] = bySymbol_.equal_range(symbol); at != end; ++at) into.insert(at->second);
  }

  [[nodiscard]] const Matches& matches() const { return matches_; }

private:
  Matches matches_;
  std::multimap<std::string, FunctionIdentity> byName_, bySymbol_;
  std::multimap<fs::path, std::string> compiled_;
};

bool hasSuffix(const binary::Routine& routine, std::string_view suffix) {
  return routine.names.front().find(suffix) != std::string::npos;
}

std::vector<RoutineId> entryOf(const std::map<FunctionIdentity, std::vector<RoutineId>>& table,
                               const FunctionIdentity& function) {
  const auto found = table.find(function);
  return found != table.end() ? found->second : std::vector<RoutineId>();
}

} // namespace

RoutineIndex::RoutineIndex(binary::Executable executable, const SourceFacts& source)
    : executable_(std::move(executable)), functions_(executable_.routines.size()),
      inlined_(functions_.size()) {
  DefinitionFinder finder(source, executable_);
  for (RoutineId id = 0; id < functions_.size(); ++id) {
    const binary::Routine& routine = executable_.routines[id];
    for (const binary::Origin& origin : routine.origins) finder.add(origin, functions_[id]);
    for (const binary::Origin& origin : routine.inlined) finder.add(origin, inlined_[id]);
    for (const std::string& symbol : routine.globalNames) finder.addBySymbol(symbol, functions_[id]);
    if (routine.isSpecialised) continue;
    for (const FunctionIdentity& function : inlined_[id]) hosts_[function].push_back(id);
    // A cold part runs on its function's frame, and is followed from there.
    if (hasSuffix(routine, ".cold")) continue;
    for (const FunctionIdentity& function : functions_[id]) routines_[function].push_back(id);
  }
  checkAgainst(source);
  refuseIfStale(executable_, source, finder.matches());
}

void RoutineIndex::checkAgainst(const SourceFacts& source) const {
  const std::string& path = executable_.path;
  for (const code::Unit& unit : source.units) {
    if (unit.pointerBytes != executable_.wordBytes ||
        unit.pushesOnCalls != (executable_.architecture == binary::Architecture::X86))
      throw InputError(
          fmt::format("{} is for another architecture than {} was read for; put `-- --target={}` "
                      "at the end, or use -p",
                      path, unit.file, executable_.target));
  }
  if (routines_.empty() && hosts_.empty() && !source.defined.empty())
    throw InputError(path + " has none of the input's functions; was it built from other sources?");
}

std::vector<RoutineId> RoutineIndex::routinesOf(const FunctionIdentity& function) const {
  return entryOf(routines_, function);
}

std::vector<RoutineId> RoutineIndex::hostsOf(const FunctionIdentity& function) const {
  return entryOf(hosts_, function);
}

std::vector<RoutineId> RoutineIndex::named(const std::string& pattern) const {
  std::vector<RoutineId> found;
  for (RoutineId id = 0; id < functions_.size(); ++id)
    if (const binary::Routine& routine = (*this)[id];
        !routine.isSpecialised && !isPart(id) &&
        std::ranges::any_of(routine.names, [&](const std::string& name) {
          return matchesGlob(pattern, name.substr(0, name.find('.')));
        }))
      found.push_back(id);
  return found;
}

bool RoutineIndex::isPart(RoutineId id) const {
  return hasSuffix((*this)[id], ".part") || hasSuffix((*this)[id], ".cold");
}

} // namespace tickbound::stack
