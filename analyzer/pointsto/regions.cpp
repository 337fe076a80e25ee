#include "analyzer/pointsto/regions.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace tickbound::pointsto {
namespace {

Bytes modulo(Bytes value, Bytes divisor) { return ((value % divisor) + divisor) % divisor; }

} // namespace

Region Region::block(code::BlockId id, std::uint32_t instruction, bool isRepeated) {
  Region region(Kind::Block, id);
  region.high_ |= instruction;
  return isRepeated ? region.repeated() : region;
}

Region Region::repeated() const {
  Region region = *this;
  region.low_ = 1;
  return region;
}

void Region::toggleOffset(std::uint32_t bits) {
  (length() == 1 ? high_ : low_) ^= std::uint64_t{bits} << (length() == 2 ? 32U : 0U);
}

Region Region::pointee(Bytes offset) const {
  constexpr unsigned longestChain = 3; // reaches `stream->state->window`, and one more
  if (length() == longestChain || !isSingle() || !std::in_range<std::int32_t>(offset)) return beyond();
  Region child = *this;
  child.high_ += std::uint64_t{1} << lengthShift;
  child.toggleOffset(static_cast<std::uint32_t>(offset));
  return child;
}

Region Region::beyond() const {
  Region region = *this;
  region.high_ |= beyondBit;
  return region;
}

Bytes Region::offset() const {
  return static_cast<std::int32_t>((length() == 1 ? high_ : low_) >> (length() == 2 ? 32U : 0U));
}

Region Region::parent() const {
  Region region = *this;
  if (kind() == Kind::Pointee) region.toggleOffset(static_cast<std::uint32_t>(offset()));
  region.high_ -= kind() == Kind::Pointee ? std::uint64_t{1} << lengthShift : beyondBit;
  return region;
}

bool Region::descendsFrom(Region ancestor) const {
  if (index() != ancestor.index()) return false;
  for (Region region = *this; region.hasParent();) {
    region = region.parent();
    if (region == ancestor) return true;
  }
  return false;
}

Target Target::moved(Bytes bytes, Bytes step) const {
  if (region == Region::null) return *this;
  Target result{region, offset + bytes, std::gcd(stride, step), low, high};
  if (std::abs(result.offset) > far / 4) result.stride = 1;
  if (!result.isExact())
    result.offset = modulo(result.offset, result.stride);
  else if (result.offset < low || result.offset > high) // as `container_of` does
    result = result.escaped();
  return result;
}

Target Target::holding(Bytes size) const { return size > high - low ? escaped() : *this; }

Target Target::composed(const Target& inner) const {
  if (inner.low < -far) return escaped().moved(inner.offset, inner.stride);
  const Bytes reach = inner.isExact() ? inner.offset : inner.isConfined() ? inner.low : 0;
  Target result = holding(std::abs(reach)).moved(inner.offset, inner.stride);
  if (isExact() && region != Region::null && inner.isConfined()) {
    result.low = offset + inner.low;
    result.high = inner.high == far ? far : offset + inner.high;
  }
  return result;
}

Target Target::joined(const Target& other) const {
  Target result{region, offset, std::gcd(std::gcd(stride, other.stride), offset - other.offset),
                std::min(low, other.low), std::max(high, other.high)};
  if (!result.isExact()) result.offset = modulo(offset, result.stride);
  return result;
}

bool Targets::add(const Target& target) {
  if (!empty()) return addInOrder({&target, 1}, nullptr);
  (list_ = SharedArray<Target>(1)).append(target);
  return true;
}

bool Targets::add(const Targets& other) {
  return !list_.isSharedWith(other.list_) && addInOrder(other.list_.elements(), &other.list_);
}

// If the result is just the others, it shares the list of their `holder`.
bool Targets::addInOrder(std::span<const Target> others, const SharedArray<Target>* holder) {
  if (holder != nullptr && empty()) {
    list_ = *holder;
    return !empty();
  }
  std::size_t added = 0;
  std::size_t alike = 0;
  bool widens = false;
  const Target* mine = begin();
  const Target* const last = end();
  for (const Target& theirs : others) {
    if (mine != last && mine->region < theirs.region)
      mine = std::ranges::lower_bound(mine + 1, last, theirs.region, {}, &Target::region);
    if (mine == last || mine->region != theirs.region)
      ++added;
    else if (const Target& known = *mine++; known == theirs)
      ++alike;
    else
      widens = widens || known.joined(theirs) != known;
  }
  if (holder != nullptr && alike == size()) {
    list_ = *holder;
  } else if (added > 0 || widens) {
    SharedArray<Target> merged(size() + added);
    mine = begin();
    for (const Target& theirs : others) {
      while (mine != last && mine->region < theirs.region) merged.append(*mine++);
      const Target* known = mine != last && mine->region == theirs.region ? mine++ : &theirs;
      merged.append(*known == theirs ? theirs : known->joined(theirs));
    }
    while (mine != last) merged.append(*mine++);
    list_ = std::move(merged);
  }
  return added > 0 || widens;
}

bool ByteRange::meets(const ByteRange& other) const {
  const auto begin = [](const ByteRange& extent) {
    return extent.at.isExact() ? extent.at.offset : extent.at.low;
  };
  const auto end = [](const ByteRange& extent) {
    return extent.at.isExact() && extent.size != 0 ? extent.at.offset + extent.size : extent.at.high;
  };
  if (begin(*this) >= end(other) || begin(other) >= end(*this)) return false;
  const Bytes period = std::gcd(at.stride, other.at.stride);
  if (period == 0 || size == 0 || other.size == 0) return true;
  const Bytes gap = modulo(other.at.offset - at.offset, period);
  return gap < size || period - gap < other.size;
}

bool ByteRanges::add(const ByteRange& extent) {
  FlatSet<ByteRange>& known = extents_[extent.at.region];
  const ByteRange whole{{extent.at.region, 0, 1}};
  if (known.contains(whole) || !known.insert(extent).second) return false;
  if (known.size() > limits::pointsTo::mostPerRegion || extent == whole) known = {whole};
  return true;
}

bool ByteRanges::add(const ByteRanges& other) {
  bool hasGrown = false;
  for (const auto& [region, extents] : other)
    for (const ByteRange& extent : extents) hasGrown |= add(extent);
  return hasGrown;
}

Cell Cell::of(const Target& at, const code::Access& access) {
  return {at.region, at.offset, access.size, access.type, access.firstBit, access.isBitField};
}

Cell Cell::stringAt(const Target& at) {
  const Bytes start = at.isConfined() ? at.low : 0;
  return {at.region, start, at.high == Target::far ? 0 : at.high - start, code::Scalar::counter(), 0,
          false,     true};
}

Target Cell::start() const {
  if (offset == 0 && size == 0) return {region};
  return {region, offset, 0, offset, size == 0 ? Target::far : offset + size};
}

Cell Cell::at(const Target& base) const {
  Cell moved = *this;
  moved.region = base.region;
  moved.offset += base.offset;
  return moved;
}

ByteRange Cell::extent() const {
  if (isString) return {start()};
  return {{region, offset}, size};
}

} // namespace tickbound::pointsto
