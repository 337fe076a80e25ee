#include "driver/parse_cache.h"

#include "analyzer/support/input_error.h"
#include "driver/files.h"

#include <filesystem>

#include <sys/stat.h>

// An entry holds the result, and then each path that the parser consulted with its fingerprint.
namespace tickbound::driver {
namespace {

namespace fs = std::filesystem;

std::string namesIn(const std::string& folder) {
  std::set<std::string> names;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error))
    names.insert(entry->path().filename());
  std::string text;
  for (const std::string& name : names) text += name + '/';
  return text;
}

std::string stateOf(const std::string& path) {
  if (path.ends_with('/')) return hashOf(namesIn(path));
  std::error_code ignored;
  const fs::file_type type = fs::status(path, ignored).type();
  if (type != fs::file_type::regular) return std::to_string(static_cast<int>(type));
  try {
    return hashOf(readFile(path));
  } catch (const InputError&) {
    return "unreadable";
  }
}

bool hasChangedSince(const std::string& path, const timespec& time) {
  struct stat status{};
  return stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) &&
         std::pair(status.st_ctim.tv_sec, status.st_ctim.tv_nsec) >= std::pair(time.tv_sec, time.tv_nsec);
}

} // namespace

const std::string& ParseCache::fingerprintOf(const std::string& path) {
  const auto [known, isNew] = fingerprints_.try_emplace(path);
  if (isNew) known->second = stateOf(path);
  return known->second;
}

std::optional<std::string> ParseCache::find(const frontend::ParseJob& job) {
  std::optional<Cache::Results> entry = cache_.find(job.command);
  if (!entry) return std::nullopt;
  for (std::size_t index = 1; index + 1 < entry->size(); index += 2)
    if (fingerprintOf(entry->at(index)) != entry->at(index + 1)) return std::nullopt;
  return std::move(entry->front());
}

std::string ParseCache::run(const frontend::ParseJob& job) {
  // The clock that stamps files.
  timespec start{};
  clock_gettime(CLOCK_REALTIME_COARSE, &start);
  std::set<std::string> consulted;
  Cache::Results entry{job.run(consulted)};
  for (const std::string& path : consulted) {
    entry.insert(entry.end(), {path, stateOf(path)});
    // The parser may have seen other contents.
    if (hasChangedSince(path, start)) return std::move(entry.front());
  }
  cache_.store(job.command, entry);
  return std::move(entry.front());
}

} // namespace tickbound::driver
