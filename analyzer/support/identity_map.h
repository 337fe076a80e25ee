#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace tickbound::inline support {

/// What a walk over a formula knows of the parts that it has met, by their identities. Most walks are short,
/// and a node for each entry would take more time than they do.
template <class Value>
class IdentityMap {
public:
  /// The pointer lasts until the next insertion.
  [[nodiscard]] const Value* find(const void* identity) const {
    if (slots_.empty()) return nullptr;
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

  void grow() {
    for (Slot& slot : std::exchange(slots_, std::vector<Slot>(slots_.empty() ? 16 : 4 * slots_.size())))
      if (slot.key != 0) slots_[placeOf(slot.key)] = std::move(slot);
  }

  std::vector<Slot> slots_;
  std::size_t size_ = 0;
};

} // namespace tickbound::inline support
