#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/summary/iteration/domains.h"
#include "analyzer/summary/iteration/factors.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// Below this, a value that only steps down also shrinks by some factor.
constexpr int smallRange = 32;

/// The distance from the top of such a type may be what grows, as that of a byte that is shifted left.
constexpr int smallType = 1 << 16;

Term turns() { return Term::of(symbols::turns); }
Term logarithm(const Rational& base, const Term& size) { return Term::curved(Curve::logarithm(base), size); }

/// The most that the term is before a turn, given the types of the variables that `isTrusted` accepts.
std::optional<Rational> mostOf(const Term& term, const LoopBody& body, Cube facts,
                               const SymbolFilter& isTrusted) {
  for (const Symbol variable : body.variables()) {
    const auto range = body.hints().rangeOf ? body.hints().rangeOf(variable) : std::nullopt;
    if (!range || !isTrusted(variable)) continue;
    facts.push_back(Constraint::nonNegative(Term::of(variable) - range->low));
    facts.push_back(Constraint::nonNegative(range->high - Term::of(variable)));
  }
  const auto least = polyhedra::Minimizer(tidied(facts)).least(-term);
  return least ? std::optional(-*least) : std::nullopt;
}

class Scaling {
public:
  Scaling(LoopBody& body, Abstraction& abstraction)
      : body_(body), abstraction_(abstraction), before_(abstraction.before) {}

  /// For a guard that `step`, which is `stride` turns, divides by a factor. The query holds the step.
  bool addShrinking(Query& query, const Transition& step, int stride, const Term& guard) {
    const Term next = step.after(guard);
    if (!query.excludes(atLeast(next, 0) && atLeast(next * weakestFactor(), guard))) return false;
    Query goingOn(query.solver(), step.guard() && atLeast(next, 0));
    const auto shrinking = shrinkingOf(goingOn, guard, next);
    const bool isSmall = before_.least(-guard).value_or(-smallRange) > -smallRange;
    if (!shrinking || (isSmall && shrinking->factor < 2)) return false;
    const auto& [factor, offset] = *shrinking;
    if (!isSmall) limitTurns(mostScalings(factor, offset, guard + offset) * stride);
    if (const auto high = mostOfSize(guard))
      limitTurns(mostScalings(factor, offset, *high + offset) * stride);
    if (stride == 1 && !isSmall) slowestShrinking_.emplace_back(guard, factor);
    return true;
  }

  /// Where the factor is also the most by which a guard shrinks, the turns are no fewer than a logarithm.
  void addSlowestShrinking() {
    for (const auto& [guard, factor] : slowestShrinking_)
      if (const auto offset = offsetsOf(body_.query(), guard, body_.turn().after(guard), factor).high)
        addLeastTurns(factor, guard + offset->ceil(), body_.primed(guard) + offset->ceil());
  }

  /// For a variable, or its negation, that stays above a limit.
  void addGrowing(const Term& value, const Rational& low) {
    const Term next = body_.turn().after(value);
    const auto factor = largestFactor(
        body_.query(), [&](const Rational& by) { return greater(next - low, (value - low) * by); });
    const bool isSmall = before_.least(-value).value_or(-low - smallRange) > -low - smallRange;
    if (!factor || (isSmall && *factor < 2)) return;
    const Interval offsets = offsetsOf(body_.query(), next, value, *factor);
    if (!offsets.low || low + *offsets.low <= 0) return;
    const Rational offset = low + offsets.low->floor() > 0 ? offsets.low->floor() : *offsets.low;
    // A loop that only signed overflow would end has no bound.
    const auto isTrusted = [&](Symbol variable) {
      const auto range = body_.hints().rangeOf(variable);
      return !body_.writes(variable) || (range && range->low >= 0);
    };
    if (const auto high = mostOf(value, body_, abstraction_.before, isTrusted))
      limitTurns(mostScalings(*factor, low + offset, *high + offset));
    if (isSmall) return;
    bool isLimited = false;
    for (const Term& guard : guards())
      if (const Rational weight =
              -guard.coefficient(value.summands().front().monomial) * value.summands().front().coefficient;
          weight > 0)
        isLimited |= addRace(*factor, (low + offset) * weight, guard + ((value + offset) * weight));
    if (isLimited && offsets.high)
      addLeastTurns(*factor, body_.primed(value) + offsets.high->ceil(), value + offsets.high->ceil());
  }

private:
  /// For a guard that is affine or an absolute value.
  [[nodiscard]] std::optional<Rational> mostOfSize(const Term& guard) const {
    const auto most = [this](const Term& term) {
      return mostOf(term, body_, abstraction_.before, [](Symbol) { return true; });
    };
    if (guard.isAffine()) return most(guard);
    const Term& signedValue = guard.summands().front().monomial.argument();
    const auto up = most(signedValue);
    const auto down = most(-signedValue);
    return up && down ? std::optional(std::max(*up, *down) + guard.constant()) : std::nullopt;
  }

  /// With those that have products.
  [[nodiscard]] std::vector<Term> guards() const {
    std::vector<Term> all = nonNegativeTerms(abstraction_.before);
    for (const Formula& part : body_.turn().guard().conjuncts())
      if (part.kind() == Formula::Kind::Atom && part.atom().term().degree() > 1 &&
          !part.atom().term().mentions(symbols::isHidden))
        all.push_back(part.atom().term());
    return all;
  }

  void limitTurns(const Term& most) {
    abstraction_.add({atMost(turns(), most)});
    abstraction_.ends = true;
  }

  /// `larger` is at most `factor^turns * smaller`.
  void addLeastTurns(const Rational& factor, const Term& larger, const Term& smaller) {
    abstraction_.add({atMost(logarithm(factor, larger), turns() + logarithm(factor, smaller)), false, true});
  }

  /// Something that starts at `least` or more grows by the factor, and must stay below a limit. That ends
  /// the loop if the limit grows more slowly.
  bool addRace(const Rational& factor, const Rational& least, const Term& limit) {
    const Term next = body_.turn().after(limit);
    if (body_.query().entails(atMost(next, limit))) {
      limitTurns(mostScalings(factor, least, limit));
      return true;
    }
    if (abstraction_.ends) return false;
    constexpr int offset = 8;
    const auto rival = smallestFactor(
        body_.query(), [&](const Rational& by) { return atMost(next + offset, (limit + offset) * by); });
    if (rival && *rival < factor) limitTurns(mostScalings(factor / *rival, least, limit + offset));
    return false;
  }

  LoopBody& body_;
  Abstraction& abstraction_;
  polyhedra::Minimizer before_;
  std::vector<std::pair<Term, Rational>> slowestShrinking_;
};

/// As in Euclid's algorithm, where a value is only halved after it has changed places, or where only even
/// values are.
bool mayShrinkInTwoTurns(const LoopBody& body) {
  bool divides = false;
  body.turn().guard().forEachAtom([&](const Constraint& atom) {
    for (const Summand& summand : atom.term().summands())
      divides |= summand.monomial.kind() == Monomial::Kind::Floor;
  });
  return divides || std::ranges::any_of(body.turn().updates(), [&](const auto& update) {
           const auto& [target, value] = update;
           return target != symbols::cost && value.summands().size() == 1 && value.constant().isZero() &&
                  !value.mentions(target) && body.changes(value);
         });
}

} // namespace

void abstractScaling(LoopBody& body, Abstraction& abstraction) {
  const auto mayScale = [&](const Term& term) {
    return !abstraction.closedForms.of(term) && !body.readsData(term);
  };
  Scaling scaling(body, abstraction);
  std::vector<Term> guards = nonNegativeTerms(abstraction.before);
  std::erase_if(guards, std::not_fn(mayScale));
  const polyhedra::Minimizer before(abstraction.before);
  for (const Term& condition : nonNegativeTerms(body.conditions()))
    if (const Term value = condition + 1;
        value.summands().size() == 1 && value.constant().isZero() &&
        value.summands().front().coefficient > 0 && mayScale(value) && before.least(value).value_or(-1) < 0 &&
        before.least(-value).value_or(-1) < 0 && body.query().excludes(equal(value, 0)))
      guards.push_back(Term::positivePart(value) + Term::positivePart(-value) - 1);
  guards.resize(std::min(guards.size(), limits::domains::mostCandidates));
  bool shrinks = false;
  for (const Term& guard : guards) shrinks |= scaling.addShrinking(body.query(), body.turn(), 1, guard);
  scaling.addSlowestShrinking();
  if (!shrinks && !guards.empty() && mayShrinkInTwoTurns(body) &&
      body.turn().guard().atomCount() <= limits::domains::largestToDouble) {
    const Transition twice = body.turn().twice();
    Query query(body.query().solver(), twice.guard());
    for (const Term& guard : guards) scaling.addShrinking(query, twice, 2, guard);
  }

  std::size_t tried = 0;
  for (const Symbol variable : body.variables())
    for (const Term& value : {Term::of(variable), -Term::of(variable)})
      if (const auto low = before.least(value);
          low && *low > -smallType && mayScale(value) && ++tried <= limits::domains::mostCandidates)
        scaling.addGrowing(value, low->ceil());
}

} // namespace tickbound::summary
