#include "analyzer/models/listed_frames.h"

#include "analyzer/ir/file_paths.h"

#include <algorithm>

namespace tickbound::models {

using namespace code;
using frontend::StackUsage;

namespace {

namespace fs = std::filesystem;

/// How well a line's source fits a file. A relative path that the file's ends with fits as well as any, since
/// the folder that the compiler ran in is not known.
std::size_t fitOf(const StackUsage& line, const std::string& file) {
  fs::path source;
  for (const fs::path& part : fs::path(line.source).lexically_normal())
    if (part != "..") source /= part;
  const std::size_t shared = sharedEnd(source, absolutePath(file));
  return shared == static_cast<std::size_t>(std::distance(source.begin(), source.end())) ? SIZE_MAX : shared;
}

bool names(const StackUsage& line, const Function& function) {
  return line.function == function.name || line.function == function.symbol ||
         line.function + "." + line.suffix == function.symbol;
}

/// Keeps those for which `rank` is highest.
template <class Item>
void keepBest(std::vector<Item>& items, const auto& rank) {
  if (items.empty()) return;
  const auto best = rank(std::ranges::max(items, {}, rank));
  std::erase_if(items, [&](const Item& item) { return rank(item) < best; });
}

UsageLines linesOfUnit(const std::string& file, const std::vector<const Function*>& functions,
                       std::vector<const UsageLines*> listings) {
  // A file that only defines functions under `#line` is known by the listing's own name.
  const auto fitOfListing = [&](const UsageLines* listing) {
    std::size_t fit = 0;
    for (const StackUsage* line : *listing) fit = std::max(fit, fitOf(*line, file));
    return fit;
  };
  const auto sharesExternals = [&](const UsageLines* listing) {
    return std::ranges::any_of(functions, [&](const Function* function) {
      return function->isExternal && !function->isInline &&
             std::ranges::any_of(*listing, [&](const StackUsage* line) { return names(*line, *function); });
    });
  };
  std::erase_if(listings, [&](const UsageLines* listing) {
    return fitOfListing(listing) == 0 && !sharesExternals(listing);
  });
  keepBest(listings, sharesExternals);
  keepBest(listings, fitOfListing);
  UsageLines lines;
  for (const UsageLines* listing : listings) {
    const std::size_t best = fitOfListing(listing);
    // Listings may have been joined, and then hold other files of the same name.
    std::ranges::copy_if(*listing, std::back_inserter(lines), [&](const StackUsage* line) {
      const std::size_t fit = fitOf(*line, file);
      return fit == 0 || fit == best;
    });
  }
  return lines;
}

} // namespace

ListedFrames::ListedFrames(const Module& module, const std::vector<StackUsage>& usage)
    : ofFunction_(module.functions.size()), ofUnit_(module.units.size()), unclaimed_(module.units.size()) {
  std::map<std::string, UsageLines> listings;
  for (const StackUsage& line : usage) listings[line.listing].push_back(&line);
  std::map<fs::path, std::vector<const UsageLines*>> byStem;
  for (const auto& [path, lines] : listings) {
    std::set<fs::path> stems{fs::path(path).stem().stem()};
    for (const StackUsage* line : lines) stems.insert(fs::path(line->source).stem().stem());
    for (const fs::path& stem : stems) byStem[stem].push_back(&lines);
  }
  std::vector<std::vector<const Function*>> defined(module.units.size());
  for (const Function& function : module.functions)
    if (function.isDefined) defined[function.unit].push_back(&function);

  std::set<const StackUsage*> claimed;
  for (UnitId unit = 0; unit < module.units.size(); ++unit) {
    const std::string& file = module.units[unit].file;
    ofUnit_[unit] = linesOfUnit(file, defined[unit], byStem[fs::path(file).stem().stem()]);
    for (const Function* function : defined[unit]) {
      UsageLines& own = ofFunction_[static_cast<std::size_t>(function - module.functions.data())];
      std::ranges::copy_if(ofUnit_[unit], std::back_inserter(own),
                           [&](const StackUsage* line) { return names(*line, *function); });
      claimed.insert(own.begin(), own.end());
    }
  }
  for (UnitId unit = 0; unit < module.units.size(); ++unit)
    std::ranges::copy_if(ofUnit_[unit], std::back_inserter(unclaimed_[unit]),
                         [&](const StackUsage* line) { return !claimed.contains(line); });
}

} // namespace tickbound::models
