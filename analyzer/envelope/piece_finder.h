#pragma once

#include "analyzer/envelope/piece.h"
#include "analyzer/smt/solver.h"

namespace tickbound::envelope {

/// Builds the envelope of an integer-valued term lazily: it takes a model that no piece covers yet, and
/// turns the model's cube into pieces.
class PieceFinder {
public:
  enum class Progress : std::uint8_t { Found, Complete, GaveUp };
  /// Coarse pieces ignore conditions on inputs that their values do not depend on, so fewer are needed.
  enum class Detail : std::uint8_t { Exact, Coarse };

  /// `isInput` must reject coordinates.
  PieceFinder(Solver& solver, const Formula& formula, Term target, SymbolFilter isInput);

  /// Looks only at models that meet `wanted`, and `Complete` speaks of those alone.
  Progress findMore(Detail detail, const Formula& wanted = {});
  /// Goes on for at most so many cubes. Gives up once the regions with no value have more constraints than
  /// `largestUnbounded`.
  Progress findAll(Detail detail, int mostCubes, std::size_t largestUnbounded);

  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }

private:
  /// Each returns the cube that its pieces cover.
  Cube addLinearPieces(const Cube& cube, const Model& model);
  Cube addPieces(Cube cube, const Model& model, Detail detail);
  void addNonLinearPieces(const Cube& cube);
  [[nodiscard]] std::size_t sizeOfUnbounded() const;
  [[nodiscard]] bool isKept(const Monomial& monomial) const;

  Query query_;
  Query::Scope covered_;
  Term target_;
  SymbolFilter isInput_;
  std::vector<Piece> pieces_;
  /// For cubes whose pieces name no curve although they could: where those stand, and the ones that would.
  struct Alternative {
    std::size_t first, count;
    std::vector<Piece> pieces;
  };
  std::vector<Alternative> alternatives_;
};

} // namespace tickbound::envelope
