#pragma once

#include "analyzer/envelope/piece.h"
#include "analyzer/smt/solver.h"

namespace tickbound::envelope {

/// Whether the formula has a constant that only the width of a type explains, as where a value may wrap.
bool mentionsTypeWidth(const Formula& formula);
/// The same for a bound, with all that its monomials hold.
bool restsOnTypeWidth(const Term& bound);

/// Rounds up the coefficients with larger denominators, each by a few hundredths of the largest of its degree
/// at most.
Term withPlainFractions(const Term& formula, int largestDenominator);

/// What is known of a term beforehand.
enum class KnownSign : std::uint8_t { None, NonNegative, NonPositive };

struct Envelope {
  /// A polynomial over interval terms of the inputs that the term never exceeds.
  std::optional<Term> formula;
  /// Pieces that cover every model; nothing if there were too many. Empty if there is no model.
  std::optional<std::vector<Piece>> pieces;
};

/// How large the integer-valued target gets under the formula, in terms of the inputs. For a target known
/// not to be negative, the formula and the pieces are not negative at any input, even one with no model.
/// A `guess` that proves true becomes the formula.
Envelope envelopeOf(Solver& solver, const Formula& formula, const Term& target, const SymbolFilter& isInput,
                    KnownSign sign, const std::optional<Term>& guess = {});

/// The same with no known sign, for a caller that has no use for the pieces unless a short
/// condition says which have no bound.
Envelope envelopeIfMostlyBounded(Solver& solver, const Formula& formula, const Term& target,
                                 const SymbolFilter& isInput);

/// A quick look, which proves nothing: the inputs that a bound would name, or nothing if none is in sight.
std::optional<SymbolSet> inputsThatLimit(Solver& solver, const Formula& formula, const Term& target,
                                         const SymbolFilter& isInput);

} // namespace tickbound::envelope
