#include "analyzer/summary/procedures/summary_algebra.h"
#include "analyzer/envelope/envelope.h"
#include "analyzer/summary/iteration/domains.h"
#include "analyzer/summary/transitions/tensor.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// Assumes the invariant before and after the body. Constants go into the body, where they may make a
/// product linear.
Transition underInvariant(const Transition& body, const Cube& invariant) {
  const SymbolSet used = body.stateSymbols();
  Cube relevant;
  Transition::Updates constants;
  for (const Constraint& fact : invariant) {
    if (!std::ranges::includes(used, fact.term().symbols())) continue;
    const auto summands = fact.term().summands();
    if (fact.isEquation() && summands.size() == 1 &&
        !body.updates().contains(summands.front().monomial.symbol()))
      constants.emplace(summands.front().monomial.symbol(), -fact.term().constant());
    else
      relevant.push_back(fact);
  }
  const Formula holds = Formula::all(relevant);
  Transition restricted = body.restricted(holds && body.after(holds));
  if (constants.empty()) return restricted;
  return restricted.substitute([&](Symbol symbol) {
    return constants.contains(symbol) ? std::optional(constants.at(symbol)) : std::nullopt;
  });
}

} // namespace

SummaryAlgebra::SummaryAlgebra(Solver& solver, const Program& program,
                               const paths::PathExpressions& expressions, const std::vector<Site>& sites,
                               Leaves leaves)
    : solver_(solver), program_(program), expressions_(expressions), sites_(sites),
      leaves_(std::move(leaves)) {}

Transition SummaryAlgebra::liveAt(const Transition& transition, paths::Label site) const {
  if (site == paths::noLabel) return transition;
  const auto [flow, node] = sites_[site];
  // Beyond the procedure's own nodes lie those at which prefixes end.
  if (node >= flow->procedure.nodeCount)
    return transition.keepingWrites([this](Symbol symbol) { return !isLocal(symbol); });
  return transition.keepingWrites(
      [flow = flow, node = node](Symbol symbol) { return flow->isLive(symbol, node); });
}

Transition SummaryAlgebra::choice(const Value& left, const Value& right, paths::Label site) const {
  return either(liveAt(left, site), liveAt(right, site));
}

LoopHints SummaryAlgebra::hintsAt(paths::Label site) const {
  LoopHints hints;
  hints.wantsExactness = !knownStars_;
  hints.rangeOf = [this](Symbol symbol) {
    return symbols::isVariable(symbol) ? program_.variables[symbol].range : std::nullopt;
  };
  hints.isCursorByte = [this](Symbol symbol) {
    return symbols::isVariable(symbol) && program_.variables[symbol].ghost == Ghost::CursorByte;
  };
  if (site == paths::noLabel) return hints;
  const auto [flow, node] = sites_[site];
  if (!flow->nest.isHead(node)) return hints;
  hints.conditions = flow->conditionsAmong(flow->nest.members().at(node));
  hints.wantsUnrolling = flow->unrolledHeads.contains(node);
  hints.outlives = [flow = flow, node = node](Symbol symbol) { return flow->outlives(symbol, node); };
  return hints;
}

Transition SummaryAlgebra::star(const Value& body, paths::Label site, paths::PathExpression expression) {
  if (auto known =
          knownStars_ && site != paths::noLabel ? knownStars_(sites_[site], expression) : std::nullopt)
    return *known;
  Transition turn = simplified(liveAt(body, site));
  if (site != paths::noLabel) {
    const auto [flow, node] = sites_[site];
    if (const auto found = flow->invariants.find(node); found != flow->invariants.end())
      turn = underInvariant(turn, found->second);
  }
  const LoopHints hints = hintsAt(site);
  if (isWidening_ && expressions_.hasVariable(expression))
    return widenedStar(turn, hints, widened_[expression]);
  Closure closure = summary::star(solver_, turn, hints);
  facts_[expression] = {closure.ends, turn.costChange().isZero(),
                        closure.ends && !envelope::mentionsTypeWidth(turn.guard())};
  return std::move(closure.turns);
}

Transition SummaryAlgebra::widenedStar(const Transition& body, const LoopHints& hints, Widened& state) {
  const Budget::Share share(solver_.budget(), limits::recursion::widening);
  LoopBody loop(solver_, body, hints);
  if (!state.abstraction && loop.query().excludes({})) return {};
  if (!state.abstraction || state.abstraction->widen(loop)) {
    hasChanged_ = true;
    if (!state.abstraction || state.restarts++ < limits::recursion::mostRestarts)
      state.abstraction = abstractInductively(loop);
  }
  return state.abstraction->close();
}

SummaryAlgebra::StarFacts SummaryAlgebra::factsOf(paths::PathExpression star) const {
  const auto found = facts_.find(star);
  return found == facts_.end() ? StarFacts{} : found->second;
}

Transition SummaryAlgebra::project(const Value& body) const {
  return projected(body, [this](Symbol symbol) { return isLocal(symbol); });
}

Transition SummaryAlgebra::surround(const Value& before, const Value& after) const {
  const auto isLocalHere = [this](Symbol symbol) { return isLocal(symbol); };
  const auto isSeenOnExit = [this](Symbol symbol) {
    return !isLocal(symbol) && !symbols::isArgument(symbol);
  };
  return projectedTensor(coupled(before, simplified(after.keepingWrites(isSeenOnExit))), isLocalHere);
}

Transition SummaryAlgebra::detensor(const Value& inner, const Value& surrounding) {
  return detensored(inner, surrounding);
}

} // namespace tickbound::summary
