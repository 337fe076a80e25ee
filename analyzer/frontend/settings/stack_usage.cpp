#include "analyzer/frontend/settings/stack_usage.h"

#include "analyzer/frontend/settings/text_file.h"

#include <filesystem>

namespace tickbound::frontend {
namespace {

namespace fs = std::filesystem;

/// GCC writes FILE:LINE:COLUMN:NAME, and Clang FILE:LINE:NAME or FILE:NAME. Tabs, bytes and qualifiers
/// follow.
std::optional<StackUsage> parseLine(llvm::StringRef line) {
  auto [front, qualifiers] = line.rsplit('\t');
  qualifiers.consume_back(",ignoring_inline_asm");
  const auto [place, bytes] = front.rsplit('\t');
  auto [source, name] = place.rsplit(':');
  constexpr std::int64_t largestFrame = std::int64_t{1} << 40; // keeps sums of frames from overflowing
  StackUsage usage;
  if (name.empty() || bytes.getAsInteger(10, usage.bytes) || usage.bytes < 0 || usage.bytes > largestFrame ||
      !llvm::is_contained({"static", "dynamic", "dynamic,bounded"}, qualifiers))
    return std::nullopt;
  int numbers = 0;
  for (unsigned number = 0; numbers < 2 && !source.rsplit(':').second.getAsInteger(10, number); ++numbers)
    source = source.rsplit(':').first;
  usage.source = source.str();
  // An assembler label may start with a mark that the name is to be taken as it is.
  name = name.ltrim("*\1");
  usage.function = name.split('.').first.str();
  usage.suffix = name.split('.').second.str();
  usage.isUnbounded = qualifiers == "dynamic";
  usage.isOfClang = numbers < 2;
  return usage;
}

void readListing(const std::string& path, std::vector<StackUsage>& into, std::vector<Remark>& errors) {
  const auto file = readText(path);
  if (!file) {
    errors.push_back({{path}, "input", "cannot read the file: " + file.getError().message(), {}, {}});
    return;
  }
  std::vector<StackUsage> lines;
  unsigned number = 0;
  for (llvm::StringRef rest = *file, line; !rest.empty();) {
    std::tie(line, rest) = rest.split('\n');
    ++number;
    if (line.trim().empty()) continue;
    const std::optional<StackUsage> usage = parseLine(line.rtrim());
    if (!usage) {
      // The functions of the lost lines would pass for inlined ones.
      errors.push_back(
          {{path, number}, "input", "not a line that -fstack-usage writes; the file is ignored", {}, {}});
      return;
    }
    lines.emplace_back(*usage).listing = path;
  }
  into.insert(into.end(), lines.begin(), lines.end());
}

} // namespace

std::vector<StackUsage> readStackUsage(const std::string& path, std::vector<Remark>& errors) {
  std::set<std::string> listings;
  std::error_code fault;
  if (!fs::is_directory(path, fault)) listings.insert(path);
  for (fs::recursive_directory_iterator entry(path, fs::directory_options::skip_permission_denied, fault),
       end;
       !fault && entry != end; entry.increment(fault))
    if (entry->path().extension() == ".su") listings.insert(entry->path().string());
  std::vector<StackUsage> lines;
  for (const std::string& listing : listings) readListing(listing, lines, errors);
  return lines;
}

} // namespace tickbound::frontend
