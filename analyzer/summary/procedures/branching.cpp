#include "analyzer/summary/procedures/branching.h"
#include "analyzer/envelope/envelope.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

bool lacksBound(Solver& solver, const Transition& summary) {
  return summary.costChange().mentions(symbols::isHidden) &&
         !envelope::inputsThatLimit(solver, summary.guard(), summary.costChange(), symbols::isState);
}

} // namespace

BranchingRecursion::BranchingRecursion(Solver& solver, Evaluation& evaluate,
                                       std::vector<Transition>& returning, bool mayRelease)
    : tree_(evaluate, returning) {
  if (std::ranges::none_of(returning, [&](const Transition& one) { return lacksBound(solver, one); })) return;
  costs_ = costsOfTree(solver, tree_, mayRelease);
  if (costs_.upper.empty()) {
    evaluate.setSummaries(returning);
    return;
  }
  const auto lawsOn = [this](const Term& charge) {
    Formula laws;
    for (const auto& [region, most] : costs_.upper) laws = laws && (!region || atMost(charge, most));
    for (const auto& [region, least] : costs_.lower) laws = laws && (!region || atLeast(charge, least));
    return laws;
  };
  // Within the recursion the laws alone serve: what widening left of the cost is large, and says little.
  const Term cost = Term::of(symbols::cost);
  const Transition charge =
      Transition::havoc({symbols::cost}, lawsOn(cost) && (mayRelease ? Formula() : atLeast(cost, 0)));
  std::vector<Transition> calls = returning;
  for (const std::size_t hub : tree_.hubs()) {
    calls[hub] = charge.then(effectWithoutCost(returning[hub]));
    returning[hub] = returning[hub].guard().atomCount() > limits::recursion::largestKept
                         ? calls[hub]
                         : returning[hub].restricted(lawsOn(returning[hub].costChange()));
  }
  evaluate.setSummaries(calls);
  for (const std::size_t member : tree_.others()) {
    returning[member] = calls[member] = evaluate(evaluate.system().equations.returning(member));
    evaluate.setSummaries(calls);
  }
}

void BranchingRecursion::limitPrefixes(std::vector<Transition>& prefixes, const std::vector<Transition>& own,
                                       const std::vector<std::vector<Transition>>& steps) const {
  if (costs_.upper.empty() || std::ranges::all_of(prefixes, &Transition::isNone)) return;
  for (const std::size_t hub : tree_.hubs())
    for (const auto& [region, most] : costs_.upper)
      prefixes[hub] =
          either(prefixes[hub].restricted(!region),
                 Transition::havoc({symbols::cost}, region && atMost(Term::of(symbols::cost), most)));
  for (const std::size_t member : tree_.others()) {
    prefixes[member] = own[member];
    for (std::size_t callee = 0; callee < prefixes.size(); ++callee)
      prefixes[member] =
          either(prefixes[member],
                 simplified(steps[member][callee].then(prefixes[callee]).keepingWrites([](Symbol symbol) {
                   return symbol == symbols::cost;
                 })));
  }
}

} // namespace tickbound::summary
