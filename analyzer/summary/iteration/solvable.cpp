#include "analyzer/summary/iteration/domains.h"
#include "analyzer/summary/iteration/spectrum.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <array>

namespace tickbound::summary {
namespace {

/// The orders that a root of unity can have in two dimensions.
constexpr std::array periods{1U, 2U, 3U, 4U, 6U};

Term turns() { return Term::of(symbols::turns); }

/// The largest value of m^power / ratio^m, rounded up, for a ratio above 1.
Rational peakOf(unsigned power, const Rational& ratio) {
  Rational peak = 1;
  for (unsigned steps = 1; Rational(steps).pow(power) / ratio.pow(steps) >= peak || steps < 3 ||
                           Rational(steps + 1, steps).pow(power) > ratio;
       ++steps)
    peak = std::max(peak, Rational(steps).pow(power) / ratio.pow(steps));
  return peak.ceil();
}

/// From this many steps on the orbit is negative, if the leader's coefficient is and no faster mode's is
/// positive. The rivals are the slower modes that may be positive.
Term stepsUntilNegative(const Orbit::Mode& leader, const std::vector<Orbit::Mode>& rivals, unsigned start) {
  if (rivals.empty()) return Rational(std::max(start, std::min(leader.power, 1U)));
  const Rational unit = Rational::gcd(leader.coefficient.content(), leader.coefficient.constant());
  const bool isPolynomialRace = rivals.front().base == leader.base;
  // Part of the lead in the bases goes to outweigh the rivals' powers.
  Rational lead = leader.base / rivals.front().base;
  if (std::ranges::any_of(rivals, [&](const Orbit::Mode& rival) { return rival.power > 0; }))
    lead = (lead + 1) / 2;
  Term size;
  for (const auto& [base, power, coefficient] : rivals) {
    const Rational ratio = leader.base / base / lead;
    size += Term::positivePart(coefficient) *
            ((power == 0 || base == leader.base ? 1 : peakOf(power, ratio)) / unit);
  }
  const Rational least(std::max(start, std::min(leader.power, 1U)));
  return (isPolynomialRace ? size + 1 : Term::curved(Curve::logarithm(lead), size + 1)) + least;
}

/// Finds when conditions fail for good, on the turns whose number leaves one residue by a period.
class Dominance {
public:
  /// If `condition` holds at the start, the turns are at most one of the limits.
  struct End {
    Formula condition = Formula::truth(false);
    std::vector<Term> limits;
  };

  Dominance(LoopBody& body, const PolynomialMap& map, unsigned period, unsigned residue)
      : body_(body), map_(map), period_(period), residue_(residue) {}

  End of(const Formula& formula) {
    if (formula.kind() == Formula::Kind::Atom) return of(formula.atom());
    const bool needsAll = formula.kind() == Formula::Kind::Or;
    End whole{Formula::truth(needsAll), {}};
    for (const Formula& part : formula.parts()) {
      End end = of(part);
      if (needsAll ? end.condition.isFalse() : body_.query().entails(end.condition)) return end;
      whole.condition = needsAll ? whole.condition && end.condition : whole.condition || end.condition;
      std::ranges::move(end.limits, std::back_inserter(whole.limits));
    }
    return whole;
  }

private:
  End of(const Constraint& atom) {
    const auto term = atom.isEquation() ? std::nullopt : map_.resolved(atom.term());
    const auto first = term && body_.changes(*term) && term->degree() * residue_ <= 6
                           ? map_.after(*term, residue_)
                           : std::nullopt;
    const auto orbit = first ? map_.orbitOf(*first, period_) : std::nullopt;
    End end;
    if (!orbit) return end;
    Formula noneFasterRises;
    for (auto leader = orbit->modes.begin(); leader != orbit->modes.end(); ++leader) {
      const Formula leads = noneFasterRises && less(leader->coefficient, 0);
      noneFasterRises = noneFasterRises && equal(leader->coefficient, 0);
      if (body_.query().excludes(leads)) continue;
      std::vector<Orbit::Mode> rivals;
      std::copy_if(leader + 1, orbit->modes.end(), std::back_inserter(rivals), [&](const Orbit::Mode& mode) {
        return !body_.query().entails(atMost(mode.coefficient, 0));
      });
      end.condition = end.condition || leads;
      end.limits.push_back((stepsUntilNegative(*leader, rivals, orbit->start) * Rational(period_)) +
                           Rational(residue_));
    }
    return end;
  }

  LoopBody& body_;
  const PolynomialMap& map_;
  unsigned period_, residue_;
};

void addEnd(LoopBody& body, const PolynomialMap& map, Abstraction& abstraction) {
  for (const unsigned period : periods) {
    Dominance::End all;
    for (unsigned residue = 0; residue < period && !body.query().solver().budget().isSpent(); ++residue) {
      Dominance::End end = Dominance(body, map, period, residue).of(body.turn().guard());
      if (end.condition.isFalse()) continue;
      all.condition = all.condition || end.condition;
      std::ranges::move(end.limits, std::back_inserter(all.limits));
      if (!body.query().entails(all.condition)) continue;
      std::vector<Formula> limits;
      for (const Term& limit : all.limits) limits.push_back(atMost(turns(), limit));
      abstraction.add({Formula::any(limits)});
      abstraction.ends = true;
      return;
    }
  }
}

/// The value of a variable after any positive number of turns.
std::optional<Formula> lawOf(const Term& variable, const LoopBody& body, const PolynomialMap& map) {
  for (const unsigned period : periods) {
    const auto orbit = map.orbitOf(variable, period);
    if (!orbit) continue;
    const auto endsAs = [&](const Term& value, unsigned furtherTurns) {
      const std::optional<Term> last = map.after(value, furtherTurns);
      return last ? equal(body.primed(variable), *last) : Formula();
    };
    std::vector<Formula> cases;
    for (unsigned early = 1; early < orbit->start * period; ++early)
      cases.push_back(equal(turns(), Rational(early)) && endsAs(variable, early));
    const Term steps = Term::floor(turns() / period);
    for (unsigned residue = 0; residue < period; ++residue)
      cases.push_back(equal(turns(), (steps * Rational(period)) + Rational(residue)) &&
                      atLeast(steps, Rational(orbit->start)) && endsAs(orbit->after(steps), residue));
    return Formula::any(cases);
  }
  return std::nullopt;
}

} // namespace

void abstractSolvable(LoopBody& body, Abstraction& abstraction) {
  if (body.turn().guard().atomCount() > limits::domains::largestSolvable) return;
  std::vector<Symbol> open;
  for (const auto& update : body.turn().updates())
    if (const Term variable = Term::of(update.first);
        !abstraction.closedForms.of(variable) && !body.readsData(variable) &&
        !(abstraction.limitsLinearly(variable) && abstraction.limitsLinearly(-variable)))
      open.push_back(update.first);
  const bool hasProducts = [&] {
    bool found = false;
    body.turn().guard().forEachAtom(
        [&](const Constraint& atom) { found = found || atom.term().degree() > 1; });
    return found;
  }();
  // An irrational eigenvalue takes two variables that feed each other.
  const bool mayBeCoupled = std::ranges::count_if(body.turn().updates(), [&](const auto& update) {
                              return !update.second.mentions(symbols::isHidden) &&
                                     body.changes(update.second) &&
                                     !abstraction.closedForms.of(Term::of(update.first));
                            }) > 1;
  if (open.empty() && !mayBeCoupled && (abstraction.ends || !hasProducts)) return;
  const PolynomialMap map(body);
  if (!abstraction.ends) addEnd(body, map, abstraction);
  // Also where the loop is known to end, as a linear ranking would hide the logarithm.
  if (const auto most = turnsBySpectrum(body, map)) {
    abstraction.add({atMost(turns(), *most)});
    abstraction.ends = true;
  }
  for (const Symbol symbol : open) {
    if (!body.needsLastValue(symbol)) continue;
    const Term variable = Term::of(symbol);
    const auto law = map.resolved(variable) ? lawOf(variable, body, map) : std::nullopt;
    if (!law) continue;
    abstraction.add({*law});
    abstraction.solved.insert(symbol);
  }
}

} // namespace tickbound::summary
