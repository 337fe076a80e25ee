#include "analyzer/envelope/magnitudes.h"

#include "analyzer/arith/type_limits.h"
#include "analyzer/envelope/cube_pieces.h"
#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <climits>
#include <map>

namespace tickbound::envelope {
namespace {

/// A polynomial with no negative coefficient, in which an input stands for its absolute value.
using Magnitude = std::optional<Term>;

Magnitude sumOf(const Magnitude& a, const Magnitude& b) { return a && b ? Magnitude(*a + *b) : std::nullopt; }

Magnitude productOf(const Magnitude& a, const Magnitude& b) {
  if (a == Term() || b == Term()) return Term();
  if (!a || !b || a->degree() + b->degree() > limits::envelope::mostDegree ||
      a->summands().size() * b->summands().size() > limits::geometry::mostCoefficients)
    return std::nullopt;
  return *a * *b;
}

/// How far a value may lie above 0, and how far below.
struct Reach {
  Magnitude above, below;

  Magnitude& on(int side) { return side > 0 ? above : below; }
};

class Propagation {
public:
  Propagation(const Cube& cube, const SymbolFilter& isInput) : facts_(nonNegativeTerms(cube)) {
    std::erase_if(facts_, [](const Term& fact) { return isTypeLimit(fact.constant()); });
    for (const Term& fact : facts_)
      for (const Symbol symbol : fact.symbols())
        if (isInput(symbol)) reaches_[Monomial(symbol)] = {Term::of(symbol), Term::of(symbol)};
  }

  /// A limit is replaced only by one of a lower degree or by 0, so this ends.
  Magnitude heightAbove() {
    for (bool hasChanged = true; std::exchange(hasChanged, false);)
      for (const Term& fact : facts_)
        for (const auto& [monomial, coefficient] : fact.summands()) {
          const Magnitude found = above((fact - Term(monomial, coefficient)) / coefficient.abs());
          Magnitude& known = reaches_[monomial].on(-coefficient.sign());
          if (rankOf(known) <= rankOf(found)) continue;
          known = found;
          hasChanged = true;
        }
    return reaches_[Monomial(height)].above;
  }

private:
  static unsigned rankOf(const Magnitude& limit) {
    if (!limit) return UINT_MAX;
    return limit->isZero() ? 0 : limit->degree() + 1;
  }

  Magnitude above(const Term& term) {
    Magnitude sum = std::max(term.constant(), Rational());
    for (const auto& [monomial, coefficient] : term.summands()) {
      Reach whole{1, 0};
      for (const Monomial& factor : monomial.factors()) {
        const Reach& next = reaches_[factor];
        whole = {sumOf(productOf(whole.above, next.above), productOf(whole.below, next.below)),
                 sumOf(productOf(whole.above, next.below), productOf(whole.below, next.above))};
      }
      const int side = coefficient.sign();
      const Magnitude& least = std::ranges::min(whole.on(side), reaches_[monomial].on(side), {}, rankOf);
      if (sum = sumOf(sum, productOf(least, coefficient.abs())); !sum) break;
    }
    return sum;
  }

  std::vector<Term> facts_;
  std::map<Monomial, Reach> reaches_;
};

} // namespace

std::vector<Piece> piecesByMagnitudes(const Cube& cube, const Cube& region, const SymbolFilter& isInput) {
  Cube facts = region;
  facts.insert(facts.end(), cube.begin(), cube.end());
  const Magnitude most = Propagation(facts, isInput).heightAbove();
  if (!most) return {};
  std::vector<Piece> pieces{{region, most}};
  const polyhedra::Minimizer extent(region);
  for (const Symbol input : most->symbols())
    for (const Piece& whole : std::exchange(pieces, {}))
      for (const int sign : {1, -1}) {
        const Term size = Term::of(input) * sign;
        const Constraint hasSign = sign > 0 ? Constraint::nonNegative(size) : Constraint::positive(size);
        if (extent.least(-hasSign.term()).value_or(0) > 0) continue;
        if (pieces.size() == limits::envelope::mostOrthants) return {};
        Cube part = whole.region;
        part.push_back(hasSign);
        pieces.push_back({tidied(part), whole.value.value_or(0).substitute(input, size)});
      }
  return pieces;
}

} // namespace tickbound::envelope
