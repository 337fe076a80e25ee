#pragma once

#include "analyzer/polyhedra/row.h"

namespace tickbound::polyhedra {

/// The lines and extreme rays of a cone, kept up as it is cut: the double description method of Motzkin,
/// Raiffa, Thompson and Thrall (1953). Cutting by the generators of a cone gives its facets instead.
class Cone {
public:
  /// The rows of a cone in their shortest form.
  struct Walls {
    std::vector<Row> equations, inequalities;
  };

  /// The whole space. After TooExpensive it is of no more use.
  explicit Cone(std::size_t width);

  /// Keeps what has a product with the row that is zero, or not negative.
  void cut(Row row, bool isEquation);
  void renewAllowance();

  [[nodiscard]] const std::vector<Row>& lines() const { return lines_; }
  [[nodiscard]] const std::vector<Row>& rays() const { return rays_; }
  /// Those of the cuts that it needs. The equations may depend on each other.
  [[nodiscard]] Walls walls() const;

private:
  using Word = std::uint64_t;
  [[nodiscard]] bool touches(std::size_t ray, std::size_t wall) const {
    return ((contacts_[(ray * stride_) + (wall / 64)] >> (wall % 64)) & 1U) != 0;
  }
  void setContact(std::size_t ray, std::size_t wall) {
    contacts_[(ray * stride_) + (wall / 64)] |= Word{1} << (wall % 64);
  }
  void makeRoomForWall();
  bool cutLine(const Row& row, bool isEquation);
  bool cutRays(const Row& row, bool isEquation);
  bool areAdjacent(std::size_t first, std::size_t second, std::size_t rayCount, std::vector<Word>& shared);

  RowArithmetic arithmetic_;
  /// Of the space that the equations leave.
  std::size_t dimension_;
  std::vector<Row> lines_, rays_;
  /// The cuts that took something away.
  Walls cuts_;
  /// For each ray, in `stride_` words, the inequalities on which it lies.
  std::vector<Word> contacts_;
  std::size_t stride_ = 1;
  std::size_t latestBetween_ = 0;
};

} // namespace tickbound::polyhedra
