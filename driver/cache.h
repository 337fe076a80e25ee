#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace tickbound::driver {

/// 128 bits, in hexadecimal.
std::string hashOf(std::string_view bytes);

/// A folder of results, each under a hash of its question and of this build. Any number of runs may share it,
/// and any file in it may be lost or damaged at any time.
class Cache {
public:
  using Results = std::vector<std::string>;

  /// Makes the folder. Throws InputError if it cannot.
  explicit Cache(std::string folder);

  [[nodiscard]] std::optional<Results> find(std::string_view question) const;
  /// Does nothing if the folder is full or may only be read.
  void store(std::string_view question, const Results& results) const;
  /// Removes the entries that were used longest ago, until the rest take at most so many bytes.
  void evictDownTo(std::uintmax_t bytes) const;
  /// Tries to write an entry.
  [[nodiscard]] std::optional<std::string> faultOfStoring() const;

private:
  [[nodiscard]] std::string keyOf(std::string_view question) const;

  std::string folder_;
  std::string build_;
};

} // namespace tickbound::driver
