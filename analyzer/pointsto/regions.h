#pragma once

#include "analyzer/ir/code/code.h"
#include "analyzer/support/shared_array.h"

#include <algorithm>
#include <limits>

// What pointers point to, as one function sees it.
namespace tickbound::pointsto {

using code::Bytes;

/// An object, or a set of them. It is a value that spells out the path to it, so that regions compare alike
/// in every run, whichever functions that has analysed.
class Region {
public:
  enum class Kind : std::uint8_t {
    Null,
    Unknown,   ///< anything that unknown code can reach
    Mixed,     ///< one of more regions than are worth listing
    Private,   ///< a device, or the C library's own memory
    Function,  ///< the function `index`
    Parameter, ///< what the parameter `index` points to on entry
    Object,    ///< the object `index`
    Block,     ///< allocated by an instruction of the basic block `index`
    Pointee,   ///< what the pointer at `offset` in `parent` points to on entry
    Beyond     ///< all that pointers lead to from `parent` on entry
  };

  static const Region null, unknown, mixed, privateMemory;
  /// What a confined callback leaves in memory, and a block holds: as `unknown`, but without the objects of
  /// parameters whose addresses the function keeps to itself.
  static const Region escaped;
  /// Some function of the program; it is not known which.
  static const Region anyFunction;

  constexpr Region() = default;
  /// Of a kind that has no parent.
  constexpr explicit Region(Kind kind, std::uint32_t index = 0)
      : high_((static_cast<std::uint64_t>(kind) << kindShift) | (std::uint64_t{index} << indexShift)) {}
  /// `isRepeated` says whether it may stand for several blocks.
  static Region block(code::BlockId id, std::uint32_t instruction, bool isRepeated);

  /// What the pointer at `offset` in it points to on entry; long chains end in a `Beyond`.
  [[nodiscard]] Region pointee(Bytes offset) const;
  [[nodiscard]] Region beyond() const;
  /// For a block.
  [[nodiscard]] Region repeated() const;

  [[nodiscard]] Kind kind() const {
    if (!hasParent()) return static_cast<Kind>(high_ >> kindShift);
    return (high_ & beyondBit) != 0 ? Kind::Beyond : Kind::Pointee;
  }
  [[nodiscard]] std::uint32_t index() const { return (high_ >> indexShift) & largestIndex; }
  [[nodiscard]] Region parent() const;
  /// The first of its ancestors, or itself.
  [[nodiscard]] Region root() const { return hasParent() ? parent().root() : *this; }
  [[nodiscard]] Bytes offset() const;
  [[nodiscard]] bool isRepeated() const { return kind() == Kind::Block && low_ != 0; }
  [[nodiscard]] bool hasParent() const { return high_ >= beyondBit; }
  /// Whether the caller decides what it is.
  [[nodiscard]] bool isInput() const { return hasParent() || kind() == Kind::Parameter; }
  /// Whether it is one object. The offset of a pointer into any other region is a plain address.
  [[nodiscard]] bool isSingle() const {
    return kind() >= Kind::Parameter && kind() != Kind::Beyond && !isRepeated();
  }
  /// Whether a chain of pointers leads from `ancestor` to it.
  [[nodiscard]] bool descendsFrom(Region ancestor) const;
  friend auto operator<=>(const Region&, const Region&) = default;

private:
  // From the highest bit: the length of the chain of pointers (2 bits), whether it ends in a `Beyond`, the
  // kind (3) and index (26) of its root, and the three offsets along it (32 each).
  static constexpr unsigned lengthShift = 62;
  static constexpr std::uint64_t beyondBit = std::uint64_t{1} << 61U;
  static constexpr unsigned kindShift = 58;
  static constexpr unsigned indexShift = 32;
  static constexpr std::uint32_t largestIndex = (1U << (kindShift - indexShift)) - 1;

  [[nodiscard]] unsigned length() const { return high_ >> lengthShift; }
  /// Sets the bits of the last offset by exclusive or.
  void toggleOffset(std::uint32_t bits);

  std::uint64_t high_ = 0;
  std::uint64_t low_ = 0;
};

inline constexpr Region Region::null{Kind::Null};
inline constexpr Region Region::unknown{Kind::Unknown};
inline constexpr Region Region::escaped{Kind::Unknown, 1};
inline constexpr Region Region::mixed{Kind::Mixed};
inline constexpr Region Region::privateMemory{Kind::Private};
inline constexpr Region Region::anyFunction{Kind::Function, largestIndex};

/// The places in a region where a pointer may point: `offset` plus any multiple of `stride`, within a window.
struct Target {
  static constexpr Bytes far = std::numeric_limits<Bytes>::max() / 4;

  Region region = Region::null;
  Bytes offset = 0;
  Bytes stride = 0;
  /// The array member that the pointer was made from, and may not leave.
  Bytes low = -far;
  Bytes high = far;

  [[nodiscard]] bool isExact() const { return stride == 0; }
  [[nodiscard]] bool isConfined() const { return low > -far; }
  /// Free of its window, and of any that a caller gives the pointer that it was made from.
  [[nodiscard]] Target escaped() const {
    return region == Region::null ? *this : Target{region, offset, stride, -far - 1};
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
  static Targets anywhereIn(Region region) { return Targets({region, 0, region == Region::null ? 0 : 1}); }

  /// Returns whether it grew.
  bool add(const Target& target);
  bool add(const Targets& other);
  [[nodiscard]] const Target* begin() const { return list_.elements().data(); }
  [[nodiscard]] const Target* end() const { return begin() + size(); }
  [[nodiscard]] std::size_t size() const { return list_.elements().size(); }
  [[nodiscard]] bool empty() const { return size() == 0; }
  [[nodiscard]] bool mayBeNull() const { return !empty() && begin()->region == Region::null; }
  [[nodiscard]] bool isNull() const { return mayBeNull() && size() == 1; }
  /// Its one target besides null, if it has exactly one.
  [[nodiscard]] const Target* sole() const { return size() == (mayBeNull() ? 2U : 1U) ? end() - 1 : nullptr; }
  friend bool operator==(const Targets& a, const Targets& b) {
    return a.list_.isSharedWith(b.list_) || std::ranges::equal(a, b);
  }

private:
  /// Takes targets in the order of their regions, one in each.
  bool addInOrder(std::span<const Target> others, const SharedArray<Target>* holder);

  /// Sorted by region.
  SharedArray<Target> list_;
};

/// The bytes that an access may touch. Its type plays no part: real code reads memory under other types than
/// it wrote, and type-based alias analysis gained under 0.1% more bounds on real libraries.
struct ByteRange {
  Target at;
  /// 0 if it goes on to the end of the window.
  Bytes size = 0;
  /// For a write: whether a confined callback makes it, and so takes no pointer that such code has left in
  /// memory for one of the program's.
  bool isByCallback = false;

  /// The same bytes of a caller's region; nothing if they are none that the access means.
  [[nodiscard]] std::optional<ByteRange> seenAt(const Target& image) const {
    if (isByCallback && image.region == Region::escaped) return std::nullopt;
    return ByteRange{image, size, isByCallback};
  }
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
  FlatMap<Region, FlatSet<ByteRange>> extents_;
};

/// A part of memory that becomes a variable of the integer program.
struct Cell {
  Region region = Region::null;
  Bytes offset = 0;
  Bytes size = 0;
  code::Scalar type = {};
  unsigned firstBit = 0;
  bool isBitField = false;
  /// Whether it is the length of the string that begins at `offset`; then `size` is its array's, or 0.
  bool isString = false;

  static Cell of(const Target& at, const code::Access& access);
  static Cell stringAt(const Target& at);
  /// Whether it is no value that the bytes hold, but a measure of them: the length of a string, or the steps
  /// of a floating-point counter.
  [[nodiscard]] bool isGhost() const { return type == code::Scalar::counter(); }
  [[nodiscard]] ByteRange extent() const;
  /// For a string: a pointer to its first character.
  [[nodiscard]] Target start() const;
  /// The same cell of the object at which `base` points.
  [[nodiscard]] Cell at(const Target& base) const;
  friend auto operator<=>(const Cell&, const Cell&) = default;
};

} // namespace tickbound::pointsto
