#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace tickbound::inline support {

/// What a walk over a formula knows of the parts that it has met, by their identities. Most walks are short,
/// and to allocate would take more time than they do.
template <class Value>
class IdentityMap {
public:
  IdentityMap() = default;
  IdentityMap(const IdentityMap&) = delete;
  IdentityMap& operator=(const IdentityMap&) = delete;
  ~IdentityMap() = default;

  /// The pointer lasts until the next insertion.
  [[nodiscard]] const Value* find(const void* identity) const {
    const Slot& slot = slots_[placeOf(keyOf(identity))];
    return slot.key == 0 ? nullptr : &slot.value;
  }

  /// False, with no change, if it is there already.
  bool insert(const void* identity, Value value = {}) {
    if (2 * size_ >= slots_.size()) grow();
    Slot& slot = slots_[placeOf(keyOf(identity))];
    if (slot.key != 0) return false;
    slot = {keyOf(identity), std::move(value)};
    ++size_;
    return true;
  }

private:
  struct Slot {
    std::uintptr_t key = 0;
    Value value{};
  };

  /// Never 0, though the identity of true is.
  static std::uintptr_t keyOf(const void* identity) { return reinterpret_cast<std::uintptr_t>(identity) + 1; }

  [[nodiscard]] std::size_t placeOf(std::uintptr_t key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t place = ((key * 0x9e3779b97f4a7c15UL) >> 32U) & mask;
    while (slots_[place].key != 0 && slots_[place].key != key) place = (place + 1) & mask;
    return place;
  }

  [[gnu::noinline]] void grow() {
    std::vector<Slot> larger(8 * slots_.size());
    for (Slot& slot : std::exchange(slots_, larger))
      if (slot.key != 0) slots_[placeOf(slot.key)] = std::move(slot);
    allocated_ = std::move(larger);
  }

  std::array<Slot, 32> inline_;
  std::vector<Slot> allocated_;
  /// One of the two.
  std::span<Slot> slots_ = inline_;
  std::size_t size_ = 0;
};

} // namespace tickbound::inline support
