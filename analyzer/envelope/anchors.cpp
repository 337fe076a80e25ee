#include "analyzer/envelope/anchors.h"
#include "analyzer/smt/hull.h"
#include "analyzer/smt/projection.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::envelope {
namespace {

/// Stands for a curve's argument. The first coordinate is the piece finder's.
constexpr Symbol probe = coordinate(1);

class AnchorFinder {
public:
  AnchorFinder(Cube cube, const Model& model, const SymbolFilter& isInput)
      : cube_(std::move(cube)), model_(model), isInput_(isInput) {}

  Anchors find() {
    std::set<Monomial> open;
    for (const Constraint& constraint : Cube(cube_)) {
      if (constraint.term().degree() == 2 && !constraint.isEquation()) addRoot(constraint);
      for (const Summand& summand : constraint.term().summands())
        for (const Monomial& factor : summand.monomial.factors())
          if (factor.hasCurve() && !isAnchored(factor, isInput_) &&
              open.size() < limits::envelope::mostCurves)
            open.insert(factor);
    }
    if (open.size() > 1) focusOn(open);
    // One curve's anchor may be what another's needs.
    while (std::erase_if(open, [this](const Monomial& curve) { return addAnchors(curve); }) > 0) {
    }
    return std::move(anchors_);
  }

private:
  [[nodiscard]] bool mayBeInLimit(const Monomial& monomial) const {
    return !monomial.mentions(std::not_fn(isInput_)) && monomial.kind() != Monomial::Kind::Floor &&
           monomial.kind() != Monomial::Kind::PositivePart;
  }

  /// Does once what the projection for each curve would do again.
  void focusOn(const std::set<Monomial>& curves) {
    std::set<Monomial> kept = curves;
    for (const Monomial& curve : curves)
      for (const Summand& summand : curve.argument().summands()) kept.insert(summand.monomial);
    cube_ = project(
        std::move(cube_),
        [&](const Monomial& monomial) { return mayBeInLimit(monomial) || kept.contains(monomial); }, &model_);
  }

  void conclude(const Formula& premise, const Constraint& conclusion) {
    if (std::ranges::count(anchors_.conclusions, conclusion) > 0) return;
    anchors_.lemmas = anchors_.lemmas && (!premise || conclusion);
    anchors_.conclusions.push_back(conclusion);
    cube_.push_back(conclusion);
  }

  /// For a limit over inputs on the square of an unknown plus a constant.
  void addRoot(const Constraint& limit) {
    const auto& [square, weight] = limit.term().summands().back();
    const std::vector<Monomial> factors = square.factors();
    if (factors.size() != 2 || factors[0] != factors[1] || !factors[0].isSymbol() ||
        isInput_(factors[0].symbol()))
      return;
    const Rational shift = limit.term().coefficient(factors[0]) / (weight * 2);
    const Rational scale = shift.denominator();
    const Term base = (Term(factors[0]) + shift) * scale;
    const Term size = (base * base) - (limit.term() * (scale * scale / weight));
    if (size.mentions(std::not_fn(isInput_))) return;
    if (weight < 0) {
      conclude(limit, Constraint::nonNegative(Term::curved(Curve::root(2), size) - base));
    } else if (model_.valueOf(base) > 0) {
      const Term below = size - Rational::gcd(Rational::gcd(size.content(), size.constant()), 1);
      conclude(limit && greater(base, 0), Constraint::positive(base - Term::curved(Curve::root(2), below)));
    }
  }

  /// Says whether the argument has an upper limit.
  bool addAnchors(const Monomial& curve) {
    const Term& argument = curve.argument();
    // Projection rounds as if each symbol were an integer.
    const Rational unit = Rational::gcd(argument.content(), argument.constant());
    auto [cube, others] = splitByConnection(cube_, argument.symbols(), std::not_fn(isInput_));
    std::ranges::copy_if(others, std::back_inserter(cube), [this](const Constraint& constraint) {
      return !constraint.term().mentions(std::not_fn(isInput_));
    });
    cube.push_back(Constraint::zero(Term::of(probe) - (argument / unit)));
    const Model extended([&](const Monomial& monomial) {
      return monomial == Monomial(probe) ? model_.valueOf(argument) / unit : model_.valueOf(monomial);
    });
    const auto isKept = [this](const Monomial& monomial) {
      return monomial == Monomial(probe) || mayBeInLimit(monomial);
    };
    const std::vector<Term> limits = nonNegativeTerms(project(std::move(cube), isKept, &extended));
    addSide(curve, limits, unit, -1);
    return addSide(curve, limits, unit, 1);
  }

  /// Takes a constant limit, and of the others the tightest far out. `side` is 1 for upper limits.
  bool addSide(const Monomial& curve, const std::vector<Term>& limits, const Rational& unit, int side) {
    std::vector<Term> chosen;
    std::vector<Term> growing;
    for (const Term& limit : limits) {
      const Rational weight = limit.coefficient(Monomial(probe));
      if (weight.sign() != -side) continue;
      const Term edge = (Term::of(probe) - (limit / weight)) * unit;
      (edge.isConstant() ? chosen : growing).push_back(edge);
    }
    if (!growing.empty()) {
      if (!farPoint_) farPoint_ = pointFarOut(regionOfInputs(), Formula::all(cube_).symbols());
      const Term& point = *farPoint_;
      chosen.push_back(
          std::ranges::min(growing, {}, [&](const Term& edge) { return valueAt(edge, point) * side; }));
    }
    for (const Term& edge : chosen)
      if (const Term value = Term::curved(curve.curve(), edge); value.isConstant() || !edge.isConstant())
        conclude(atLeast((edge - curve.argument()) * side, 0),
                 Constraint::nonNegative((value - Term(curve)) * side));
    return !chosen.empty();
  }

  [[nodiscard]] Cube regionOfInputs() const {
    Cube region = cube_;
    std::erase_if(region, [this](const Constraint& constraint) {
      return !constraint.term().isAffine() || constraint.term().mentions(std::not_fn(isInput_));
    });
    return region;
  }

  Cube cube_;
  const Model& model_;
  const SymbolFilter& isInput_;
  Anchors anchors_;
  std::optional<Term> farPoint_;
};

} // namespace

bool isAnchored(const Monomial& monomial, const SymbolFilter& isInput) {
  return monomial.kind() == Monomial::Kind::Curved && !monomial.mentions(std::not_fn(isInput));
}

Anchors anchorsOf(Cube cube, const Model& model, const SymbolFilter& isInput) {
  return AnchorFinder(std::move(cube), model, isInput).find();
}

} // namespace tickbound::envelope
