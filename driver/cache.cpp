#include "driver/cache.h"

#include "analyzer/support/input_error.h"
#include "driver/files.h"

#include <algorithm>
#include <cstring>
#include <filesystem>

#include <fcntl.h>
#include <fmt/core.h>
#include <link.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

// An entry is a checksum of its key and its body, then the body: each result with its size in front.
namespace tickbound::driver {

std::string hashOf(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

namespace {

/// Of the notes of the program and its libraries, which hold the build ids that the linker gave them.
std::string identityOfBuild() {
  std::string notes;
  dl_iterate_phdr(
      [](dl_phdr_info* object, std::size_t /*size*/, void* into) {
        // The kernel's own object differs between machines.
        if (std::string_view(object->dlpi_name).starts_with("linux-")) return 0;
        for (int index = 0; index < object->dlpi_phnum; ++index)
          if (const auto& segment = object->dlpi_phdr[index]; segment.p_type == PT_NOTE)
            static_cast<std::string*>(into)->append(
                reinterpret_cast<const char*>(object->dlpi_addr + segment.p_vaddr), segment.p_memsz);
        return 0;
      },
      &notes);
  return hashOf(notes);
}

} // namespace

Cache::Cache(std::string folder) : folder_(std::move(folder)), build_(identityOfBuild()) {
  std::error_code error;
  std::filesystem::create_directories(folder_, error);
  if (error) throw InputError("cannot use `" + folder_ + "` as the cache: " + error.message());
}

std::string Cache::keyOf(std::string_view question) const { return hashOf(build_ + hashOf(question)); }

std::optional<Cache::Results> Cache::find(std::string_view question) const {
  const std::string key = keyOf(question);
  const std::string path = folder_ + "/" + key;
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) return std::nullopt;
  std::string entry;
  try {
    entry = readFile(path);
  } catch (const InputError&) {
    return std::nullopt;
  }
  const std::string checksum = entry.substr(0, key.size());
  if (hashOf(entry.replace(0, key.size(), key)) != checksum) return std::nullopt;
  // Eviction goes by this time.
  utimensat(AT_FDCWD, path.c_str(), nullptr, 0);
  Results results;
  for (std::size_t start = key.size(), size = 0; start + sizeof size <= entry.size();
       start += sizeof size + size) {
    std::memcpy(&size, &entry[start], sizeof size);
    results.push_back(entry.substr(start + sizeof size, size));
  }
  return results;
}

void Cache::evictDownTo(std::uintmax_t bytes) const {
  std::vector<std::tuple<std::time_t, long, std::uintmax_t, std::string>> entries;
  std::uintmax_t total = 0;
  std::error_code error;
  for (std::filesystem::directory_iterator file(folder_, error); !error && file != decltype(file)();
       file.increment(error)) {
    // The folder may hold files of the user's.
    const std::string name = file->path().filename();
    struct stat status{};
    if (name.size() != build_.size() || name.find_first_not_of("0123456789abcdef") != std::string::npos ||
        lstat(file->path().c_str(), &status) != 0 || !S_ISREG(status.st_mode))
      continue;
    entries.emplace_back(status.st_mtim.tv_sec, status.st_mtim.tv_nsec, status.st_size, file->path());
    total += status.st_size;
  }
  std::ranges::sort(entries);
  for (const auto& [seconds, nanoseconds, size, path] : entries) {
    if (total <= bytes) return;
    unlink(path.c_str());
    total -= size;
  }
}

std::optional<std::string> Cache::faultOfStoring() const {
  const std::string path = fmt::format("{}/.probe-{}", folder_, getpid());
  try {
    replaceFile(path, build_, Durability::Loose);
  } catch (const InputError& fault) {
    return fault.what();
  }
  unlink(path.c_str());
  return std::nullopt;
}

void Cache::store(std::string_view question, const Results& results) const {
  const std::string key = keyOf(question);
  std::string entry = key;
  for (const std::string& result : results) {
    const std::size_t size = result.size();
    entry.append(reinterpret_cast<const char*>(&size), sizeof size).append(result);
  }
  entry.replace(0, key.size(), hashOf(entry));
  try {
    replaceFile(folder_ + "/" + key, entry, Durability::Loose);
  } catch (const InputError&) {
    return;
  }
}

} // namespace tickbound::driver
