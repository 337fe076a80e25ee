#pragma once

#include "analyzer/smt/solver.h"
#include "analyzer/summary/transitions/transition.h"

#include <random>

#include <gtest/gtest.h>

namespace tickbound {

inline std::ostream& operator<<(std::ostream& out, const Rational& value) { return out << value.toString(); }
inline std::ostream& operator<<(std::ostream& out, const Term& term) { return out << term.toString(); }

/// A solver, a few variables, and assertions about what formulas and transitions entail.
class EngineTest : public testing::Test {
protected:
  static constexpr Symbol xId = 0, yId = 1, zId = 2, nId = 3;
  const Term x = Term::of(xId), y = Term::of(yId), z = Term::of(zId), n = Term::of(nId);
  const Term cost = Term::of(summary::symbols::cost);

  static Term plus(const Term& term) { return Term::positivePart(term); }
  static summary::Transition step(const Formula& guard, summary::Transition::Updates updates) {
    return {guard, std::move(updates)};
  }
  [[nodiscard]] summary::Transition tick(const Term& amount) const {
    return summary::Transition::assign(summary::symbols::cost, cost + amount);
  }

  testing::AssertionResult entails(const Formula& premise, const Formula& conclusion) {
    if (Query(solver, premise).excludes({})) return testing::AssertionFailure() << "the premise is false";
    if (Query(solver, premise).entails(conclusion)) return testing::AssertionSuccess();
    return testing::AssertionFailure() << premise.toString() << "\ndoes not entail " << conclusion.toString();
  }

  /// Whether every run of `part` among some dozens is a run of `whole`, on x, y, z and the cost.
  testing::AssertionResult covers(const summary::Transition& whole, const summary::Transition& part) {
    Query runs(solver, part.guard());
    Query::Scope seen(runs);
    std::uniform_int_distribution<int> small(-4, 6);
    for (int count = 0; count < 25; ++count) {
      const auto [run, hasNoRun] =
          runs.find(equal(x, small(random)) && equal(y, small(random)) && equal(z, small(random)));
      if (hasNoRun) continue;
      if (!run) return testing::AssertionFailure() << "the solver gave up on " << part.toString();
      Formula same = equal(whole.costChange(), run->valueOf(part.costChange()));
      std::map<Symbol, Term> start;
      for (const Symbol id : {xId, yId, zId}) {
        start[id] = run->valueOf(Term::of(id));
        same = same && equal(whole.after(Term::of(id)), run->valueOf(part.after(Term::of(id))));
      }
      const Formula question = (whole.guard() && same).substitute([&](Symbol symbol) {
        return start.contains(symbol) ? std::optional(start[symbol]) : std::nullopt;
      });
      ++runsCompared;
      if (const SatResult match = Query(solver, question).find(); !match.model)
        return testing::AssertionFailure()
               << whole.toString() << (match.provedNone ? "\nlacks" : "\nmay lack")
               << " a run from x=" << start[xId] << " y=" << start[yId] << " z=" << start[zId] << " of "
               << part.toString();
    }
    return testing::AssertionSuccess();
  }

  testing::AssertionResult areEquivalent(const summary::Transition& left, const summary::Transition& right) {
    const auto oneWay = covers(left, right);
    return oneWay ? covers(right, left) : oneWay;
  }

  int pick(int low, int high) { return std::uniform_int_distribution(low, high)(random); }

  Term randomTerm() {
    Term term = pick(-2, 2);
    for (const Term& variable : {x, y, z})
      if (pick(0, 2) == 0) term += variable * pick(-1, 2);
    return term;
  }

  /// A guarded command that steps, sets or havocs some variables.
  summary::Transition randomStep() {
    summary::Transition result = summary::Transition::assume(
        atLeast(Term::of(static_cast<Symbol>(pick(0, 2))) * (pick(0, 1) * 2 - 1), pick(-5, 0)));
    for (const Symbol id : {xId, yId, zId}) {
      const int kind = pick(0, 7);
      if (kind < 3) result = result.then(summary::Transition::assign(id, Term::of(id) + pick(-2, 2)));
      if (kind == 3) result = result.then(summary::Transition::assign(id, Term::of(id) + randomTerm()));
      if (kind == 4) result = result.then(summary::Transition::assign(id, randomTerm()));
      if (kind == 5)
        result = result.then(
            summary::Transition::havoc({id}, atLeast(Term::of(id), 0) && atMost(Term::of(id), 2)));
    }
    return result.then(tick(pick(0, 3) == 0 ? randomTerm() : pick(0, 1)));
  }

  Solver solver;
  std::mt19937 random{20}; // NOLINT(cert-msc51-cpp): a failure must repeat
  int runsCompared = 0;
};

} // namespace tickbound
