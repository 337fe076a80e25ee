#pragma once

#include "analyzer/smt/builtin/simplex.h"

namespace tickbound::inline smt::builtin {

/// Where to look for a form to branch on. Each kind alone can go on for ever.
enum class Branching : std::uint8_t {
  Axes,           ///< among the parameters of the solutions of the equations
  OldestBounds,   ///< in a proof that the point's face holds no whole point, with earlier branches used last
  ShortestBounds, ///< in a short such proof
};

/// For a feasible point with a fraction. Either moves it to a whole point nearby and gives nothing, or gives
/// a form with coprime integer coefficients whose value is a fraction, to branch on. Any such form is sound.
/// The proofs follow Dillig, Dillig and Aiken, "Cuts from Proofs" (CAV 2009).
std::optional<Term> roundOrBranch(Simplex& simplex, Branching branching);

} // namespace tickbound::inline smt::builtin
