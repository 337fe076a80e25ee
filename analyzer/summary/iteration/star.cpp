#include "analyzer/summary/iteration/star.h"
#include "analyzer/summary/iteration/domains.h"
#include "analyzer/summary/iteration/phases.h"
#include "analyzer/summary/iteration/state_machines.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <array>

namespace tickbound::summary {
namespace {

/// The rewritings that a loop may still undergo.
struct Freedom {
  int splits = 5;
  int nestings = 3;
  int unrollings = 2;
  bool peels = true;
  bool refines = true;
};

bool isGood(const Closure& closure) { return closure.ends && !closure.hasCostGap; }

Transition atMostOnce(const Transition& turn) { return either({}, turn); }

unsigned degreeOf(const Transition& transition) {
  unsigned degree = 1;
  transition.guard().forEachAtom(
      [&](const Constraint& atom) { degree = std::max(degree, atom.term().degree()); });
  return degree;
}

/// Closed forms say all, unless the guards had to blur a disjunction. One within a polynomial cost is only
/// that of an inner loop which may not run.
bool isExact(const LoopBody& body, const Abstraction& abstraction, const Closure& closure) {
  const auto isDisjunction = [](const Formula& part) { return part.kind() == Formula::Kind::Or; };
  return abstraction.solves(body) && (degreeOf(closure.turns) > 1 ||
                                      std::ranges::none_of(body.turn().guard().conjuncts(), isDisjunction));
}

/// Whether a turn hands a byte on to the next, as a scanner does with the one at its cursor.
bool keepsByte(const LoopBody& body) {
  return std::ranges::any_of(body.turn().updates(),
                             [&](const auto& update) { return body.readsData(Term::of(update.first)); });
}

/// Whether each turn ends on an equation that need not hold before the first.
bool resetsVariable(LoopBody& body, const Abstraction& abstraction) {
  return std::ranges::any_of(abstraction.after, [&](const Constraint& fact) {
    return fact.isEquation() && !body.query().entails(fact);
  });
}

class Escalation {
public:
  Escalation(Solver& solver, LoopHints hints) : solver_(solver), hints_(std::move(hints)) {}

  Closure close(const Transition& turn, Freedom freedom) {
    LoopBody body(solver_, simplified(turn), hints_);
    if (body.query().excludes({})) return {};
    if (std::exchange(hints_.wantsUnrolling, false)) {
      hints_.outlives = nullptr;
      return by("unrolling", inPairs(body.turn(), freedom));
    }
    --abstractionsLeft_;
    const Abstraction abstraction = abstractFully(body);
    // One part of a loop hands its values on to the next.
    hints_.outlives = nullptr;
    Closure whole{abstraction.close(), abstraction.ends, abstraction.hasCostGap};
    const std::size_t size = body.turn().guard().atomCount();
    if (isGood(whole) && size <= limits::star::largestToSharpen && hasWorkLeft() &&
        abstraction.hidesLastTurn())
      if (auto closure = peeled(body, abstraction, freedom); closure && isGood(*closure))
        return by("peeling", *closure);
    // A turn that reads far ahead and comes back may be dear only if it is the last.
    if (isGood(whole) && keepsByte(body) && degreeOf(whole.turns) > 1 && hasWorkLeft())
      if (auto closure = withLastTurnApart(body, abstraction, freedom);
          closure && isGood(*closure) && degreeOf(closure->turns) < degreeOf(whole.turns))
        return by("the last turn apart", *closure);
    // Its parts are smaller than the body, so that may be larger than for other rewritings.
    if (!isGood(whole) && size <= 2 * limits::star::largestToRewrite && hasWorkLeft())
      if (auto closure = refined(body, abstraction, freedom); closure && isGood(*closure))
        return by("the states apart", *closure);
    if ((isGood(whole) && isExact(body, abstraction, whole)) || size > limits::star::largestToRewrite ||
        !hasWorkLeft())
      return by("the domains alone", whole);
    if (Query(solver_, body.turn().twice().guard()).excludes({}))
      return by("at most one turn", {atMostOnce(body.turn())});
    if (isGood(whole))
      return size <= limits::star::largestToSharpen && abstraction.boundsCost && hints_.wantsExactness
                 ? sharpened(body, abstraction, std::move(whole), freedom)
                 : by("the domains alone", whole);

    // Phases would take the first turn off in many slices.
    if (whole.ends && resetsVariable(body, abstraction))
      if (auto closure = peeled(body, abstraction, freedom); closure && isGood(*closure))
        return by("peeling", *closure);

    std::optional<Closure> phased = splitIntoPhases(body, abstraction, freedom, true);
    if (phased && isGood(*phased)) return by("phases", *phased);
    constexpr std::array rewritings{std::pair{"lexicographic nesting", &Escalation::nested},
                                    std::pair{"peeling", &Escalation::peeled},
                                    std::pair{"unrolling", &Escalation::unrolled}};
    if (whole.ends || !mayStandStill(body))
      for (const auto& [name, rewriting] : rewritings) {
        if (!hasWorkLeft()) break;
        if (auto closure = (this->*rewriting)(body, abstraction, freedom); closure && isGood(*closure))
          return by(name, *closure);
      }
    // Phases may still give bounds for some inputs.
    return phased && (phased->ends || !whole.ends) ? by("phases", *phased) : by("the domains alone", whole);
  }

private:
  [[nodiscard]] Closure by(std::string_view strategy, Closure closure) const {
    solver_.trace().strategy(isGood(closure) ? "star"
                             : closure.ends  ? "star, with no bound on the cost"
                                             : "star, with no end",
                             strategy);
    return closure;
  }

  [[nodiscard]] bool hasWorkLeft() const { return abstractionsLeft_ > 0 && !solver_.budget().isSpent(); }

  Closure sharpened(LoopBody& body, const Abstraction& abstraction, Closure whole, Freedom freedom) {
    if (sharpeningsLeft_ == 0) return whole;
    --sharpeningsLeft_;
    // In `if (x > 0) x--; else y--, x = n;` few turns are of the second kind, and nesting counts those apart.
    if (const unsigned degree = degreeOf(whole.turns); degree > 1)
      if (auto apart = nested(body, abstraction, freedom);
          apart && isGood(*apart) && !solver_.budget().isSpent() && degreeOf(apart->turns) < degree)
        return by("lexicographic nesting", *apart);
    auto phased = splitIntoPhases(body, abstraction, freedom, false);
    if (!phased) ++sharpeningsLeft_;
    return phased && isGood(*phased) && !solver_.budget().isSpent() &&
                   degreeOf(phased->turns) <= degreeOf(whole.turns)
               ? by("phases", std::move(*phased))
               : by("the domains alone", whole);
  }

  /// (A + B)* = A* B* if no A can follow a B.
  std::optional<Closure> splitIntoPhases(LoopBody& body, const Abstraction& abstraction, Freedom freedom,
                                         bool looksFurther) {
    const auto later = freedom.splits-- > 0 ? findPhaseChange(body, abstraction, looksFurther) : std::nullopt;
    if (!later) return std::nullopt;
    // A first phase that never ends must not use up what the second needs.
    std::optional<Budget::Share> share(std::in_place, solver_.budget(), "star::allowance, first phase",
                                       (lastUnit_ - solver_.budget().used()) * 2 / 3);
    Closure first = close(body.turn().restricted(!*later), freedom);
    // Without the solver its closure has no guard, and would spoil the inputs that skip it.
    if (solver_.budget().isSpent()) first.turns = atMostOnce(Transition::assume(!*later).then(first.turns));
    share.reset();
    return inSequence(first, close(body.turn().restricted(*later), freedom));
  }

  /// (A + B)* = A* (B A*)*, which turns a lexicographic ranking into nested loops.
  std::optional<Closure> nested(LoopBody& body, const Abstraction& abstraction, Freedom freedom) {
    const auto major = freedom.nestings-- > 0 ? findMajorTurns(body, abstraction) : std::nullopt;
    if (!major) return std::nullopt;
    const Closure minor = close(body.turn().restricted(!*major), freedom);
    if (!isGood(minor)) return std::nullopt;
    freedom.nestings = freedom.unrollings = 0;
    return inSequence(minor, close(body.turn().restricted(*major).then(minor.turns), freedom));
  }

  std::optional<Closure> refined(LoopBody& body, const Abstraction& abstraction, Freedom freedom) {
    if (!std::exchange(freedom.refines, false)) return std::nullopt;
    // One way round the states is large enough, and the other rewritings need their turn.
    const Budget::Share share(solver_.budget(), "star::allowance, states apart",
                              (lastUnit_ - solver_.budget().used()) * 2 / 3);
    return closeByStates(body, abstraction,
                         [&](const Transition& round) { return close(round, {0, 0, 0, false, false}); });
  }

  /// All turns but the first start where a turn ends, and all but the last end where one starts.
  std::optional<Closure> peeled(LoopBody& body, const Abstraction& abstraction, Freedom freedom) {
    if (!std::exchange(freedom.peels, false)) return std::nullopt;
    const Transition& turn = body.turn();
    const Formula followsOne = Formula::all(abstraction.after);
    const Formula precedesOne = turn.after(Formula::all(abstraction.before));
    const bool peelsFirst = !body.query().entails(followsOne);
    const bool peelsLast = !body.query().entails(precedesOne);
    if (!peelsFirst && !peelsLast) return std::nullopt;
    freedom.unrollings = 0;
    Closure closure = close(turn.restricted(followsOne && precedesOne), freedom);
    if (peelsLast) closure.turns = closure.turns.then(atMostOnce(turn));
    if (peelsFirst) closure.turns = atMostOnce(turn.then(closure.turns));
    return closure;
  }

  std::optional<Closure> withLastTurnApart(LoopBody& body, const Abstraction& abstraction, Freedom freedom) {
    Cube onBytes = abstraction.before;
    std::erase_if(onBytes, [&](const Constraint& guard) { return !body.readsData(guard.term()); });
    const Formula precedesOne = body.turn().after(Formula::all(onBytes));
    if (!std::exchange(freedom.peels, false) || body.query().entails(precedesOne)) return std::nullopt;
    return inSequence(close(body.turn().restricted(precedesOne), freedom), {atMostOnce(body.turn())});
  }

  /// T* = (T T)* (1 + T), which steadies values that change sign or place with each turn.
  Closure inPairs(const Transition& turn, Freedom freedom) {
    return inSequence(close(turn.twice(), freedom), {atMostOnce(turn)});
  }

  std::optional<Closure> unrolled(LoopBody& body, const Abstraction& /*abstraction*/, Freedom freedom) {
    if (freedom.unrollings-- == 0 || body.turn().guard().atomCount() > limits::star::largestToUnroll)
      return std::nullopt;
    return inPairs(body.turn(), freedom);
  }

  Solver& solver_;
  LoopHints hints_;
  long lastUnit_ = solver_.budget().used() + solver_.budget().scaled(limits::star::allowance.units);
  int abstractionsLeft_ = limits::star::mostAbstractions;
  int sharpeningsLeft_ = limits::star::mostSharpenings;
};

/// The domains relate symbols, so a limit such as `rows * columns` or `1 << n` needs a symbol of its own.
Transition withFixedProductsNamed(const Transition& body, Transition::Updates& products) {
  const auto varies = [&](Symbol symbol) {
    return !symbols::isState(symbol) || body.updates().contains(symbol);
  };
  std::map<Monomial, Symbol> names;
  const auto named = [&](const Monomial& monomial) {
    if ((monomial.kind() != Monomial::Kind::Product && !monomial.hasCurve()) || monomial.mentions(varies) ||
        (names.size() == symbols::mostFixedProducts && !names.contains(monomial)))
      return Term(monomial);
    return Term::of(names.emplace(monomial, symbols::fixedProduct(names.size())).first->second);
  };
  // Those that make up a cost stay, since sums of polynomials are exact.
  const SymbolSet charged = body.costChange().symbols();
  Formula guard = body.guard().mapAtoms([&](const Constraint& atom) -> std::optional<Formula> {
    if ((atom.term().degree() < 2 && !atom.term().hasCurve()) || atom.term().mentions([&](Symbol symbol) {
          return symbols::isHidden(symbol) && charged.contains(symbol);
        }))
      return std::nullopt;
    return atom.with(atom.term().mapMonomials(named));
  });
  for (const auto& [product, name] : names) {
    products.emplace(name, Term(product));
    guard = guard && equal(Term::of(name), Term(product));
  }
  return {guard, body.updates(), body.hiddenCount()};
}

} // namespace

Closure star(Solver& solver, const Transition& body, const LoopHints& hints) {
  const Budget::Share share(solver.budget(), limits::star::allowance);
  Transition::Updates products;
  Closure closure = Escalation(solver, hints).close(withFixedProductsNamed(body, products), {});
  if (!products.empty())
    closure.turns = closure.turns.substitute([&](Symbol symbol) {
      return products.contains(symbol) ? std::optional(products.at(symbol)) : std::nullopt;
    });
  return closure;
}

} // namespace tickbound::summary
