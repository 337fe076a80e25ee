#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

namespace tickbound::inline support {

/// Union-find over the numbers below a count, with path halving.
class DisjointSets {
public:
  explicit DisjointSets(std::size_t count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  std::size_t rootOf(std::size_t member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  /// The first one's root stays a root.
  void unite(std::size_t first, std::size_t second) {
    const std::size_t root = rootOf(first);
    parents_[rootOf(second)] = static_cast<std::uint32_t>(root);
  }

private:
  std::vector<std::uint32_t> parents_;
};

} // namespace tickbound::inline support
