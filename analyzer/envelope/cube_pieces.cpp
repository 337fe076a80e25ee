#include "analyzer/envelope/cube_pieces.h"
#include "analyzer/envelope/anchors.h"
#include "analyzer/envelope/curve_names.h"
#include "analyzer/envelope/magnitudes.h"
#include "analyzer/envelope/maximum.h"
#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/smt/projection.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <map>

namespace tickbound::envelope {
namespace {

bool namesCurve(const Term& term) { return term.mentions(CurveNames::isName); }

/// Elimination across the widths of types leaves hundreds of constraints, whose vast coefficients say little.
Cube plainestOf(Cube region) {
  if (region.size() <= limits::envelope::mostConstraints) return region;
  std::ranges::stable_sort(region, {}, [](const Constraint& constraint) {
    Rational weight;
    for (const Summand& summand : constraint.term().summands()) weight += summand.coefficient.abs();
    return weight;
  });
  region.erase(region.begin() + limits::envelope::mostConstraints, region.end());
  return tidied(region);
}

class NonLinearCube {
public:
  NonLinearCube(const Cube& cube, const SymbolFilter& isInput, Preference preference)
      : isInput_(isInput), prefersCurves_(preference == Preference::Curves),
        isKnown_([&isInput](Symbol symbol) { return CurveNames::isName(symbol) || isInput(symbol); }) {
    // The cube's own constraints define the positive parts and floors.
    std::map<Monomial, Symbol> unknowns;
    const auto plain = [&](const Monomial& factor) {
      if (factor.isSymbol()) return Term(factor);
      if (isAnchored(factor, isInput)) return curves_.named(Term(factor));
      return Term::of(unknowns.emplace(factor, coordinate(unknowns.size() + 1)).first->second);
    };
    for (const Constraint& constraint : cube)
      cube_.push_back(constraint.with(constraint.term().mapFactors(plain)));
    for (const Term& name : curves_.names()) cube_.push_back(Constraint::nonNegative(name));
    if (Formula::all(cube_).symbols().size() > limits::envelope::mostSymbolsKept) shrink();
  }

  /// The lowest of the envelopes that the ceilings give.
  std::vector<Piece> pieces() {
    // The solver's model took products for unknowns, and shrinking may have shown that no true one exists.
    if (std::ranges::any_of(cube_, &Constraint::isFalse)) return {};
    std::vector<Piece> best = piecesOfShadow();
    MaximumProblem problem;
    for (const Constraint& constraint : withoutHeight(cube_)) {
      if (constraint.term().isAffine())
        problem.region.push_back(constraint);
      else
        std::ranges::copy(nonNegativeTerms({constraint}), std::back_inserter(problem.sideConditions));
    }
    problem.region = plainestOf(std::move(problem.region));
    std::vector<Term> ceilings = ceilingsOf(cube_);
    if (farPoint_) {
      for (const Symbol symbol : Formula::all(problem.region).symbols())
        for (const int side : {1, -1})
          if (!isKnown_(symbol)) preferCurve(problem.region, symbol, side);
      // Several curves in a sum give many ceilings, which differ in how many of the curves they use.
      std::ranges::stable_sort(ceilings, std::greater(), [](const Term& ceiling) {
        return std::ranges::count_if(ceiling.symbols(), CurveNames::isName);
      });
    }
    std::ranges::stable_sort(ceilings, std::greater(), &Term::degree);
    ceilings.resize(std::min(ceilings.size(), limits::envelope::mostPolynomialCeilings));
    try {
      if (ceilings.size() > 1) problem.region = polyhedra::minimizedInGroups(problem.region);
    } catch (const polyhedra::TooExpensive&) {
      // Each ceiling would start with that step.
      ceilings.clear();
    }
    for (const Term& ceiling : ceilings) {
      problem.objective = ceiling;
      try {
        std::vector<Piece> found = restored(maximize(problem, isKnown_));
        if (found.empty()) return found;
        // Another ceiling may dip lower far out, but only where the cube has no point.
        if (isShadowExact_) break;
        const auto score = scoreOf(found);
        const auto scoreToBeat = scoreOf(best);
        const bool isPartlyBounded =
            std::ranges::any_of(found, [](const Piece& piece) { return piece.value.has_value(); });
        const bool differInKind = prefersCurves_ && score && haveCurves(found) != haveCurves(best);
        if (differInKind ? haveCurves(found) : scoreToBeat ? score && *score < *scoreToBeat : isPartlyBounded)
          best = std::move(found);
      } catch (const polyhedra::TooExpensive&) {
        continue;
      }
    }
    if (!areAllBounded(best))
      if (const auto ceiling = ceilingOverInputs())
        for (Piece& piece : best) piece.value = piece.value.value_or(*ceiling);
    return withGapsFilled(std::move(best));
  }

private:
  /// Where no ceiling could be pushed to the edge of the region, each of its factors may still have a limit.
  [[nodiscard]] std::vector<Piece> withGapsFilled(std::vector<Piece> pieces) const {
    for (Piece& piece : std::exchange(pieces, {})) {
      std::vector<Piece> parts;
      if (!piece.value) {
        Cube region = piece.region;
        for (const Term& name : curves_.names()) region.push_back(Constraint::nonNegative(name));
        parts = restored(piecesByMagnitudes(cube_, region, isKnown_));
      }
      if (parts.empty()) parts.push_back(std::move(piece));
      std::ranges::move(parts, std::back_inserter(pieces));
    }
    return pieces;
  }

  /// Many calls of one function leave many unknowns with one value, and the geometry could not hold them all.
  void shrink() {
    for (const Constraint& constraint : cube_) {
      const Term& equation = constraint.term();
      if (!constraint.isEquation() || !equation.isAffine() || equation.mentions(height)) continue;
      const auto pivot = std::ranges::find_if(equation.summands(), [this](const Summand& summand) {
        return summand.coefficient.abs() == 1 && !isKnown_(summand.monomial.symbol());
      });
      if (pivot == equation.summands().end()) continue;
      // Both are taken first, since the substitution also rewrites the equation.
      const Symbol symbol = pivot->monomial.symbol();
      const Term value = Term::of(symbol) - (equation / pivot->coefficient);
      for (Constraint& other : cube_) other = other.with(other.term().substitute(symbol, value));
    }
    SymbolSet factors{height};
    for (const Constraint& constraint : cube_)
      for (const Summand& summand : constraint.term().summands())
        if (!summand.monomial.isSymbol()) Term(summand.monomial).collectSymbols(factors);
    cube_ = project(cube_, [&](const Monomial& monomial) {
      return !monomial.isSymbol() || factors.contains(monomial.symbol()) || isKnown_(monomial.symbol());
    });
  }

  /// What the cube says if each product may have any value. This also chooses the far point.
  std::vector<Piece> piecesOfShadow() {
    const Cube shadow =
        projectOnto(cube_, [this](Symbol symbol) { return symbol == height || isKnown_(symbol); });
    const Cube region = polyhedra::withoutRedundancy(projectOnto(shadow, isInput_));
    std::vector<Term> ceilings = ceilingsOf(shadow);
    if (curves_.names().empty()) {
      isShadowExact_ = std::ranges::any_of(shadow, [](const Constraint& limit) {
        return limit.isEquation() && limit.term().mentions(height);
      });
      return linearPieces(region, ceilings);
    }
    SymbolSet symbols = Formula::all(cube_).symbols();
    for (const Term& name : curves_.names()) curves_.restored(name).collectSymbols(symbols);
    symbols.eraseIf(std::not_fn(isInput_));
    farPoint_ = pointFarOut(region, symbols);
    if (!ceilings.empty()) {
      const Term lowest = tightestOf(ceilings, 1);
      if (namesCurve(lowest)) return {{region, curves_.restored(lowest)}};
    }
    std::erase_if(ceilings, namesCurve);
    return linearPieces(region, ceilings);
  }

  /// One of the lowest degree that follows if the products with an unknown factor may have any value.
  [[nodiscard]] std::optional<Term> ceilingOverInputs() const {
    const std::vector<Term> ceilings = ceilingsOf(project(cube_, [this](const Monomial& monomial) {
      return monomial == Monomial(height) || !monomial.mentions(std::not_fn(isKnown_));
    }));
    if (ceilings.empty()) return std::nullopt;
    return curves_.restored(std::ranges::min(ceilings, {}, &Term::degree));
  }

  /// `side` is 1 for upper limits. A curve wins a tie.
  [[nodiscard]] Term tightestOf(const std::vector<Term>& limits, int side) const {
    return std::ranges::min(limits, {}, [&](const Term& limit) {
      return std::tuple{prefersCurves_ && !namesCurve(limit),
                        valueAt(curves_.restored(limit), farPoint_.value_or(0)) * side, !namesCurve(limit)};
    });
  }

  /// Leaves the symbol either a curve alone, or no curve, as its limit on that side.
  void preferCurve(Cube& region, Symbol symbol, int side) const {
    const auto isLimit = [&](const Term& term) { return term.coefficient(Monomial(symbol)).sign() == -side; };
    std::vector<Term> edges;
    for (const Term& term : nonNegativeTerms(region)) {
      if (!isLimit(term)) continue;
      const Term edge = Term::of(symbol) - (term / term.coefficient(Monomial(symbol)));
      if (!edge.mentions(std::not_fn(isKnown_))) edges.push_back(edge);
    }
    if (std::ranges::none_of(edges, namesCurve)) return;
    const Term tightest = tightestOf(edges, side);
    Cube kept = projectOnto(region, [symbol](Symbol other) { return other != symbol; });
    kept.push_back(Constraint::nonNegative((tightest - Term::of(symbol)) * side));
    for (const Term& term : nonNegativeTerms(region))
      if (term.mentions(symbol) && !(isLimit(term) && (namesCurve(tightest) || namesCurve(term))))
        kept.push_back(Constraint::nonNegative(term));
    region = tidied(kept);
  }

  [[nodiscard]] std::vector<Piece> restored(std::vector<Piece> pieces) const {
    if (farPoint_)
      for (auto& [region, value] : pieces) {
        region = polyhedra::withoutRedundancy(projectOnto(region, isInput_));
        if (value) value = curves_.restored(*value);
      }
    return pieces;
  }

  /// Lower is better; nothing for an envelope with a gap.
  [[nodiscard]] std::optional<Rational> scoreOf(const std::vector<Piece>& pieces) const {
    std::optional<Rational> highest;
    for (const Piece& piece : pieces) {
      if (!piece.value) return std::nullopt;
      const Rational score = farPoint_
                                 ? valueAt(*piece.value, pointFarOut(piece.region, piece.value->symbols()))
                                 : valueFarOut(*piece.value, piece.region);
      highest = std::max(highest, std::optional(score));
    }
    return highest;
  }

  const SymbolFilter& isInput_;
  bool prefersCurves_;
  /// The inputs and the names of curves.
  SymbolFilter isKnown_;
  CurveNames curves_;
  Cube cube_;
  /// Whether the height equals a linear term over the inputs.
  bool isShadowExact_ = false;
  /// Set if there are curves.
  std::optional<Term> farPoint_;
};

} // namespace

std::vector<Term> ceilingsOf(const Cube& cube) {
  std::vector<Term> ceilings;
  for (const Term& term : nonNegativeTerms(cube))
    if (const Rational weight = term.coefficient(Monomial(height)); weight.sign() < 0)
      ceilings.push_back(Term::of(height) - (term / weight));
  return ceilings;
}

Cube withoutHeight(const Cube& cube) {
  return project(cube, [](const Monomial& monomial) { return monomial != Monomial(height); });
}

std::vector<Piece> linearPieces(const Cube& region, const std::vector<Term>& ceilings) {
  if (ceilings.empty()) return {{region, std::nullopt}};
  if (ceilings.size() == 1) return {{region, ceilings.front()}};
  std::vector<Piece> pieces;
  for (std::size_t index = 0; index < ceilings.size(); ++index) {
    Cube part = region;
    for (std::size_t other = 0; other < ceilings.size(); ++other) {
      const Term gap = ceilings[other] - ceilings[index];
      part.push_back(other < index ? Constraint::positive(gap) : Constraint::nonNegative(gap));
    }
    part = polyhedra::withoutRedundancy(part);
    if (std::ranges::none_of(part, &Constraint::isFalse))
      pieces.push_back({std::move(part), ceilings[index]});
  }
  return pieces;
}

std::vector<Piece> nonLinearPieces(const Cube& cube, const SymbolFilter& isInput, Preference preference) {
  return NonLinearCube(cube, isInput, preference).pieces();
}

} // namespace tickbound::envelope
