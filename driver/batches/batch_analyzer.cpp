#include "driver/batches/batch_analyzer.h"
#include "analyzer/envelope/envelope.h"
#include "analyzer/summary/interprocedural/variants.h"
#include "analyzer/summary/procedures/blind_summary.h"
#include "analyzer/support/limits.h"
#include "bounds/contexts.h"
#include "bounds/extractor.h"
#include "bounds/lone_loop.h"
#include "bounds/obstacles.h"
#include "bounds/ordinary_cases.h"

#include <algorithm>
#include <array>

namespace tickbound::driver {

class BatchAnalyzer::State {
public:
  State(Solver& solver, BatchInput input, std::optional<summary::Seconds> timeout)
      : solver_(solver), input_(std::move(input)), timeout_(timeout), summaries_(solver, program_, timeout),
        loneLoops_(solver, program_, summaries_, timeout),
        obstacles_(solver, input_.original, program_, summaries_, loneLoops_) {
    for (const auto& [id, calleeSummary] : input_.calleeSummaries) {
      summaries_.adopt(id, calleeSummary);
      obstacles_.adopt(id, calleeSummary);
      isCertified_[id] = calleeSummary.isCertified;
    }
  }

  Finding takeStep(std::size_t index) {
    const auto [kind, id] = input_.steps.at(index);
    constexpr std::array<const char*, 3> labels{"condensing ", "bounds of ", "contexts of "};
    const std::string label = labels.at(static_cast<std::size_t>(kind)) + program_.procedures[id].name;
    solver_.trace().note(Topic::Strategies, label);
    // Which steps come before this one depends on what the run is asked for.
    solver_.restart();
    const SolverStatistics before = solver_.statistics();
    Finding finding = findingOf(kind, id);
    const SolverStatistics queries = solver_.statistics().since(before);
    solver_.trace().note(Topic::Statistics, label + ": " + queries.toString());
    if (input_.options.solving.certifies)
      std::visit([&](auto& found) { found.isCertified = certify(id, queries.unconfirmed == 0); }, finding);
    return finding;
  }

private:
  Finding findingOf(BatchStep::Kind kind, ProcedureId id) {
    if (kind == BatchStep::Kind::Summary) return summarize(id);
    if (kind == BatchStep::Kind::Bounds) return bound(id);
    return bounds::analyzeInContext(solver_, program_, summaries_, input_.context, timeout_);
  }

  /// Where the cost has no bound at any input, the values of more outputs are not worth a second analysis.
  summary::CalleeSummary summarizeVariant(ProcedureId id, ProcedureId ownSlice) {
    const summary::CalleeSummary& own = input_.calleeSummaries.at(ownSlice);
    if (own.ordinary || !summary::allowsAnyCost(own.summary)) {
      std::optional<Budget::Share> share(std::in_place, solver_.budget(), limits::procedures::variant);
      summary::CalleeSummary found = own;
      summaries_.addTo(found, id);
      const bool isSpent = solver_.budget().isSpent();
      share.reset();
      if (isSpent) found = fromOwnSlice(id, ownSlice);
      summaries_.addOrdinaryTo(found, id);
      return found;
    }
    return fromOwnSlice(id, ownSlice);
  }

  summary::CalleeSummary fromOwnSlice(ProcedureId id, ProcedureId ownSlice) {
    const summary::CalleeSummary& own = input_.calleeSummaries.at(ownSlice);
    solver_.trace().strategy("summary", "that of the own slice");
    isCertified_[id] = own.isCertified;
    return summary::widenedToVariant(program_, own, ownSlice, id);
  }

  summary::CalleeSummary summarize(ProcedureId id) {
    if (input_.ownSlice && input_.calleeSummaries.contains(*input_.ownSlice))
      return summarizeVariant(id, *input_.ownSlice);
    summary::CalleeSummary calleeSummary;
    summaries_.addTo(calleeSummary, id);
    summaries_.addOrdinaryTo(calleeSummary, id);
    obstacles_.addTo(calleeSummary, id);
    return calleeSummary;
  }

  /// A step may have summarised any callee, so a doubt falls on all of those.
  bool certify(ProcedureId id, bool isStepConfirmed) {
    bool isCertified = true;
    for (const auto& members : componentsOf(summaries_.callGraph(), {id}))
      for (const ProcedureId member : members) {
        bool& known = isCertified_.try_emplace(member, true).first->second;
        known = known && isStepConfirmed;
        isCertified = isCertified && known;
      }
    return isCertified;
  }

  bounds::FunctionBounds bound(ProcedureId id) {
    const Procedure& procedure = program_.procedures[id];
    const summary::ProcedureFacts& facts = summaries_.factsOf(id);
    bool isOverdue = false;
    bounds::FunctionBounds bounds;
    {
      const summary::Deadline deadline(solver_.budget(), timeout_);
      const Budget::Share share(solver_.budget(), summaries_.allowanceFor(id));
      bounds = bounds::Extractor(solver_, program_, procedure).costBounds(facts.summary);
      isOverdue = solver_.budget().isOverdue() && !summaries_.ranOutOfTime(id);
    }
    if (!bounds::hasTellingFormula(bounds.peak.upper)) addOrdinaryBounds(id, bounds);
    if (!bounds.peak.upper.formula || !bounds.final.upper.formula) bounds.obstacles = obstacles_.ofCost(id);
    if (!bounds.obstacles.empty() && isOverdue)
      bounds.obstacles.insert(
          bounds.obstacles.begin(),
          {procedure.place, "timeout", "the search for a formula ran out of time", "raise --timeout", {}});
    if (!bounds.final.lower.formula && bounds.obstacles.empty())
      bounds.obstacles.push_back({procedure.place,
                                  "unknown-release",
                                  "no limit was found on how much a run releases, so there is no best case",
                                  "limit what negative ticks depend on with `tickbound_assume(...)`",
                                  {}});
    for (LoopId loop = 0; input_.options.boundsLoops && loop < procedure.loops.size(); ++loop)
      if (procedure.loops[loop].isInSource) addLoop(id, loop, bounds);
    return bounds;
  }

  void addOrdinaryBounds(ProcedureId id, bounds::FunctionBounds& bounds) {
    const summary::OrdinaryFacts* ordinary = summaries_.ordinaryCostOf(id);
    if (ordinary == nullptr || summary::allowsAnyCost(ordinary->facts.summary)) return;
    const summary::Deadline deadline(solver_.budget(), timeout_);
    bounds::Extractor extractor(solver_, program_, program_.procedures[id]);
    const bounds::FunctionBounds found = extractor.costBounds(ordinary->facts.summary);
    const Formula when = extractor.conditionFor(ordinary->facts.summary);
    for (const auto pair : {&bounds::FunctionBounds::final, &bounds::FunctionBounds::peak}) {
      bounds::addOrdinary((bounds.*pair).upper, (found.*pair).upper, when);
      if (when.isTrue() && !found.neverReturns) (bounds.*pair).lower = (found.*pair).lower;
    }
  }

  void addOrdinaryBound(ProcedureId id, LoopId loop, bounds::Bound& upper) {
    const summary::OrdinaryFacts* ordinary = summaries_.ordinaryCostOf(id);
    if (ordinary == nullptr || !ordinary->facts.loops[loop].ends) return;
    const summary::Deadline deadline(solver_.budget(), timeout_);
    const Budget::Share share(solver_.budget(), limits::extraction::firstSlices);
    bounds::Extractor extractor(solver_, program_, program_.procedures[id]);
    const bounds::BoundPair found = extractor.loopBounds({.toBody = ordinary->facts.loops[loop].toBody},
                                                         program_.procedures[id].loops[loop].counter);
    bounds::addOrdinary(upper, found.upper, extractor.conditionFor(ordinary->facts.summary));
  }

  bounds::BoundPair executionsOf(ProcedureId id, LoopId loop) {
    const Procedure& procedure = program_.procedures[id];
    bounds::BoundPair executions;
    {
      const summary::Deadline deadline(solver_.budget(), timeout_);
      const Budget::Share share(solver_.budget(), summaries_.allowanceFor(id));
      executions = bounds::Extractor(solver_, program_, procedure)
                       .loopBounds(summaries_.factsOf(id).loops[loop], procedure.loops[loop].counter);
    }
    bounds::Bound& upper = executions.upper;
    if (bounds::hasTellingFormula(upper)) return executions;
    if (const bounds::Bound& alone = loneLoops_.of(id, loop).upper;
        !upper.formula || bounds::hasTellingFormula(alone)) {
      if (upper.cases.empty() || (!bounds::isTelling(upper) && bounds::isTelling(alone)))
        upper.cases = alone.cases;
      upper.formula = alone.formula;
    }
    const std::vector<bounds::Case>& ordinary = loneLoops_.of(id, loop).ordinaryCases;
    upper.cases.insert(upper.cases.begin(), ordinary.begin(), ordinary.end());
    if (!bounds::hasTellingFormula(upper)) addOrdinaryBound(id, loop, upper);
    return executions;
  }

  void addLoop(ProcedureId id, LoopId loop, bounds::FunctionBounds& bounds) {
    const bounds::LoopBounds& added = bounds.loops.emplace_back(
        bounds::LoopBounds{program_.procedures[id].loops[loop].place, executionsOf(id, loop), std::nullopt});
    if (added.executions.upper.formula) return;
    if (const Remark remark = obstacles_.ofLoop(id, loop); std::ranges::count(bounds.obstacles, remark) == 0)
      bounds.obstacles.push_back(remark);
  }

  Solver& solver_;
  BatchInput input_;
  const Program& program_ = input_.sliced;
  std::optional<summary::Seconds> timeout_;
  summary::Summaries summaries_;
  bounds::LoneLoops loneLoops_;
  bounds::Obstacles obstacles_;
  std::map<ProcedureId, bool> isCertified_;
};

BatchAnalyzer::BatchAnalyzer(Solver& solver, BatchInput input, std::optional<summary::Seconds> timeout)
    : state_(std::make_unique<State>(solver, std::move(input), timeout)) {}
BatchAnalyzer::~BatchAnalyzer() = default;

Finding BatchAnalyzer::takeStep(std::size_t index) { return state_->takeStep(index); }

} // namespace tickbound::driver
