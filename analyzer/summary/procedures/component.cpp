#include "analyzer/summary/procedures/component.h"
#include "analyzer/program/liveness.h"
#include "analyzer/summary/procedures/blind_summary.h"
#include "analyzer/summary/procedures/equations.h"
#include "analyzer/summary/procedures/forward_pass.h"
#include "analyzer/summary/procedures/recursion.h"

#include <algorithm>

namespace tickbound {
namespace {

/// Elimination is cubic in the members of a cycle. Larger cycles get blind summaries for their own calls.
constexpr std::size_t mostMembersSolved = 8;
constexpr std::size_t mostEdgesSolved = 1500;

Transition onlyWriting(const Transition& transition, Symbol kept) {
  return simplified(transition.keepingWrites([kept](Symbol symbol) { return symbol == kept; }));
}

class Component {
public:
  Component(Solver& solver, const Program& program, const ComponentRequest& request)
      : solver_(solver), program_(program), request_(request), blind_(blindSummary(program, request, true)),
        summaryOf_([this](ProcedureId id) -> const Summary& {
          return isMember(id) ? blind_ : request_.summaryOf(id);
        }) {
    bool mayRelease = false;
    std::size_t edges = 0;
    for (const ProcedureId id : request.members) {
      Flow& flow = flows_.emplace_back(program, program.procedures[id]);
      runForwardPass(solver, flow, summaryOf_, knownOnEntry(id));
      mayRelease = mayRelease || std::ranges::any_of(flow.risks, &EdgeRisks::mayRelease);
      edges += flow.procedure.edges.size();
      for (const Edge& edge : flow.procedure.edges)
        if (const auto* call = std::get_if<action::Call>(&edge.action))
          isRecursive_ = isRecursive_ || isMember(call->callee);
    }
    blind_ = blindSummary(program, request, mayRelease);
    isSolved_ = isRecursive_ && flows_.size() <= mostMembersSolved && edges <= mostEdgesSolved;
    equations_.emplace(flows_, request.members, isSolved_);
  }

  std::vector<ProcedureFacts> analyze() {
    std::vector<ProcedureFacts> facts(flows_.size());
    Evaluation costs(*this, Meter::Cost);
    const std::vector<Transition> returning = costs.solve();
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
          onlyWriting(withoutLocals(costs.evaluate(equations_->unfinished(member))), symbols::cost);
      facts[member].recursionEnds = !isRecursive_;
      for (std::size_t edge = 0; edge < flows_[member].risks.size(); ++edge)
        if (const EdgeRisks& risks = flows_[member].risks[edge]; risks.periodsAbove + risks.periodsBelow > 0)
          facts[member].wrappingEdges.insert(edge);
      addLoops(costs, member, facts[member]);
      if (request_.followsCalls) addCalls(costs, member, facts[member]);
    }
    if (isSolved_) addDescents(costs, facts);
    return facts;
  }

private:
  /// The equations under one meter.
  struct Evaluation {
    Evaluation(Component& component, Meter meter)
        : component(component), meter(meter),
          algebra(component.solver_, component.program_, component.equations_->expressions(),
                  component.equations_->sites(),
                  [this](Label label) {
                    return this->component.effectOfStep(this->component.equations_->step(label), *this);
                  }),
          evaluate(component.equations_->expressions(), algebra) {}

    std::vector<Transition> solve() {
      Equations& equations = *component.equations_;
      std::vector<Expression> rightSides;
      for (std::size_t member = 0; member < component.flows_.size(); ++member)
        rightSides.push_back(equations.returning(member));
      if (component.isSolved_) {
        if (auto solution = solveRecursion(equations.expressions(), algebra, evaluate, rightSides))
          return *solution;
        algebra.setVariables(std::vector(rightSides.size(), returningOf(component.blind_)));
      }
      std::vector<Transition> values;
      values.reserve(rightSides.size());
      for (const Expression side : rightSides) values.push_back(evaluate(side));
      return values;
    }

    [[nodiscard]] const Transition& returningOf(const Summary& summary) const {
      return meter == Meter::Cost ? summary.returning : summary.withSlack;
    }

    Component& component;
    Meter meter;
    SummaryAlgebra algebra;
    Evaluator<SummaryAlgebra> evaluate;
  };

  /// In a loop that releases nothing, the slack follows from the cost.
  std::vector<Transition> solveWithSlack(Evaluation& costs) {
    Evaluation evaluation(*this, Meter::CostAndSlack);
    evaluation.algebra.setKnownStars([&](const Site& site, Expression star) -> std::optional<Transition> {
      for (const NodeId node : site.flow->nest.members().at(site.node))
        for (const std::size_t edge : site.flow->leaving[node]) {
          const auto* call = std::get_if<action::Call>(&site.flow->procedure.edges[edge].action);
          if (site.flow->risks[edge].mayRelease || (call != nullptr && summaryOf_(call->callee).mayRelease))
            return std::nullopt;
        }
      return withSlack(costs.evaluate(star));
    });
    return evaluation.solve();
  }

  [[nodiscard]] bool isMember(ProcedureId id) const { return std::ranges::count(request_.members, id) > 0; }

  [[nodiscard]] Formula contextOf(ProcedureId id) const {
    const auto found = request_.contexts.find(id);
    return found == request_.contexts.end() ? Formula() : found->second;
  }

  /// Over the parameters and the globals.
  [[nodiscard]] Formula knownOnEntry(ProcedureId id) const {
    const Flow& flow = flows_.back();
    const auto& parameters = flow.procedure.parameters;
    std::vector<Formula> facts{contextOf(id).substitute([&](Symbol symbol) {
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

  Transition effectOfStep(const Step& step, Evaluation& evaluation) {
    const Flow& flow = flows_[step.member];
    const auto call = [&]() -> const action::Call& {
      return std::get<action::Call>(flow.procedure.edges[step.where].action);
    };
    switch (step.kind) {
    case Step::Kind::TakeArguments:
      return Transition::assume(contextOf(request_.members[step.member]))
          .then(takingArguments(flow.procedure));
    case Step::Kind::PassResults: return passingResults(flow.procedure);
    case Step::Kind::Effect:
      return effectOf(program_, flow.procedure.edges[step.where].action, flow.risks[step.where],
                      evaluation.meter);
    case Step::Kind::PassArguments: return passingArguments(call());
    case Step::Kind::CalleeReturns: return evaluation.returningOf(summaryOf_(call().callee));
    case Step::Kind::CalleeUnfinished: return summaryOf_(call().callee).unfinished;
    case Step::Kind::TakeResults: return takingResults(program_, call());
    case Step::Kind::StayInLoop: break;
    }
    return starAt(evaluation, step.member, static_cast<NodeId>(step.where)).ends ? Transition::none()
                                                                                 : Transition();
  }

  SummaryAlgebra::StarFacts starAt(Evaluation& evaluation, std::size_t member, NodeId head) {
    const Expression cycles = equations_->cyclesAt(member, head);
    evaluation.evaluate(cycles);
    return evaluation.algebra.factsOf(cycles);
  }

  [[nodiscard]] Transition withoutLocals(const Transition& transition) const {
    return transition.withUnknownInputs([this](Symbol symbol) { return isLocal(symbol); });
  }

  [[nodiscard]] bool isLocal(Symbol symbol) const {
    return symbols::isVariable(symbol) && !program_.variables[symbol].isGlobal;
  }

  [[nodiscard]] Transition seenByCallee(const Transition& transition) const {
    return simplified(withoutLocals(transition.keepingWrites(
        [this](Symbol symbol) { return !isLocal(symbol) && !symbols::isResult(symbol); })));
  }

  /// A loop's nodes are those at which its counter is live.
  void addLoops(Evaluation& costs, std::size_t member, ProcedureFacts& facts) {
    const Flow& flow = flows_[member];
    facts.loops.resize(flow.procedure.loops.size());
    const auto add = [&](Transition& paths, std::size_t edge, VariableId counter) {
      const Expression through = std::holds_alternative<action::Call>(flow.procedure.edges[edge].action)
                                     ? equations_->pathsTo(member, flow.procedure.edges[edge].from)
                                     : equations_->pathsThrough(member, edge);
      paths = either(paths, costs.evaluate(through).keepingWrites(
                                [counter](Symbol symbol) { return symbol == counter; }));
    };
    for (const NodeId node : flow.nest.headsFirst())
      for (const std::size_t index : flow.leaving[node]) {
        const Edge& edge = flow.procedure.edges[index];
        for (LoopId id = 0; id < facts.loops.size(); ++id) {
          const VariableId counter = flow.procedure.loops[id].counter;
          if (!flow.live[node].contains(counter)) continue;
          if (readBy(edge.action).contains(counter) && !writtenBy(edge.action).empty())
            add(facts.loops[id].toBody, index, counter);
          if (!flow.live[edge.to].contains(counter)) add(facts.loops[id].toExit, index, counter);
        }
        if (const auto* turn = std::get_if<action::Turn>(&edge.action))
          addStarFacts(costs, member, node, facts.loops[turn->loop]);
      }
    for (LoopId id = 0; id < facts.loops.size(); ++id)
      for (Transition* paths : {&facts.loops[id].toBody, &facts.loops[id].toExit})
        *paths = simplified(withoutLocals(*paths));
  }

  /// Takes them from the innermost cycle around the node.
  void addStarFacts(Evaluation& costs, std::size_t member, NodeId node, LoopPaths& loop) {
    const auto& cycles = flows_[member].nest.members();
    std::optional<NodeId> innermost;
    for (const auto& [head, nodes] : cycles)
      if (std::ranges::count(nodes, node) > 0 && (!innermost || nodes.size() < cycles.at(*innermost).size()))
        innermost = head;
    if (!innermost) return;
    const auto [ends, isFree] = starAt(costs, member, *innermost);
    loop.ends = loop.ends && ends;
    loop.isFree = loop.isFree && isFree;
  }

  void addCalls(Evaluation& costs, std::size_t member, ProcedureFacts& facts) {
    const Flow& flow = flows_[member];
    for (const NodeId node : flow.nest.headsFirst())
      for (const std::size_t index : flow.leaving[node])
        if (const auto* call = std::get_if<action::Call>(&flow.procedure.edges[index].action);
            call != nullptr && !isMember(call->callee))
          facts.calls.push_back(
              {call->callee, seenByCallee(costs.evaluate(equations_->pathsThrough(member, index)))});
  }

  /// Extends each member's own prefixes by the chains of calls that lead to it.
  void addDescents(Evaluation& costs, std::vector<ProcedureFacts>& facts) {
    std::vector<std::vector<Transition>> steps(facts.size());
    for (std::size_t from = 0; from < facts.size(); ++from)
      for (std::size_t to = 0; to < facts.size(); ++to)
        steps[from].push_back(seenByCallee(costs.evaluate(equations_->descent(from, to))));
    const Descents descents = closeDescents(solver_, program_, steps);
    std::vector<Transition> own;
    own.reserve(facts.size());
    for (const ProcedureFacts& one : facts)
      own.push_back(descents.end ? one.summary.unfinished : either(one.summary.unfinished, {}));
    for (std::size_t from = 0; from < facts.size(); ++from) {
      Transition unfinished = Transition::none();
      for (std::size_t to = 0; to < facts.size(); ++to) {
        facts[from].descents.push_back({request_.members[to], descents.between[from][to]});
        unfinished = either(unfinished, onlyWriting(descents.between[from][to].then(own[to]), symbols::cost));
      }
      facts[from].summary.unfinished = unfinished;
      facts[from].recursionEnds = descents.end;
    }
  }

  Solver& solver_;
  const Program& program_;
  const ComponentRequest& request_;
  Summary blind_;
  SummaryLookup summaryOf_;
  std::deque<Flow> flows_;
  bool isRecursive_ = false;
  bool isSolved_ = false;
  std::optional<Equations> equations_;
};

} // namespace

std::vector<ProcedureFacts> analyzeComponent(Solver& solver, const Program& program,
                                             const ComponentRequest& request) {
  return Component(solver, program, request).analyze();
}

} // namespace tickbound
