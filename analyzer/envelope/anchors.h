#pragma once

#include "analyzer/envelope/piece.h"
#include "analyzer/smt/solver.h"

// A bound can name a curve only over inputs. Since curves never fall, a limit on the argument of any other
// gives a limit of that kind on its value: an anchor.
namespace tickbound::envelope {

/// Whether the monomial is a curve's value over inputs alone.
bool isAnchored(const Monomial& monomial, const SymbolFilter& isInput);

struct Anchors {
  /// What follows from the cube around the model.
  Cube conclusions;
  /// The implications that they follow by. They are true of the real curves, which the solver does not know.
  Formula lemmas;
};

/// For the curves of the cube, and for the roots that its limits on a square imply.
Anchors anchorsOf(Cube cube, const Model& model, const SymbolFilter& isInput);

} // namespace tickbound::envelope
