#include "analyzer/polyhedra/cone.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::polyhedra {
namespace {

/// `std::popcount` is a call of the runtime library, unless the build assumes a recent processor.
std::size_t bitsIn(std::uint64_t word) {
  constexpr std::uint64_t ones = ~std::uint64_t{0};
  word -= (word >> 1U) & (ones / 3);
  word = (word & (ones / 5)) + ((word >> 2U) & (ones / 5));
  return (((word + (word >> 4U)) & (ones / 17)) * (ones / 255)) >> 56U;
}

} // namespace

Cone::Cone(std::size_t width) : arithmetic_(limits::geometry::coneSteps), dimension_(width) {
  arithmetic_.charge(width * width);
  lines_.assign(width, Row(width));
  for (std::size_t axis = 0; axis < width; ++axis) lines_[axis][axis] = 1;
}

void Cone::renewAllowance() { arithmetic_ = RowArithmetic(limits::geometry::coneSteps); }

void Cone::cut(Row row, bool isEquation) {
  makeRoomForWall();
  if (!cutLine(row, isEquation) && !cutRays(row, isEquation)) return;
  dimension_ -= isEquation ? 1 : 0;
  (isEquation ? cuts_.equations : cuts_.inequalities).push_back(std::move(row));
}

void Cone::makeRoomForWall() {
  if (cuts_.inequalities.size() < 64 * stride_) return;
  std::vector<Word> wider(rays_.size() * (stride_ + 1));
  for (std::size_t word = 0; word < contacts_.size(); ++word)
    wider[word + (word / stride_)] = contacts_[word];
  contacts_ = std::move(wider);
  ++stride_;
}

/// If a line crosses the wall, all else can slide along that line onto the wall.
bool Cone::cutLine(const Row& row, bool isEquation) {
  Rational slope;
  const auto crossing = std::ranges::find_if(
      lines_, [&](const Row& line) { return !(slope = arithmetic_.dot(line, row)).isZero(); });
  if (crossing == lines_.end()) return false;
  Row line = std::move(*crossing);
  if (slope.sign() < 0) negate(line);
  const auto slide = [&](Row& other) {
    if (const Rational height = arithmetic_.dot(other, row); !height.isZero())
      arithmetic_.combine(other, slope.abs(), line, -height);
  };
  const auto later = lines_.erase(crossing);
  std::for_each(later, lines_.end(), slide);
  std::ranges::for_each(rays_, slide);
  if (isEquation) return true;
  const std::size_t wall = cuts_.inequalities.size();
  for (std::size_t ray = 0; ray < rays_.size(); ++ray) setContact(ray, wall);
  contacts_.resize(contacts_.size() + stride_);
  for (std::size_t earlier = 0; earlier < wall; ++earlier) setContact(rays_.size(), earlier);
  rays_.push_back(std::move(line));
  return true;
}

/// Two rays span an edge unless a third lies on all the walls that they share.
inline bool Cone::areAdjacent(std::size_t first, std::size_t second, std::size_t rayCount,
                              std::vector<Word>& shared) {
  const std::size_t stride = stride_;
  const Word* contacts = contacts_.data();
  const Word firstWord = shared.front() = contacts[first * stride] & contacts[second * stride];
  std::size_t count = bitsIn(firstWord);
  for (std::size_t word = 1; word < stride; ++word)
    count += bitsIn(shared[word] = contacts[(first * stride) + word] & contacts[(second * stride) + word]);
  if (count + lines_.size() + 2 < dimension_) return false;
  arithmetic_.charge(rayCount / 4);
  const auto refutes = [&](std::size_t third) {
    const Word* own = contacts + (third * stride);
    if ((firstWord & ~*own) != 0) return false;
    std::size_t word = 1;
    while (word < stride && (shared[word] & ~own[word]) == 0) ++word;
    return word == stride && third != first && third != second;
  };
  // A ray that came between one pair often does so for the next.
  if (latestBetween_ < rayCount && refutes(latestBetween_)) return false;
  for (std::size_t third = 0; third < rayCount; ++third)
    if (refutes(third)) {
      latestBetween_ = third;
      return false;
    }
  return true;
}

bool Cone::cutRays(const Row& row, bool isEquation) {
  const std::size_t count = rays_.size();
  Row heights;
  heights.reserve(count);
  for (const Row& ray : rays_) heights.push_back(arithmetic_.dot(ray, row));
  const auto isLost = [&](const Rational& height) {
    return isEquation ? !height.isZero() : height.sign() < 0;
  };
  if (std::ranges::none_of(heights, isLost)) return false;

  std::vector<Word> shared(stride_);
  std::vector<std::size_t> inside;
  inside.reserve(count);
  for (std::size_t ray = 0; ray < count; ++ray)
    if (heights[ray].sign() > 0) inside.push_back(ray);
  for (std::size_t below = 0; below < count; ++below) {
    if (heights[below].sign() >= 0) continue;
    arithmetic_.charge(count);
    for (const std::size_t above : inside) {
      if (!areAdjacent(above, below, count, shared)) continue;
      Row between = rays_[below];
      arithmetic_.combine(between, heights[above], rays_[above], -heights[below]);
      rays_.push_back(std::move(between));
      contacts_.insert(contacts_.end(), shared.begin(), shared.end());
    }
  }
  heights.resize(rays_.size());
  std::size_t kept = 0;
  for (std::size_t ray = 0; ray < rays_.size(); ++ray) {
    if (isLost(heights[ray])) continue;
    if (!isEquation && heights[ray].isZero()) setContact(ray, cuts_.inequalities.size());
    rays_[kept].swap(rays_[ray]);
    for (std::size_t word = 0; word < stride_; ++word)
      contacts_[(kept * stride_) + word] = contacts_[(ray * stride_) + word];
    ++kept;
  }
  rays_.resize(kept);
  contacts_.resize(kept * stride_);
  return true;
}

// A wall that all rays touch is an equation. Of the others, the facets are those that touch the most.
Cone::Walls Cone::walls() const {
  const std::size_t count = cuts_.inequalities.size();
  const auto covers = [this](std::size_t wide, std::size_t narrow) {
    for (std::size_t ray = 0; ray < rays_.size(); ++ray)
      if (touches(ray, narrow) && !touches(ray, wide)) return false;
    return true;
  };
  Walls needed{cuts_.equations, {}};
  std::vector<bool> isFacet(count);
  for (std::size_t wall = 0; wall < count; ++wall) {
    for (std::size_t ray = 0; ray < rays_.size() && !isFacet[wall]; ++ray)
      isFacet[wall] = !touches(ray, wall);
    if (!isFacet[wall]) needed.equations.push_back(cuts_.inequalities[wall]);
  }
  for (std::size_t wall = count; wall-- > 0;)
    for (std::size_t other = 0; other < count && isFacet[wall]; ++other)
      isFacet[wall] = other == wall || !isFacet[other] || !covers(other, wall);
  for (std::size_t wall = 0; wall < count; ++wall)
    if (isFacet[wall]) needed.inequalities.push_back(cuts_.inequalities[wall]);
  return needed;
}

} // namespace tickbound::polyhedra
