#pragma once

#include "analyzer/ir/code/code.h"

#include <algorithm>
#include <deque>
#include <limits>
#include <memory>

// What pointers point to, as one function sees it.
namespace tickbound::pointsto {

using code::Bytes;
using RegionId = std::uint32_t;

/// An object, or a set of them.
struct Region {
  enum class Kind : std::uint8_t {
    Null,
    Unknown,   ///< anything that unknown code can reach
    Mixed,     ///< one of more regions than are worth listing
    Private,   ///< a device, or the C library's own memory
    Function,  ///< the function `index`
    Object,    ///< the object `index`
    Parameter, ///< what the parameter `index` points to on entry
    Pointee,   ///< what the pointer at `offset` in the region `index` points to on entry
    Beyond,    ///< all that pointers lead to from the region `index` on entry
    Block      ///< allocated by the instruction `offset` of the block `index`
  };
  Kind kind = Kind::Null;
  std::uint32_t index = 0;
  Bytes offset = 0;
  /// For a block: whether it may stand for several.
  bool isRepeated = false;

  /// Whether the caller decides what it is.
  [[nodiscard]] bool isInput() const { return kind == Kind::Parameter || hasParent(); }
  [[nodiscard]] bool hasParent() const { return kind == Kind::Pointee || kind == Kind::Beyond; }
  /// Whether it is one object. The offset of a pointer into any other region is a plain address.
  [[nodiscard]] bool isSingle() const {
    return kind == Kind::Object || kind == Kind::Parameter || kind == Kind::Pointee ||
           (kind == Kind::Block && !isRepeated);
  }
  friend auto operator<=>(const Region&, const Region&) = default;
};

class Regions {
public:
  static constexpr RegionId null = 0;
  static constexpr RegionId unknown = 1;
  static constexpr RegionId mixed = 2;
  static constexpr RegionId privateMemory = 3;

  Regions();
  RegionId idOf(const Region& region);
  const Region& operator[](RegionId id) const { return regions_[id]; }

  /// What the pointer at `offset` in a region points to on entry; long chains end in a `Beyond`.
  RegionId pointee(RegionId parent, Bytes offset);
  RegionId beyond(RegionId parent);
  /// Whether a chain of pointers leads from `ancestor` to the region.
  [[nodiscard]] bool descendsFrom(RegionId id, RegionId ancestor) const;

private:
  std::deque<Region> regions_;
  std::map<Region, RegionId> ids_;
};

/// The places in a region where a pointer may point: `offset` plus any multiple of `stride`, within a window.
struct Target {
  static constexpr Bytes far = std::numeric_limits<Bytes>::max() / 4;

  RegionId region = Regions::null;
  Bytes offset = 0;
  Bytes stride = 0;
  /// The array member that the pointer was made from, and may not leave.
  Bytes low = -far;
  Bytes high = far;

  [[nodiscard]] bool isExact() const { return stride == 0; }
  [[nodiscard]] bool isConfined() const { return low > -far; }
  /// Free of its window, and of any that a caller gives the pointer that it was made from.
  [[nodiscard]] Target escaped() const {
    return region == Regions::null ? *this : Target{region, offset, stride, -far - 1};
  }
  /// Moved by `bytes`, and by any multiple of `step`.
  [[nodiscard]] Target moved(Bytes bytes, Bytes step = 0) const;
  /// Where `inner`, given relative to this pointer, lies in this region.
  [[nodiscard]] Target composed(const Target& inner) const;
  /// Free of its window if a struct of that size cannot lie in it: `container_of` has led out of the array.
  [[nodiscard]] Target holding(Bytes size) const;
  [[nodiscard]] Target joined(const Target& other) const;
  friend auto operator<=>(const Target&, const Target&) = default;
};

/// What a pointer may point to: at most one target in each region. Copies share the list until one grows,
/// since most of a state passes unchanged from block to block.
class Targets {
public:
  Targets() = default;
  explicit Targets(const Target& target) { add(target); }
  static Targets anywhereIn(RegionId region) { return Targets({region, 0, region == Regions::null ? 0 : 1}); }

  /// Returns whether it grew.
  bool add(const Target& target);
  bool add(const Targets& other);
  [[nodiscard]] const Target* begin() const { return empty() ? nullptr : list_->data(); }
  [[nodiscard]] const Target* end() const { return empty() ? nullptr : list_->data() + list_->size(); }
  [[nodiscard]] bool empty() const { return list_ == nullptr; }
  [[nodiscard]] bool mayBeNull() const { return !empty() && list_->front().region == Regions::null; }
  [[nodiscard]] bool isNull() const { return mayBeNull() && list_->size() == 1; }
  /// Its one target besides null, if it has exactly one.
  [[nodiscard]] const Target* sole() const {
    return !empty() && list_->size() == (mayBeNull() ? 2U : 1U) ? &list_->back() : nullptr;
  }
  friend bool operator==(const Targets& a, const Targets& b) {
    return a.list_ == b.list_ || std::ranges::equal(a, b);
  }

private:
  /// Sorted by region, and never empty.
  std::shared_ptr<std::vector<Target>> list_;
};

/// The bytes that an access may touch. Its type plays no part: real code reads memory under other types than
/// it wrote, and type-based alias analysis gained under 0.1% more bounds on real libraries.
struct ByteRange {
  Target at;
  /// 0 if it goes on to the end of the window.
  Bytes size = 0;

  /// For two ranges of the same single region.
  [[nodiscard]] bool meets(const ByteRange& other) const;
  friend auto operator<=>(const ByteRange&, const ByteRange&) = default;
};

/// Byte ranges by region. A region that gets too many is covered whole.
class ByteRanges {
public:
  /// Returns whether it grew.
  bool add(const ByteRange& extent);
  bool add(const ByteRanges& other);
  [[nodiscard]] auto begin() const { return extents_.begin(); }
  [[nodiscard]] auto end() const { return extents_.end(); }

private:
  std::map<RegionId, std::set<ByteRange>> extents_;
};

/// A part of memory that becomes a variable of the integer program.
struct Cell {
  RegionId region = Regions::null;
  Bytes offset = 0;
  Bytes size = 0;
  code::Scalar type = {};
  unsigned firstBit = 0;
  bool isBitField = false;
  /// Whether it is the length of the string that begins at `offset`; then `size` is its array's, or 0.
  bool isString = false;

  static Cell of(const Target& at, const code::Access& access);
  static Cell stringAt(const Target& at);
  [[nodiscard]] ByteRange extent() const;
  /// For a string: a pointer to its first character.
  [[nodiscard]] Target start() const;
  /// The same cell of the object at which `base` points.
  [[nodiscard]] Cell at(const Target& base) const;
  friend auto operator<=>(const Cell&, const Cell&) = default;
};

} // namespace tickbound::pointsto
