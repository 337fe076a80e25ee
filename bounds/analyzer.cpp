#include "bounds/analyzer.h"
#include "analyzer/program/counters.h"
#include "analyzer/program/repeated_calls.h"
#include "analyzer/program/slicing.h"
#include "bounds/contexts.h"
#include "bounds/extractor.h"
#include "bounds/lone_loop.h"
#include "bounds/obstacles.h"

#include <algorithm>

namespace tickbound {
namespace {

Program prepared(Program program) {
  shareResultsOfRepeatedCalls(program);
  addLoopCounters(program);
  return program;
}

Program sliced(Program program) {
  slice(program);
  return program;
}

} // namespace

class Analyzer::State {
public:
  State(Program program, const AnalysisOptions& options)
      : options_(options), original_(prepared(std::move(program))), program_(sliced(original_)),
        originalCalls_(callGraphOf(original_)), summaries_(solver_, program_, options.timeout),
        loneLoops_(solver_, program_, options.timeout),
        obstacles_(solver_, original_, program_, summaries_, loneLoops_) {}

  [[nodiscard]] const Program& original() const { return original_; }
  [[nodiscard]] const Successors& calls() const { return summaries_.callGraph(); }

  /// Figures in context go from callers to callees, and need more of both than their digests.
  [[nodiscard]] Schedule scheduleFor(const std::vector<ProcedureId>& wanted) const {
    return scheduleOf(program_, wanted, !options_.entry);
  }

  Digest digestOf(ProcedureId id) {
    Digest digest;
    summaries_.addTo(digest, id);
    obstacles_.addTo(digest, id);
    return digest;
  }

  void adopt(ProcedureId id, const Digest& digest) {
    summaries_.adopt(id, digest);
    obstacles_.adopt(id, digest);
  }

  FunctionBounds bound(ProcedureId id) {
    if (options_.entry && !contexts_) findContexts(id, *options_.entry);
    const Procedure& procedure = program_.procedures[id];
    const ProcedureFacts& facts = summaries_.factsOf(id);
    bool isOverdue = false;
    FunctionBounds bounds;
    {
      const Deadline deadline(solver_.budget(), options_.timeout);
      const Budget::Share share(solver_.budget(), summaries_.allowanceFor(id));
      bounds = Extractor(solver_, program_, procedure).costBounds(facts.summary);
      isOverdue = solver_.budget().isOverdue() && !summaries_.ranOutOfTime(id);
    }
    if (!bounds.peak.upper.formula || !bounds.final.upper.formula) bounds.obstacles = obstacles_.ofCost(id);
    if (!bounds.obstacles.empty() && isOverdue)
      bounds.obstacles.insert(
          bounds.obstacles.begin(),
          {procedure.place, "timeout", "the search for a formula ran out of time", "raise --timeout", {}});
    if (!bounds.final.lower.formula && bounds.obstacles.empty())
      bounds.obstacles.push_back({procedure.place,
                                  "unknown-release",
                                  "no limit was found on how much a run releases, so there is no best case",
                                  "limit what negative ticks depend on with `assume(...)`",
                                  {}});
    bounds.inContext =
        mostInContext(id, std::nullopt, [](const FiguresInContext& found) { return found.worstCase; });
    for (LoopId loop = 0; options_.boundsLoops && loop < procedure.loops.size(); ++loop)
      if (procedure.loops[loop].isInSource) addLoop(id, loop, bounds);
    bounds.assumptions = assumptionsOf(id);
    return bounds;
  }

private:
  /// A call may run a variant of the reported procedure, or another file's copy of a header's function.
  [[nodiscard]] bool areOfOneFunction(ProcedureId first, ProcedureId second) const {
    const Procedure& a = program_.procedures[first];
    const Procedure& b = program_.procedures[second];
    return a.name == b.name && a.place == b.place;
  }

  /// The largest figure among all procedures of the function.
  [[nodiscard]] std::optional<Rational>
  mostInContext(ProcedureId id, std::optional<Rational> ifUnreached,
                const std::function<std::optional<Rational>(const FiguresInContext&)>& figureOf) const {
    if (!contexts_) return ifUnreached;
    std::optional<Rational> most;
    for (const auto& [other, figures] : *contexts_) {
      if (!areOfOneFunction(id, other)) continue;
      const std::optional<Rational> figure = figureOf(figures);
      if (!figure) return std::nullopt;
      most = std::max(most, figure);
    }
    return most ? most : ifUnreached;
  }

  void findContexts(ProcedureId wanted, ProcedureId entry) {
    const auto isReached = [&](const std::vector<ProcedureId>& members) {
      return std::ranges::any_of(members,
                                 [&](ProcedureId member) { return areOfOneFunction(member, wanted); });
    };
    if (std::ranges::any_of(componentsOf(calls(), {entry}), isReached))
      contexts_ = figuresInContext(solver_, program_, summaries_, entry, options_.timeout);
  }

  BoundPair executionsOf(ProcedureId id, LoopId loop) {
    const Procedure& procedure = program_.procedures[id];
    BoundPair executions;
    {
      const Deadline deadline(solver_.budget(), options_.timeout);
      const Budget::Share share(solver_.budget(), summaries_.allowanceFor(id));
      executions = Extractor(solver_, program_, procedure)
                       .loopBounds(summaries_.factsOf(id).loops[loop], procedure.loops[loop].counter);
    }
    Bound& upper = executions.upper;
    if (upper.formula) return executions;
    const Bound& alone = loneLoops_.of(id, loop).upper;
    if (upper.cases.empty() || (!isTelling(upper) && isTelling(alone))) upper.cases = alone.cases;
    upper.formula = alone.formula;
    return executions;
  }

  void addLoop(ProcedureId id, LoopId loop, FunctionBounds& bounds) {
    LoopBounds& added = bounds.loops.emplace_back(
        LoopBounds{program_.procedures[id].loops[loop].place, executionsOf(id, loop), std::nullopt});
    // A loop that no run reaches is never executed.
    if (options_.entry)
      added.inContext = mostInContext(id, Rational(), [loop](const FiguresInContext& found) {
        return loop < found.loops.size() ? found.loops[loop] : std::nullopt;
      });
    if (added.executions.upper.formula) return;
    if (const Remark remark = obstacles_.ofLoop(id, loop); std::ranges::count(bounds.obstacles, remark) == 0)
      bounds.obstacles.push_back(remark);
  }

  [[nodiscard]] std::vector<Remark> assumptionsOf(ProcedureId id) const {
    std::set<Remark> all;
    for (const auto& members : componentsOf(originalCalls_, {id}))
      for (const ProcedureId member : members)
        all.insert(original_.procedures[member].assumptions.begin(),
                   original_.procedures[member].assumptions.end());
    return {all.begin(), all.end()};
  }

  AnalysisOptions options_;
  Program original_;
  Program program_;
  Successors originalCalls_;
  Solver solver_;
  Summaries summaries_;
  LoneLoops loneLoops_;
  Obstacles obstacles_;
  std::optional<std::map<ProcedureId, FiguresInContext>> contexts_;
};

Analyzer::Analyzer(Program program, const AnalysisOptions& options)
    : state_(std::make_unique<State>(std::move(program), options)) {}
Analyzer::~Analyzer() = default;

const Program& Analyzer::program() const { return state_->original(); }
FunctionBounds Analyzer::bound(ProcedureId procedure) { return state_->bound(procedure); }

Schedule Analyzer::scheduleFor(const std::vector<ProcedureId>& wanted) const {
  return state_->scheduleFor(wanted);
}
std::string Analyzer::digestOf(ProcedureId procedure) { return encoded(state_->digestOf(procedure)); }
void Analyzer::adopt(ProcedureId procedure, const std::string& digest) {
  state_->adopt(procedure, decodedDigest(digest));
}

} // namespace tickbound
