#include "analyzer/smt/builtin/lattice.h"

#include <algorithm>
#include <map>

namespace tickbound::inline smt::builtin {
namespace {

Rational nearest(const Rational& value) { return (value + Rational(1, 2)).floor(); }

/// The whole solutions of the equations so far. Each parameter has the index of the unknown that it replaced.
class Lattice {
public:
  explicit Lattice(Simplex& simplex) : simplex_(simplex) {}

  /// Gives the form of a proof if no solution meets this equation too.
  [[nodiscard]] std::optional<Term> refute(const Term& zero) const {
    const Term equation = overParameters(zero);
    if (equation.isConstant() || (equation.constant() / equation.content()).isInteger()) return std::nullopt;
    return overUnknowns(equation.withoutConstant() / equation.content());
  }

  /// Gives the form of a proof if no whole solution is left.
  std::optional<Term> restrict(const Term& zero) {
    Term equation = overParameters(zero);
    while (!equation.isConstant()) {
      equation = equation / equation.content();
      if (!equation.constant().isInteger()) return overUnknowns(equation.withoutConstant());
      const Summand least = std::ranges::min(
          equation.summands(), {}, [](const Summand& summand) { return summand.coefficient.abs(); });
      const Symbol parameter = least.monomial.symbol();
      if (least.coefficient.abs() == 1) {
        replace(parameter, Term::of(parameter) - (equation / least.coefficient));
        break;
      }
      // A step of Euclid's algorithm, as a change of basis.
      std::vector<Summand> quotients;
      for (const auto& [other, coefficient] : equation.summands())
        if (other != least.monomial) quotients.push_back({other, nearest(coefficient / least.coefficient)});
      const Term shear = Term::sumOf(std::move(quotients));
      parameters_[parameter] = overUnknowns(Term::of(parameter) + shear);
      replace(parameter, Term::of(parameter) - shear);
      equation = equation.plusMultiple(shear, -least.coefficient);
    }
    return std::nullopt;
  }

  /// Moves the point to the solution whose parameters are nearest. If that breaks a bound, gives the form of
  /// a parameter that was not whole.
  std::optional<Term> round() {
    std::optional<Term> fractional;
    std::vector<std::pair<Index, Rational>> targets;
    for (const Index unknown : simplex_.unknowns()) {
      if (simplex_.valueOf(unknown).isInteger() && !unknowns_.contains(unknown)) continue;
      targets.emplace_back(
          unknown, lookUp(unknowns_, unknown).value_or(Term::of(unknown)).evaluate([&](Symbol parameter) {
            const Term form = overUnknowns(Term::of(parameter));
            const Rational value = form.evaluate([this](Symbol other) { return simplex_.valueOf(other); });
            if (!value.isInteger() && (!fractional || form.summands().size() < fractional->summands().size()))
              fractional = form;
            return nearest(value);
          }));
    }
    return simplex_.tryMove(targets) ? std::nullopt : fractional;
  }

private:
  static std::optional<Term> lookUp(const std::map<Symbol, Term>& terms, Symbol symbol) {
    const auto found = terms.find(symbol);
    return found == terms.end() ? std::nullopt : std::optional(found->second);
  }

  [[nodiscard]] Term overParameters(const Term& term) const {
    return term.substitute([this](Symbol unknown) { return lookUp(unknowns_, unknown); });
  }

  [[nodiscard]] Term overUnknowns(const Term& term) const {
    return term.substitute([this](Symbol parameter) { return lookUp(parameters_, parameter); });
  }

  void replace(Symbol parameter, const Term& replacement) {
    for (auto& entry : unknowns_)
      if (const Rational weight = entry.second.coefficient(Monomial(parameter)); !weight.isZero())
        entry.second = entry.second.plusMultiple(replacement - Term::of(parameter), weight);
    unknowns_.try_emplace(parameter, replacement);
  }

  Simplex& simplex_;
  /// Each in terms of the other. Those that are missing are still the same.
  std::map<Symbol, Term> unknowns_, parameters_;
};

struct Face {
  /// Terms that are zero: by two bounds, and by the one on which the point lies.
  std::vector<Term> fixed, touched;
};

/// The bounds on which the point lies, as far as they are linked to a fraction, oldest first.
std::vector<const Simplex::Bound*> tightBoundsOf(Simplex& simplex) {
  std::vector<const Simplex::Bound*> tight;
  for (const Simplex::Bound& bound : simplex.bounds())
    if (simplex.valueOf(bound.variable) == bound.limit) tight.push_back(&bound);
  std::vector<bool> isLinked(simplex.size());
  for (const Index unknown : simplex.unknowns()) isLinked[unknown] = !simplex.valueOf(unknown).isInteger();
  std::vector<const Simplex::Bound*> linked;
  const auto take = [&](const Simplex::Bound* bound) {
    const Term form = simplex.formOf(bound->variable);
    if (std::ranges::none_of(form.summands(),
                             [&](const Summand& summand) { return isLinked[summand.monomial.symbol()]; }))
      return false;
    for (const Summand& summand : form.summands()) isLinked[summand.monomial.symbol()] = true;
    linked.push_back(bound);
    return true;
  };
  while (std::erase_if(tight, take) > 0) {
  }
  std::ranges::sort(linked);
  return linked;
}

Face faceOf(Simplex& simplex, Branching branching) {
  Face face;
  for (const Simplex::Bound* bound : tightBoundsOf(simplex)) {
    const Simplex::Bound* opposite = simplex.boundOf(bound->variable, !bound->isUpper);
    const bool isFixed = opposite != nullptr && opposite->limit == bound->limit;
    if (!isFixed || bound->isUpper)
      (isFixed ? face.fixed : face.touched).push_back(simplex.formOf(bound->variable) - bound->limit);
  }
  const auto sizeOf = [](const Term& zero) { return zero.summands().size(); };
  std::ranges::stable_sort(face.fixed, {}, sizeOf);
  if (branching == Branching::ShortestBounds) std::ranges::stable_sort(face.touched, {}, sizeOf);
  return face;
}

} // namespace

std::optional<Term> roundOrBranch(Simplex& simplex, Branching branching) {
  const Face face = faceOf(simplex, branching);
  Lattice lattice(simplex);
  for (const Term& zero : face.fixed)
    if (auto proof = lattice.restrict(zero)) return proof;
  if (auto axis = lattice.round(); !axis || branching == Branching::Axes) return axis;
  // A proof from one bound does not rest on earlier branches, so it also holds beside them.
  for (const Term& zero : face.touched)
    if (auto proof = lattice.refute(zero)) return proof;
  for (const Term& zero : face.touched)
    if (auto proof = lattice.restrict(zero)) return proof;
  return lattice.round();
}

} // namespace tickbound::inline smt::builtin
