#include "bounds/checks/products.h"

namespace tickbound::checks {
namespace {

constexpr int mostRounds = 24;
/// In the units of `Budget`; a few seconds.
constexpr long mostWork = 20'000;

/// A product as one factor times the rest.
struct Split {
  Monomial factor;
  Term rest;
};

std::vector<Split> splitsOf(const Monomial& product) {
  const std::vector<Monomial> factors = product.factors();
  std::vector<Split> splits;
  for (std::size_t chosen = 0; chosen < factors.size(); ++chosen) {
    if (chosen > 0 && factors[chosen] == factors[chosen - 1]) continue;
    Term rest = 1;
    for (std::size_t index = 0; index < factors.size(); ++index)
      if (index != chosen) rest = rest * Term(factors[index]);
    splits.push_back({factors[chosen], rest});
  }
  return splits;
}

/// That a*b has the sign that those of a and b give it.
Formula signRule(const Term& a, const Term& b) {
  const auto alike = [](const Term& x, const Term& y) {
    return (atLeast(x, 0) && atLeast(y, 0)) || (atMost(x, 0) && atMost(y, 0));
  };
  return (!alike(a, b) || atLeast(a * b, 0)) && (!alike(a, -b) || atMost(a * b, 0));
}

/// Ties a product of positive parts or floors to the products of their arguments.
Formula expansion(const Split& split) {
  if (split.factor.isSymbol() || split.factor.hasCurve()) return {};
  const Term factor(split.factor);
  const Term& argument = split.factor.argument();
  if (split.factor.kind() == Monomial::Kind::Floor)
    return signRule(argument - factor, split.rest) && signRule(factor + 1 - argument, split.rest);
  const Term product = factor * split.rest;
  return (atLeast(argument, 0) && equal(product, argument * split.rest)) ||
         (less(argument, 0) && equal(product, 0));
}

/// What the values of one curve at two arguments say of each other.
Formula relation(const Monomial& first, const Monomial& second) {
  const Term a(first);
  const Term b(second);
  const Term& x = first.argument();
  const Term& y = second.argument();
  const auto& [shape, base] = first.curve();
  Formula facts = greater(x, y) || atMost(a, b);
  if (shape == Curve::Shape::Logarithm)
    facts = facts && (greater(x, y * base) || atMost(a, b + 1)) &&
            (less(y, x * base) || less(x, 1) || atLeast(b, a + 1));
  if (shape == Curve::Shape::Root) facts = facts && (greater(x, y + 1) || atMost(a, b + 1));
  if (shape == Curve::Shape::Exponential && base.isInteger())
    facts = facts && (greater(x, y + 1) || atMost(a, b * base)) &&
            (less(y, x + 1) || less(x, 0) || atLeast(b, a * base));
  return facts;
}

/// Ties a curve to its real value at the model's argument.
Formula anchorAgainst(const Monomial& curved, const Model& model) {
  const Term& x = curved.argument();
  const Rational at = model.valueOf(x);
  const auto value = curved.curve().at(at);
  if (!value || *value == model.valueOf(curved)) return {};
  return (greater(x, at) || atMost(Term(curved), *value)) && (less(x, at) || atLeast(Term(curved), *value));
}

class Products {
public:
  /// The formula, with the expansions of all its products.
  Formula expand(const Formula& formula) {
    std::vector<Formula> facts{formula};
    formula.forEachAtom([&](const Constraint& atom) { collect(atom.term(), facts); });
    return Formula::all(facts);
  }

  /// True if the model gives each product its real value.
  [[nodiscard]] Formula tangentsAgainst(const Model& model) const {
    std::vector<Formula> facts;
    for (const Monomial& product : known_)
      for (const auto& [factor, rest] : splitsOf(product))
        if (model.valueOf(factor) * model.valueOf(rest) != model.valueOf(product))
          facts.push_back(signRule(Term(factor) - model.valueOf(factor), rest - model.valueOf(rest)));
    for (const Monomial& curved : curves_) facts.push_back(anchorAgainst(curved, model));
    return Formula::all(facts);
  }

private:
  void collect(const Term& term, std::vector<Formula>& facts) {
    constexpr std::size_t mostProducts = 300;
    for (const auto& [monomial, coefficient] : term.summands()) {
      if (monomial.isSymbol()) continue;
      if (monomial.kind() != Monomial::Kind::Product) {
        collect(monomial.argument(), facts);
        if (monomial.hasCurve()) addCurve(monomial, facts);
      } else if (known_.size() < mostProducts && known_.insert(monomial).second) {
        compareProducts(monomial, facts);
        for (const Split& split : splitsOf(monomial)) {
          collect(split.rest + Term(split.factor), facts);
          facts.push_back(expand(expansion(split)));
        }
      }
    }
  }

  void addCurve(const Monomial& curved, std::vector<Formula>& facts) {
    constexpr std::size_t mostCurves = 24;
    if (curves_.size() == mostCurves || !curves_.insert(curved).second) return;
    for (const Monomial& other : curves_)
      if (other != curved && other.curve() == curved.curve())
        facts.push_back(relation(other, curved) && relation(curved, other));
  }

  /// Products that differ only in a curve and what takes its place compare as those two do.
  void compareProducts(const Monomial& product, std::vector<Formula>& facts) const {
    for (const Split& mine : splitsOf(product))
      for (const Monomial& other : known_)
        for (const Split& theirs : splitsOf(other))
          if ((mine.factor.hasCurve() || theirs.factor.hasCurve()) && other != product &&
              mine.rest == theirs.rest)
            for (const int gap : {-1, 0, 1})
              facts.push_back(signRule(Term(mine.factor) - Term(theirs.factor) + gap, mine.rest));
  }

  std::set<Monomial> known_, curves_;
};

} // namespace

SatResult searchWithProducts(Solver& solver, const Formula& formula) {
  const Budget::Share share(solver.budget(), mostWork);
  Products products;
  Query query(solver, products.expand(formula));
  Query::Scope lemmas(query);
  for (int round = 0; round < mostRounds; ++round) {
    SatResult search = query.find();
    if (!search.model) return search;
    const Model& model = *search.model;
    if (formula.holds([&](Symbol symbol) { return model.valueOf(Monomial(symbol)); })) return search;
    lemmas.add(products.tangentsAgainst(model));
  }
  return {};
}

} // namespace tickbound::checks
