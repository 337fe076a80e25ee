#include "analyzer/polyhedra/positivity.h"
#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::polyhedra {
namespace {

bool hasNoNegativeCoefficient(const Term& form) {
  return form.constant().sign() >= 0 && std::ranges::all_of(form.summands(), [](const Summand& part) {
           return part.coefficient.sign() > 0;
         });
}

bool isNegativeAtWholeVertex(const Term& polynomial, const std::vector<Generator>& generators) {
  return std::ranges::any_of(generators, [&](const Generator& generator) {
    const Term& point = generator.coordinates;
    return generator.isVertex && point.content().isInteger() &&
           polynomial.evaluate([&](Symbol symbol) { return point.coefficient(Monomial(symbol)); }).sign() < 0;
  });
}

/// n*(n - 1) is negative between 0 and 1, where no integer lies; so peel off the facet n = 0.
bool isNonNegativeByLayers(const Term& polynomial, const Cube& region, int layers) {
  const std::vector<Generator> generators = generatorsOf(region, polynomial.symbols());
  if (isNegativeAtWholeVertex(polynomial, generators)) return false;
  if (isNonNegativeOn(polynomial, generators)) return true;
  if (layers == 0 || polynomial.isAffine()) return false;
  return std::ranges::any_of(region, [&](const Constraint& facet) {
    if (facet.isEquation() || !facet.term().mentions([&](Symbol s) { return polynomial.mentions(s); }))
      return false;
    Cube inside = region;
    inside.push_back(Constraint::positive(facet.term()));
    Cube surface = region;
    surface.push_back(Constraint::zero(facet.term()));
    return isNonNegativeByLayers(polynomial, tidied(surface), 0) &&
           isNonNegativeByLayers(polynomial, tidied(inside), layers - 1);
  });
}

} // namespace

WeightedForm::WeightedForm(const std::vector<Generator>& generators, unsigned degree)
    : generators_(generators), degree_(std::max(degree, 1U)) {
  std::size_t coefficients = 1;
  for (unsigned step = 1; step <= degree_; ++step) {
    coefficients = coefficients * (generators.size() + step - 1) / step;
    if (coefficients > limits::geometry::mostCoefficients) throw TooExpensive();
  }
  for (Symbol weight = 0; weight < generators.size(); ++weight)
    if (generators[weight].isVertex) one_ += Term::of(weight);
}

const Term& WeightedForm::of(const Monomial& monomial) {
  if (const auto found = known_.find(monomial); found != known_.end()) return found->second;
  Term form;
  if (monomial.kind() == Monomial::Kind::Product) {
    form = 1;
    for (const Monomial& factor : monomial.factors()) form = form * of(factor);
  } else {
    for (Symbol weight = 0; weight < generators_.size(); ++weight)
      form += Term(Monomial(weight), generators_[weight].coordinates.coefficient(monomial));
  }
  return known_.emplace(monomial, std::move(form)).first->second;
}

Term WeightedForm::raised(Term form, unsigned degree) const {
  for (; degree < degree_; ++degree) form = form * one_;
  return form;
}

Term WeightedForm::of(const Term& polynomial) {
  std::map<unsigned, Term> byDegree{{0, polynomial.constant()}};
  for (const auto& [monomial, coefficient] : polynomial.summands()) {
    Term& part = byDegree[monomial.degree()];
    part = part.plusMultiple(of(monomial), coefficient);
  }
  Term form;
  for (auto& [degree, part] : byDegree) form += raised(std::move(part), degree);
  return form;
}

bool isNonNegativeOn(const Term& polynomial, const std::vector<Generator>& generators) {
  if (polynomial.isAffine())
    return std::ranges::all_of(generators,
                               [&](const Generator& g) { return g.apply(polynomial).sign() >= 0; });
  return generators.empty() ||
         hasNoNegativeCoefficient(WeightedForm(generators, polynomial.degree()).of(polynomial));
}

bool isNonNegativeOn(const Term& polynomial, const Cube& region) {
  if (polynomial.isNonNegative()) return true;
  if (polynomial.hasCurve()) return false;
  try {
    return isNonNegativeByLayers(polynomial, partAbout(polynomial, region), limits::geometry::mostLayers);
  } catch (const TooExpensive&) {
    return false;
  }
}

} // namespace tickbound::polyhedra
