#include "analyzer/summary/iteration/growth.h"
#include "analyzer/arith/summation.h"
#include "analyzer/smt/template_polyhedron.h"

namespace tickbound::summary {
namespace {

/// Stands for the number of all turns while `symbols::turns` is the index of a sum.
constexpr Symbol allTurns = symbols::turns + 1;

/// A polynomial that is at least max(0, form) for any number of turns.
Term positiveCover(const Term& form) {
  Term cover;
  Term binomial = 1;
  int order = 0;
  for (const Term& coefficient : binomialCoefficients(form, symbols::turns)) {
    // Positive parts of products would hide them from the extractor, so take each product apart.
    Term affine = coefficient;
    for (const auto& [monomial, weight] : coefficient.summands()) {
      if (monomial.isSymbol()) continue;
      affine -= Term(monomial, weight);
      if (weight < 0 && monomial.isNonNegative()) continue;
      Term size = weight.abs();
      for (const Monomial& factor : monomial.factors())
        size = size * (Term::positivePart(Term(factor)) + Term::positivePart(-Term(factor)));
      cover += size * binomial;
    }
    cover += Term::positivePart(affine) * binomial;
    binomial = binomial * (Term::of(symbols::turns) - order) / (order + 1);
    ++order;
  }
  return cover;
}

} // namespace

void Growth::learn(const Term& term, Term form) {
  learnt_.insert_or_assign(term, std::move(form));
  std::erase_if(above_, [](const auto& entry) { return !entry.second; });
}

bool Growth::isNonNegative(const Term& argument) {
  auto found = signs_.find(argument);
  if (found == signs_.end())
    found = signs_.emplace(argument, body_.query().entails(atLeast(argument, 0))).first;
  return found->second;
}

std::optional<Term> Growth::exactly(const Term& argument) {
  auto form = abstraction_.closedForms.of(argument);
  if (!form || isNonNegative(argument)) return form;
  return form->mentions(symbols::turns) ? std::nullopt : std::optional(Term::positivePart(*form));
}

std::optional<Rational> Growth::mostChange(const Term& term) {
  const Term change = body_.turn().change(term);
  if (change.isConstant()) return change.constant();
  TemplatePolyhedron limits({-Term::of(coordinate(0))}, false);
  limits.cover(body_.query(), {change});
  const auto least = limits.least(-Term::of(coordinate(0)));
  return least ? std::optional(-*least) : std::nullopt;
}

std::optional<Term> Growth::aboveByParts(const Term& affine) {
  Term sum = affine.constant();
  for (const auto& [monomial, coefficient] : affine.summands()) {
    const Term part(monomial, coefficient.sign());
    auto form = abstraction_.closedForms.of(part);
    if (const auto found = learnt_.find(part); !form && found != learnt_.end()) form = found->second;
    if (!form) {
      const auto most = mostChange(part);
      if (!most) return std::nullopt;
      form = part + (Term::of(symbols::turns) * *most);
    }
    sum += *form * coefficient.abs();
  }
  return sum;
}

std::optional<Term> Growth::findAbove(const Term& argument) {
  if (auto exact = exactly(argument)) return exact;
  const Term turns = Term::of(symbols::turns);
  auto form = abstraction_.closedForms.of(argument);
  if (!form) {
    const bool isItself = isNonNegative(argument);
    const Term value = isItself ? argument : Term::positivePart(argument);
    if (const auto most = mostChange(value)) return value + (turns * *most);
    if (const auto most = isItself ? mostChange(Term::positivePart(argument)) : std::nullopt)
      return value + (turns * *most);
    form = aboveByParts(argument);
  }
  if (!form) return std::nullopt;
  return isNonNegative(argument) ? *form : positiveCover(*form);
}

const std::optional<Term>& Growth::above(const Term& argument) {
  auto found = above_.find(argument);
  if (found == above_.end()) found = above_.emplace(argument, findAbove(argument)).first;
  return found->second;
}

Term Growth::below(const Term& argument) {
  if (auto exact = exactly(argument)) return *exact;
  const Term value = isNonNegative(argument) ? argument : Term::positivePart(argument);
  const auto fall = mostChange(-value);
  return fall && *fall <= 0 ? value - (Term::of(symbols::turns) * *fall) : Term();
}

std::optional<Term> Growth::limitOverAll(const Monomial& factor, int side) {
  const Term self(factor);
  if (!body_.changes(self) || factor.isSymbol()) return limitOverAll(self, side);
  const auto limit = limitOverAll(factor.argument(), side);
  if (factor.kind() == Monomial::Kind::Floor)
    return limit ? std::optional(Term::floor(*limit)) : std::nullopt;
  if (!limit) return side > 0 ? std::nullopt : std::optional(Term());
  return factor.hasCurve() ? Term::curved(factor.curve(), *limit) : Term::positivePart(*limit);
}

std::optional<Term> Growth::limitOverAll(const Term& term, int side) {
  if (!body_.changes(term)) return term;
  if (term.isAffine()) {
    const Rational unit = term.content();
    const auto most = mostChange(term * side / unit);
    if (most) return term + ((Term::of(allTurns) - 1) * (std::max(*most, Rational()) * unit * side));
    const auto fall = side > 0 ? mostChange(Term::positivePart(term.withoutConstant() / unit)) : std::nullopt;
    if (!fall || *fall > 0) return std::nullopt;
    return Term::positivePart(term.withoutConstant()) + term.constant();
  }
  Term sum = term.constant();
  for (const auto& [monomial, coefficient] : term.summands()) {
    const int partSide = side * coefficient.sign();
    const std::vector<Monomial> factors = monomial.factors();
    Term product = coefficient;
    if (!body_.changes(Term(monomial))) {
      sum += Term(monomial, coefficient);
      continue;
    }
    if (factors.size() > 1 && partSide < 0 && monomial.isNonNegative()) continue;
    for (const Monomial& factor : factors) {
      auto limit = limitOverAll(factor, factors.size() == 1 ? partSide : 1);
      if (limit && factors.size() > 1 && !factor.isNonNegative()) {
        const auto low = limitOverAll(factor, -1);
        limit = low ? std::optional(Term::positivePart(*limit) + Term::positivePart(-*low)) : std::nullopt;
      }
      if (!limit) return std::nullopt;
      product = product * *limit;
    }
    sum += factors.size() == 1 ? product : product * partSide;
  }
  return sum;
}

std::optional<Term> Growth::sumOf(const Term& polynomial) {
  Term bound = polynomial.constant();
  for (const auto& [monomial, coefficient] : polynomial.summands()) {
    Term product = coefficient;
    for (const Monomial& factor : monomial.factors()) {
      std::optional<Term> size;
      if (factor.hasCurve())
        size = limitOverAll(factor, coefficient.sign());
      else
        size = coefficient > 0 ? above(factor.argument()) : below(factor.argument());
      if (!size) return std::nullopt;
      product = product * *size;
    }
    bound += product;
  }
  return sumBelow(bound, symbols::turns).substitute(allTurns, Term::of(symbols::turns));
}

} // namespace tickbound::summary
