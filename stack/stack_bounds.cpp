#include "stack/stack_bounds.h"

#include "bounds/ordinary_cases.h"
#include "stack/frame_ticks.h"
#include "stack/source_graph.h"

#include <algorithm>

namespace tickbound::stack {
namespace {

using bounds::OpenBound;

LinkedGraph graphOf(const Program& program, const SourceFacts& source, const RoutineIndex* routines,
                    const Statements& statements) {
  if (routines != nullptr) return linkedGraphOf(program, source, *routines, statements);
  LinkedGraph graph;
  graph.frames = sourceGraphOf(program, source, statements);
  return graph;
}

OpenBound sumOf(OpenBound sum, const OpenBound& other, Symbol first) {
  sum.formula += other.formula.substitute([&](Symbol symbol) {
    const bounds::Unknown& unknown = other.unknowns.at(symbol - first);
    const auto index = std::ranges::find(sum.unknowns, unknown) - sum.unknowns.begin();
    if (index == std::ssize(sum.unknowns)) sum.unknowns.push_back(unknown);
    return Term::of(first + static_cast<Symbol>(index));
  });
  return sum;
}

void lift(bounds::Bound& bound, const Rational& bytes) {
  if (bound.formula) *bound.formula += bytes;
  for (bounds::Case& one : bound.cases)
    for (Term& value : one.alternatives) value += bytes;
}

} // namespace

StackBounds::StackBounds(Program& program, const SourceFacts& source, const RoutineIndex* routines,
                         const Statements& statements, bounds::StatedValues& values)
    : statements_(statements), isLinked_(routines != nullptr), procedureCount_(program.procedures.size()),
      graph_(graphOf(program, source, routines, statements)), successors_(graph_.frames.successors()),
      depths_(depthsWith(Depths::Frames::Counted, values, false)),
      uncounted_(depthsWith(Depths::Frames::LeftOut, values, false)), chains_(graph_.frames, depths_) {
  if (isLinked_) addFrameTicks(program, graph_, depths_);
  for (NodeId id = 0; id < successors_.size() && !briefDepths_; ++id)
    if (depths_.hasTooManyUnknowns(id)) {
      briefDepths_.emplace(depthsWith(Depths::Frames::Counted, values, true));
      briefUncounted_.emplace(depthsWith(Depths::Frames::LeftOut, values, true));
    }
}

Term StackBounds::termFor(const bounds::Unknown& unknown, bounds::StatedValues& values) {
  // A value that is put in before the maxima are taken gives a tighter bound.
  if (const UnknownValue* value = values.find(unknown, {})) {
    statedGaps_.emplace(unknown, bounds::assumptionOf(unknown, *value));
    return value->most;
  }
  return termFor(unknown);
}

Term StackBounds::termFor(const bounds::Unknown& unknown) {
  const auto [known, isNew] = symbols_.emplace(unknown, unknowns_.size());
  if (isNew) unknowns_.push_back(unknown);
  return Term::positivePart(Term::of(known->second));
}

Depths StackBounds::depthsWith(Depths::Frames frames, bounds::StatedValues& values, bool namesCallees) {
  const auto gapBytes = [this, frames, &values](const Gap& gap) {
    const bool isMissing = gap.kind == Gap::Kind::MissingFrame;
    const bool isUncounted = isMissing || (isLinked_ && gap.kind == Gap::Kind::UnknownCode);
    if (frames == Depths::Frames::LeftOut && !isUncounted) return Term();
    const Term bytes = termFor(gap.unknown, values);
    if (isMissing) bytes.collectSymbols(missingFrames_);
    return bytes;
  };
  // A value for a callee is put in later, where its use is listed.
  const Depths::CalleeBytes calleeBytes = [this](const bounds::Unknown& unknown) { return termFor(unknown); };
  return {graph_.frames,
          statements_.recursion,
          frames,
          gapBytes,
          [this, &values](const bounds::Unknown& unknown) { return termFor(unknown, values); },
          namesCallees ? calleeBytes : nullptr};
}

OpenBound StackBounds::openBoundOf(const Term& depth, Symbol first) const {
  // Their order must not depend on which other functions were asked for.
  std::set<bounds::Unknown> used;
  for (const Symbol symbol : depth.symbols()) used.insert(unknowns_[symbol]);
  const std::vector<bounds::Unknown> sorted(used.begin(), used.end());
  return {depth.substitute([&](Symbol symbol) {
            return Term::of(first + static_cast<Symbol>(std::ranges::lower_bound(sorted, unknowns_[symbol]) -
                                                        sorted.begin()));
          }),
          sorted};
}

bool StackBounds::lacksOnlyFrames(const Term& depth) const {
  return std::ranges::includes(missingFrames_, depth.symbols());
}

Term StackBounds::withProved(const Term& depth, NodeId root, const ProvedDepths& proved) const {
  // Machine code may have other cycles than the source.
  if (!proved || isLinked_ || !depths_.grows(root)) return depth;
  std::map<bounds::Unknown, std::optional<Rational>> limits;
  const std::vector<bool> isReached = reachedFrom(successors_, {root});
  for (NodeId id = 0; id < isReached.size(); ++id)
    if (const auto& cycle = depths_.cycleOf(id); cycle && isReached[id]) {
      const std::optional<Rational> own = id < procedureCount_ ? proved(id) : std::nullopt;
      std::optional<Rational>& most = limits.try_emplace(*cycle, own).first->second;
      most = most && own ? std::max(most, own) : std::nullopt;
    }
  return depth.substitute([&](Symbol symbol) -> std::optional<Term> {
    const auto limit = limits.find(unknowns_[symbol]);
    return limit != limits.end() ? limit->second : std::nullopt;
  });
}

void StackBounds::settleNode(NodeId id, Symbol first, bounds::FunctionBounds& found,
                             std::optional<OpenBound>& open, const ProvedDepths& proved) const {
  const Term depth = withProved(depths_.of(id), id, proved);
  open = depth.isConstant() ? std::nullopt : std::optional(openBoundOf(depth, first));
  if (lacksOnlyFrames(depth)) {
    found.peak.upper.formula = depth.constant();
    found.inContext = std::min(found.inContext.value_or(depth.constant()), depth.constant());
    bounds::dropObstaclesToCost(found);
  }
  // Every run that returns has given its stack back.
  found.final.upper = found.final.lower = {Term(), {}};
  addRemarks(id, found, open);
  if (briefDepths_ && depths_.hasTooManyUnknowns(id))
    open = openBoundOf(withProved(briefDepths_->of(id), id, proved), first);
}

bool StackBounds::needsSource(ProcedureId id) const {
  return !isLinked_ || (depths_.grows(id) && !graph_.ownNodes[id].empty());
}

void StackBounds::settle(ProcedureId id, Symbol first, bounds::FunctionBounds& found,
                         std::optional<OpenBound>& open, const ProvedDepths& proved) const {
  const Term& depth = depths_.of(id);
  const Term& uncounted = uncounted_.of(id);
  bounds::Bound& upper = found.peak.upper;
  if (isLinked_) {
    found.peak.lower = {Term(), {}};
    std::erase_if(found.assumptions, [](const Remark& one) { return one.kind == "external-function"; });
  }
  if (!needsSource(id)) {
    upper = {};
    found.inContext.reset();
    bounds::dropObstaclesToCost(found);
    return settleNode(id, first, found, open);
  }
  lift(upper, uncounted.constant());
  if (found.inContext) *found.inContext += uncounted.constant();
  const Term closed = upper.formula.value_or(0);
  const bool isClosed =
      bounds::hasTellingFormula(upper) &&
      (!lacksOnlyFrames(depth) || (closed.isConstant() && closed.constant() <= depth.constant()));
  if (!lacksOnlyFrames(uncounted)) {
    upper = {};
    found.inContext.reset();
  }
  const auto isDynamic = [this](Symbol symbol) {
    return unknowns_[symbol].source.starts_with(dynamicFramePrefix);
  };
  if (!isClosed && !(open && depth.mentions(isDynamic))) return settleNode(id, first, found, open, proved);
  const OpenBound inSource = isClosed ? OpenBound{closed - uncounted.constant(), {}} : *open;
  const auto with = [&](const Term& rest) { return sumOf(inSource, openBoundOf(rest, first), first); };
  open = isClosed && uncounted.isConstant() ? std::nullopt : std::optional(with(uncounted));
  addRemarks(id, found, open);
  if (briefUncounted_ && uncounted_.hasTooManyUnknowns(id)) open = with(briefUncounted_->of(id));
}

void StackBounds::addRemarks(NodeId root, bounds::FunctionBounds& found,
                             const std::optional<OpenBound>& open) const {
  std::set<Remark> assumptions(found.assumptions.begin(), found.assumptions.end());
  std::map<bounds::Unknown, Remark> missing;
  std::set<Remark> obstacles;
  const auto isOpenIn = [&](const bounds::Unknown& unknown) {
    if (const auto value = statedGaps_.find(unknown); value != statedGaps_.end())
      assumptions.insert(value->second);
    return open && std::ranges::count(open->unknowns, unknown) > 0;
  };
  const std::vector<bool> isReached = reachedFrom(successors_, {root});
  for (NodeId id = 0; id < isReached.size(); ++id) {
    if (!isReached[id]) continue;
    const FrameNode& node = graph_.frames.nodes[id];
    assumptions.insert(node.assumptions.begin(), node.assumptions.end());
    if (const RecursionDepth* limit = depths_.limitOn(id))
      assumptions.insert(stated(node.place, "configured-depth",
                                "`" + node.function() + "` has at most " + limit->most.toString() +
                                    " activations at one time",
                                limit->place));
    if (const auto& cycle = depths_.cycleOf(id); cycle && isOpenIn(*cycle))
      obstacles.insert({cycle->place,
                        "recursion",
                        "no limit was found on `" + cycle->source + "`",
                        "state its depth under `recursion` in a .tickbound file",
                        {}});
    if (!node.gap || !isOpenIn(node.gap->unknown)) continue;
    if (node.gap->kind != Gap::Kind::MissingFrame) {
      obstacles.insert(node.gap->remark);
      continue;
    }
    Remark& example = missing.emplace(node.gap->unknown, node.gap->remark).first->second;
    example = std::min(example, node.gap->remark);
  }
  for (const auto& [unknown, remark] : missing) assumptions.insert(remark);
  found.assumptions.assign(assumptions.begin(), assumptions.end());
  for (const Remark& obstacle : obstacles)
    // The analysis of the source tells more of the same cause.
    if (std::ranges::none_of(found.obstacles, [&](const Remark& other) {
          return other.kind == obstacle.kind &&
                 (obstacle.kind == "recursion" || obstacle.kind == "dynamic-frame" ||
                  other.message == obstacle.message);
        }))
      found.obstacles.push_back(obstacle);
}

std::vector<results::Frame> StackBounds::chainOf(NodeId id, const bounds::Bound& worstCase) const {
  const std::optional<Term>& formula = worstCase.formula;
  return chains_.from(id,
                      formula && formula->isConstant() ? std::optional(formula->constant()) : std::nullopt);
}

std::vector<RecursionDepth> StackBounds::unusedLimits() const {
  std::set<const RecursionDepth*> used;
  for (NodeId id = 0; id < successors_.size(); ++id) used.insert(depths_.limitOn(id));
  std::vector<RecursionDepth> unused;
  std::ranges::copy_if(statements_.recursion, std::back_inserter(unused),
                       [&](const RecursionDepth& limit) { return !used.contains(&limit); });
  return unused;
}

} // namespace tickbound::stack
