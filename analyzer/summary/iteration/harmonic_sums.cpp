#include "analyzer/summary/iteration/harmonic_sums.h"

#include "analyzer/arith/type_limits.h"
#include "analyzer/envelope/basis.h"
#include "analyzer/envelope/fit.h"
#include "analyzer/envelope/piece_finder.h"
#include "analyzer/smt/hull.h"
#include "analyzer/smt/linearization.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <ranges>

namespace tickbound::summary {
namespace {

/// The product of a counter of the loop and the unknown turns of an inner loop that steps by that counter.
struct Stride {
  Term counter, count;

  friend auto operator<=>(const Stride&, const Stride&) = default;
};

/// Stands for `max(0, dividend) / divisor`, rounded down, or for 0 where the divisor is not positive.
struct Quotient {
  /// No turn changes it.
  Term dividend;
  /// What is true of the symbol that names the quotient.
  Formula lemma;
};

/// No transition mentions these.
constexpr Symbol quotientName(std::size_t index) { return symbols::turns + 2 + static_cast<Symbol>(index); }

std::set<Stride> stridesOf(const LoopBody& body) {
  std::set<Stride> strides;
  body.turn().guard().forEachAtom([&](const Constraint& atom) {
    for (const Summand& summand : atom.term().summands()) {
      if (summand.monomial.degree() != 2) continue;
      const std::vector<Monomial> factors = summand.monomial.factors();
      if (factors.size() != 2 || !std::ranges::all_of(factors, &Monomial::isSymbol)) continue;
      const Term step = body.turn().change(Term(factors[0]));
      if (step.isConstant() && !step.isZero() && symbols::isHidden(factors[1].symbol()))
        strides.insert({Term(factors[0]), Term(factors[1])});
    }
  });
  return strides;
}

/// Reads `divisor * (count - surplus) <= dividend` off a turn with a long inner loop. The lemma is true
/// whatever is read.
std::optional<Quotient> quotientOf(LoopBody& body, const Stride& stride, const Term& name) {
  constexpr int many = 64;
  const Formula isLong = atLeast(stride.count, many) && atLeast(body.turn().costChange(), stride.count);
  const auto model = body.query().find(isLong && atLeast(stride.counter, many)).model;
  // The square is where a sieve starts.
  std::vector<Term> terms{stride.counter * stride.count, stride.count, stride.counter,
                          stride.counter * stride.counter};
  for (const Symbol variable : body.variables())
    if (!body.writes(variable)) terms.push_back(Term::of(variable));
  const auto cube = model ? cubeAround(body.turn().guard(), *model, terms) : std::nullopt;
  for (const Term& facet : nonNegativeTerms(cube.value_or(Cube{}))) {
    const auto weightOf = [&](std::size_t index) { return facet.coefficient(Monomial(coordinate(index))); };
    if (weightOf(0) >= 0 || isTypeLimit(facet.constant())) continue;
    const Term divisor = -(stride.counter * weightOf(0)) - weightOf(1);
    const Rational surplus = (weightOf(2) / -weightOf(0)).ceil();
    const Term used = divisor * (stride.count - surplus);
    const Term dividend = (atCoordinates(facet, terms) + used).mapMonomials([&](const Monomial& monomial) {
      return body.changes(Term(monomial)) ? Term() : Term(monomial);
    });
    if (!dividend.isConstant() && body.query().excludes(isLong && less(divisor, 1)))
      return Quotient{dividend,
                      less(divisor, 1) || greater(used, dividend) || atMost(stride.count - surplus, name)};
  }
  return std::nullopt;
}

/// With an unknown of its own for each product, so that the cost is bounded by the quotients alone.
Formula withoutProducts(const Formula& formula, std::size_t hiddenCount) {
  Formula explained = formula;
  formula.forEachAtom([&](const Constraint& atom) {
    for (const Summand& summand : atom.term().summands())
      if (summand.monomial.kind() == Monomial::Kind::Product)
        explained = explained && linearFacts(summand.monomial);
  });
  std::map<Monomial, Symbol> names;
  return explained.mapAtoms([&](const Constraint& atom) {
    return atom.with(atom.term().mapMonomials([&](const Monomial& monomial) {
      if (monomial.kind() != Monomial::Kind::Product) return Term(monomial);
      return Term::of(names.emplace(monomial, symbols::hidden(hiddenCount + names.size())).first->second);
    }));
  });
}

} // namespace

// A divisor has another whole value in each of k turns, so its quotients add up to at most the dividend times
// 1 + 1/2 + ... + 1/k. Between two powers of 2 these fractions add up to at most 1.
std::optional<Term> harmonicSum(LoopBody& body, Growth& growth) {
  Formula facts = body.turn().guard();
  std::map<Symbol, Term> dividends;
  SymbolSet divided;
  for (const Stride& stride : stridesOf(body) | std::views::take(limits::domains::mostStrides)) {
    const Symbol name = quotientName(dividends.size());
    const std::optional<Quotient> quotient = quotientOf(body, stride, Term::of(name));
    if (!quotient) continue;
    facts = facts && quotient->lemma && atLeast(Term::of(name), 0);
    dividends.emplace(name, quotient->dividend);
    quotient->dividend.collectSymbols(divided);
  }
  if (dividends.empty()) return std::nullopt;

  const auto isQuotient = [&](Symbol symbol) { return dividends.contains(symbol); };
  envelope::PieceFinder finder(body.query().solver(), withoutProducts(facts, body.turn().hiddenCount()),
                               body.turn().costChange(), [&](Symbol symbol) {
                                 return isQuotient(symbol) ||
                                        (symbols::isState(symbol) && !body.writes(symbol) &&
                                         !divided.contains(symbol));
                               });
  if (finder.findAll(envelope::PieceFinder::Detail::Coarse, limits::domains::mostCubes, 0) !=
          envelope::PieceFinder::Progress::Complete ||
      finder.pieces().empty())
    return std::nullopt;
  const std::vector<envelope::Piece> pieces = envelope::essentialPieces(finder.pieces());
  std::vector<Term> arguments = envelope::candidateArguments(pieces);
  std::erase_if(arguments, [&](const Term& argument) { return argument.mentions(isQuotient); });
  for (const auto& entry : dividends) arguments.push_back(Term::of(entry.first));
  std::optional<Term> rest = envelope::fitAbove(pieces, arguments);
  if (!rest) return std::nullopt;

  Term total;
  for (const auto& [name, dividend] : dividends) {
    const Term quotient = Term::positivePart(Term::of(name));
    const Rational weight = rest->coefficient(quotient.summands().front().monomial);
    *rest -= quotient * weight;
    total += Term::positivePart(dividend) * std::max(weight, Rational());
  }
  const auto others = rest->mentions(isQuotient) ? std::nullopt : growth.sumOf(*rest);
  if (!others || total.isZero()) return std::nullopt;
  return *others + (total * Term::curved(Curve::logarithm(2), Term::of(symbols::turns) + 1));
}

} // namespace tickbound::summary
