#include "analyzer/summary/iteration/polynomial_map.h"
#include "analyzer/smt/hull.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

bool isPolynomial(const Term& term) {
  return std::ranges::all_of(term.summands(), [](const Summand& summand) {
    return std::ranges::all_of(summand.monomial.factors(), &Monomial::isSymbol);
  });
}

Substitution lookupIn(const std::map<Symbol, Term>& values) {
  return [&values](Symbol symbol) {
    const auto found = values.find(symbol);
    return found == values.end() ? std::nullopt : std::optional(found->second);
  };
}

/// The new values that are still open, and the monomials of the state that they may be made of.
std::vector<Term> termsOfHull(const LoopBody& body, const SymbolSet& open) {
  std::set<Term> terms;
  for (const Symbol symbol : open) terms.insert(Term::of(symbol));
  for (const Symbol symbol : body.variables()) terms.insert(Term::of(symbol));
  body.turn().guard().forEachAtom([&](const Constraint& atom) {
    for (const Summand& summand : atom.term().summands())
      if (const Term part(summand.monomial);
          atom.isEquation() && isPolynomial(part) && !part.mentions(symbols::isHidden))
        terms.insert(part);
  });
  return {terms.begin(), terms.end()};
}

} // namespace

PolynomialMap::PolynomialMap(LoopBody& body) : body_(body) {
  for (const Formula& part : body.turn().guard().conjuncts())
    if (part.kind() == Formula::Kind::Atom && part.atom().isEquation()) define(part.atom().term());
  SymbolSet open;
  for (const auto& [target, value] : body.turn().updates())
    if (target != symbols::cost) expanded(value).collectSymbols(open);
  open.eraseIf(std::not_fn(symbols::isHidden));
  // Branches may agree on a new value.
  if (const std::vector<Term> terms = termsOfHull(body, open);
      !open.empty() && terms.size() <= limits::domains::mostTermsInHull)
    for (const Term& equation : affineHull(body.query(), terms)) define(atCoordinates(equation, terms));

  for (const auto& [target, value] : body.turn().updates()) images_.emplace(target, expanded(value));
  while (std::erase_if(images_, [this](const auto& image) { return !resolved(image.second); }) > 0) {
  }
}

Term PolynomialMap::expanded(const Term& term) const {
  return imageOf(term, lookupIn(definitions_)).value_or(term);
}

void PolynomialMap::define(const Term& equation) {
  const Term known = expanded(equation);
  if (!isPolynomial(known) || known.degree() > limits::domains::highestDegree) return;
  for (const auto& [monomial, weight] : known.summands()) {
    const Term value = Term(monomial) - (known / weight);
    if (!monomial.isSymbol() || !symbols::isHidden(monomial.symbol()) || value.mentions(symbols::isHidden))
      continue;
    definitions_.emplace(monomial.symbol(), value);
    return;
  }
}

std::optional<Term> PolynomialMap::resolved(const Term& term) const {
  if (!isPolynomial(term)) return std::nullopt;
  Term known = expanded(term);
  const auto isOpen = [this](Symbol symbol) {
    return symbols::isHidden(symbol) || (body_.writes(symbol) && !images_.contains(symbol));
  };
  return known.mentions(isOpen) ? std::nullopt : std::optional(std::move(known));
}

std::optional<Term> PolynomialMap::after(const Term& term, unsigned turns) const {
  std::optional<Term> image = term;
  for (; turns > 0 && image; --turns) image = imageOf(*image, lookupIn(images_));
  return image;
}

std::optional<LinearRecurrence> PolynomialMap::recurrenceOf(const Term& term, unsigned period) const {
  SymbolSet needed = term.symbols();
  for (std::size_t known = 0; std::exchange(known, needed.size()) != needed.size();)
    for (const auto& [target, image] : images_)
      if (needed.contains(target)) image.collectSymbols(needed);
  std::map<Symbol, Term> step;
  for (const Symbol symbol : needed) {
    Term& image = step[symbol] = Term::of(symbol);
    for (unsigned turn = 0; turn < period; ++turn) {
      auto next = image.degree() <= limits::domains::highestDegree / 3 ? after(image, 1) : std::nullopt;
      if (!next) return std::nullopt;
      image = std::move(*next);
    }
  }
  return arith::recurrenceOf(term, lookupIn(step));
}

} // namespace tickbound::summary
