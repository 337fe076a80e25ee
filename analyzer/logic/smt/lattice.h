#pragma once

#include "analyzer/logic/smt/simplex.h"

namespace tickbound::smt {

/// For a feasible point with a fraction. Either moves it to a whole point nearby and gives nothing, or gives
/// a form with coprime integer coefficients whose value is a fraction, to branch on. Any such form is sound.
/// Unless `staysOnAxes`, it shows that the face holds no whole point, after Dillig, Dillig and Aiken, "Cuts
/// from Proofs" (CAV 2009).
std::optional<Term> roundOrBranch(Simplex& simplex, bool staysOnAxes);

} // namespace tickbound::smt
