#include "analyzer/summary/procedures/component.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/summary/procedures/blind_summary.h"
#include "analyzer/summary/procedures/branching.h"
#include "analyzer/summary/procedures/forward_pass.h"
#include "analyzer/summary/procedures/loop_paths.h"
#include "analyzer/summary/procedures/recursion.h"
#include "analyzer/support/limits.h"
#include "analyzer/transform/large_cycles.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

Transition onlyWriting(const Transition& transition, Symbol kept) {
  return simplified(transition.keepingWrites([kept](Symbol symbol) { return symbol == kept; }));
}

/// Members are eliminated in their order. Before the hubs, that is plain substitution and needs no star.
std::vector<ProcedureId> withHubsLast(const Program& program, std::vector<ProcedureId> members) {
  const std::vector<ProcedureId> hubs =
      hubsOf(callGraphOf(program), members, [](const auto& cycle) { return cycle.size() > 1; });
  std::ranges::stable_partition(members,
                                [&](ProcedureId id) { return !std::ranges::binary_search(hubs, id); });
  return members;
}

/// Copies the variables of a condition into results, where they outlast the locals. Returns the condition
/// over those.
std::pair<Transition, Formula> savingValuesOf(const Formula& condition) {
  Transition::Updates copies;
  Transition::Updates names;
  for (const Symbol variable : condition.symbols()) {
    names.emplace(variable, Term::of(symbols::result(copies.size())));
    copies.emplace(symbols::result(copies.size()), Term::of(variable));
  }
  return {Transition({}, std::move(copies)), Transition({}, std::move(names)).after(condition)};
}

class Component {
public:
  Component(Solver& solver, const Program& program, const ComponentRequest& request)
      : solver_(solver), program_(program), request_(request), blind_(blindSummary(program, request, true)),
        summaryOf_([this](ProcedureId id) -> const Summary& {
          return isMember(id) ? blind_ : request_.summaryOf(id);
        }) {
    const bool isSolvable = transform::isSmallEnoughToSolve(program, request.members);
    bool mayRelease = false;
    for (const ProcedureId id : request.members) {
      contexts_.push_back(request.contexts.contains(id) ? request.contexts.at(id) : Formula());
      AnnotatedGraph& flow = flows_.emplace_back(program, program.procedures[id]);
      if (request.unrolled.contains(id)) flow.unrolledHeads = request.unrolled.at(id);
      if (request.expectations != nullptr && isSolvable)
        addExpectations(flow, id, *request.expectations, summaryOf_);
      runForwardPass(solver, flow, summaryOf_, knownOnEntry(flow, contexts_.back()));
      mayRelease = mayRelease || std::ranges::any_of(flow.risks, &EdgeRisks::mayRelease);
      for (const Edge& edge : flow.procedure.edges)
        if (const auto* call = std::get_if<action::Call>(&edge.action))
          isRecursive_ = isRecursive_ || isMember(call->callee);
    }
    blind_ = blindSummary(program, request, mayRelease);
    isSolved_ = isRecursive_ && isSolvable;
    equations_.emplace(flows_, request.members, isSolved_);
  }

  std::vector<ProcedureFacts> analyze() {
    std::vector<ProcedureFacts> facts(flows_.size());
    Evaluation costs(solver_, system(), Meter::Cost);
    std::vector<Transition> returning = costs.solve();
    std::optional<BranchingRecursion> branching;
    if (isSolved_) branching.emplace(solver_, costs, returning, blind_.mayRelease);
    std::vector<Transition> slack;
    if (blind_.mayRelease) slack = solveWithSlack(costs);
    for (std::size_t member = 0; member < facts.size(); ++member) {
      Summary& summary = facts[member].summary;
      summary.mayRelease = blind_.mayRelease;
      summary.returning = returning[member];
      summary.unmetered =
          simplified(returning[member].keepingWrites([](Symbol symbol) { return symbol != symbols::cost; }));
      summary.withSlack = blind_.mayRelease ? slack[member] : withSlack(returning[member]);
      summary.unfinished =
          onlyWriting(withoutLocals(program_, costs(equations_->unfinished(member))), symbols::cost);
      facts[member].recursionEnds = !isRecursive_;
      for (std::size_t edge = 0; edge < flows_[member].risks.size(); ++edge)
        if (const EdgeRisks& risks = flows_[member].risks[edge]; risks.periodsAbove + risks.periodsBelow > 0)
          facts[member].wrappingEdges.insert(edge);
      facts[member].loops = loopPathsOf(costs, member);
      if (request_.followsCalls) addCalls(costs, member, facts[member]);
    }
    if (branching) addDescents(costs, *branching, facts);
    if (request_.expectations != nullptr) addObligations(costs, facts);
    return facts;
  }

private:
  System system() { return {flows_, *equations_, summaryOf_, contexts_, isSolved_ ? &blind_ : nullptr}; }

  /// In a loop that releases nothing, the slack follows from the cost.
  std::vector<Transition> solveWithSlack(Evaluation& costs) {
    Evaluation evaluation(solver_, system(), Meter::CostAndSlack);
    evaluation.setKnownStars([&](const Site& site, paths::PathExpression star) -> std::optional<Transition> {
      for (const NodeId node : site.flow->nest.members().at(site.node))
        for (const std::size_t edge : site.flow->leaving[node]) {
          const auto* call = std::get_if<action::Call>(&site.flow->procedure.edges[edge].action);
          if (site.flow->risks[edge].mayRelease || (call != nullptr && summaryOf_(call->callee).mayRelease))
            return std::nullopt;
        }
      return withSlack(costs(star));
    });
    return evaluation.solve();
  }

  [[nodiscard]] bool isMember(ProcedureId id) const { return std::ranges::count(request_.members, id) > 0; }

  /// Over the parameters and the globals.
  [[nodiscard]] Formula knownOnEntry(const AnnotatedGraph& flow, const Formula& context) const {
    const auto& parameters = flow.procedure.parameters;
    std::vector<Formula> facts{context.substitute([&](Symbol symbol) {
      return symbols::isArgument(symbol) ? std::optional(Term::of(parameters[symbols::indexOf(symbol)]))
                                         : std::nullopt;
    })};
    SymbolSet inputs = flow.live[Procedure::entry];
    for (const Edge& edge : flow.procedure.edges) {
      SymbolSet read = readBy(edge.action);
      if (const auto* call = std::get_if<action::Call>(&edge.action))
        read.merge(summaryOf_(call->callee).returning.stateSymbols());
      for (const Symbol symbol : read)
        if (symbols::isVariable(symbol) && program_.variables[symbol].isGlobal) inputs.insert(symbol);
    }
    for (const Symbol input : inputs)
      facts.push_back(withinTellingRange(program_.variables[input], Term::of(input)));
    return Formula::all(facts);
  }

  [[nodiscard]] Transition seenByCallee(const Transition& transition) const {
    return simplified(withoutLocals(program_, transition.keepingWrites([this](Symbol symbol) {
      return !isLocal(program_, symbol) && !symbols::isResult(symbol);
    })));
  }

  void addCalls(Evaluation& costs, std::size_t member, ProcedureFacts& facts) {
    const AnnotatedGraph& flow = flows_[member];
    for (const NodeId node : flow.nest.headsFirst())
      for (const std::size_t index : flow.leaving[node])
        if (const auto* call = std::get_if<action::Call>(&flow.procedure.edges[index].action);
            call != nullptr && !isMember(call->callee))
          facts.calls.push_back({call->callee, seenByCallee(costs(equations_->pathsThrough(member, index)))});
  }

  /// The calls of members must have been solved.
  void addObligations(Evaluation& costs, std::vector<ProcedureFacts>& facts) {
    for (std::size_t member = 0; member < facts.size(); ++member)
      for (const auto& [edge, conditions] : flows_[member].expected)
        for (const auto& [kind, condition] : conditions) {
          const auto [saving, isKept] = savingValuesOf(condition);
          const Transition own = withoutLocals(
              program_, costs(equations_->pathsTo(member, flows_[member].procedure.edges[edge].from))
                            .then(saving)
                            .keepingWrites(symbols::isResult));
          for (ProcedureFacts& root : facts) {
            const Transition paths =
                simplified((isRecursive_ ? root.descents.at(member).toCallee.then(own) : own)
                               .keepingWrites(symbols::isResult));
            root.obligations.push_back(
                {{request_.members[member], edge, kind}, paths.guard(), paths.after(isKept)});
          }
        }
  }

  /// Extends each member's own prefixes by the chains of calls that lead to it.
  void addDescents(Evaluation& costs, const BranchingRecursion& branching,
                   std::vector<ProcedureFacts>& facts) {
    std::vector<std::vector<Transition>> steps(facts.size());
    for (std::size_t from = 0; from < facts.size(); ++from)
      for (std::size_t to = 0; to < facts.size(); ++to)
        steps[from].push_back(seenByCallee(costs(equations_->descent(from, to))));
    const Descents descents = closeDescents(solver_, program_, steps);
    std::vector<Transition> own;
    own.reserve(facts.size());
    for (const ProcedureFacts& one : facts)
      own.push_back(descents.end ? one.summary.unfinished : either(one.summary.unfinished, {}));
    std::vector<Transition> prefixes;
    for (std::size_t from = 0; from < facts.size(); ++from) {
      Transition& unfinished = prefixes.emplace_back(Transition::none());
      for (std::size_t to = 0; to < facts.size(); ++to) {
        facts[from].descents.push_back({request_.members[to], descents.between[from][to]});
        unfinished = either(unfinished, onlyWriting(descents.between[from][to].then(own[to]), symbols::cost));
      }
      facts[from].recursionEnds = descents.end;
    }
    branching.limitPrefixes(prefixes, own, steps);
    for (std::size_t member = 0; member < facts.size(); ++member)
      facts[member].summary.unfinished = prefixes[member];
  }

  Solver& solver_;
  const Program& program_;
  const ComponentRequest& request_;
  Summary blind_;
  SummaryLookup summaryOf_;
  std::deque<AnnotatedGraph> flows_;
  std::vector<Formula> contexts_;
  bool isRecursive_ = false;
  bool isSolved_ = false;
  std::optional<Equations> equations_;
};

} // namespace

std::vector<ProcedureFacts> analyzeComponent(Solver& solver, const Program& program,
                                             const ComponentRequest& request) {
  if (request.members.size() == 1) return Component(solver, program, request).analyze();
  ComponentRequest ordered = request;
  ordered.members = withHubsLast(program, request.members);
  std::vector<ProcedureFacts> found = Component(solver, program, ordered).analyze();
  std::vector<ProcedureFacts> facts;
  for (const ProcedureId member : request.members)
    facts.push_back(std::move(found[std::ranges::find(ordered.members, member) - ordered.members.begin()]));
  return facts;
}

} // namespace tickbound::summary
