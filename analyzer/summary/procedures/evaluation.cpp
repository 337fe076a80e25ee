#include "analyzer/summary/procedures/evaluation.h"
#include "analyzer/summary/procedures/recursion.h"

namespace tickbound::summary {

Evaluation::Evaluation(Solver& solver, const System& system, Meter meter)
    : system_(system), meter_(meter),
      algebra_(solver, system.flows.front().program, system.equations.expressions(), system.equations.sites(),
               [this](paths::Label label) { return effectOf(system_.equations.step(label)); }),
      evaluate_(system.equations.expressions(), algebra_) {}

const Transition& Evaluation::returningOf(const Summary& summary) const {
  return meter_ == Meter::Cost ? summary.returning : summary.withSlack;
}

std::vector<Transition> Evaluation::solve() {
  std::vector<paths::PathExpression> rightSides;
  for (std::size_t member = 0; member < system_.flows.size(); ++member)
    rightSides.push_back(system_.equations.returning(member));
  if (system_.fallback != nullptr) {
    if (auto solution = solveRecursion(system_.equations.expressions(), algebra_, evaluate_, rightSides))
      return *solution;
    algebra_.setVariables(std::vector(rightSides.size(), returningOf(*system_.fallback)));
  }
  std::vector<Transition> values;
  for (const paths::PathExpression side : rightSides) values.push_back(evaluate_(side));
  return values;
}

SummaryAlgebra::StarFacts Evaluation::starAt(std::size_t member, NodeId head) {
  const paths::PathExpression cycles = system_.equations.cyclesAt(member, head);
  evaluate_(cycles);
  return algebra_.factsOf(cycles);
}

Transition Evaluation::effectOf(const Step& step) {
  const AnnotatedGraph& flow = system_.flows[step.member];
  switch (step.kind) {
  case Step::Kind::TakeArguments:
    return Transition::assume(system_.contexts[step.member]).then(takingArguments(flow.procedure));
  case Step::Kind::PassResults: return passingResults(flow.procedure);
  case Step::Kind::Effect: return flow.effectAt(step.where, meter_);
  case Step::Kind::PassArguments: return flow.argumentsAt(step.where);
  case Step::Kind::CalleeReturns: return returningOf(flow.calleeAt(step.where, system_.summaryOf));
  case Step::Kind::CalleeUnfinished: return flow.calleeAt(step.where, system_.summaryOf).unfinished;
  case Step::Kind::TakeResults:
    return takingResults(flow.program, std::get<action::Call>(flow.procedure.edges[step.where].action));
  case Step::Kind::StayInLoop: break;
  }
  return starAt(step.member, static_cast<NodeId>(step.where)).isLeft ? Transition::none() : Transition();
}

} // namespace tickbound::summary
