#pragma once

#include "analyzer/paths/evaluator.h"
#include "analyzer/summary/procedures/equations.h"
#include "analyzer/summary/procedures/summary.h"

namespace tickbound::summary {

/// The procedures of one component, ready to be evaluated.
struct System {
  const std::deque<AnnotatedGraph>& flows;
  Equations& equations;
  const SummaryLookup& summaryOf;
  /// For each member, what holds on entry to it.
  const std::vector<Formula>& contexts;
  /// Set if the equations have variables: what to take for them if they cannot be solved.
  const Summary* fallback;
};

/// The values of a system's path expressions under one meter.
class Evaluation {
public:
  Evaluation(Solver& solver, const System& system, Meter meter);
  Evaluation(const Evaluation&) = delete;
  Evaluation& operator=(const Evaluation&) = delete;
  ~Evaluation() = default;

  [[nodiscard]] const System& system() const { return system_; }
  void setKnownStars(SummaryAlgebra::KnownStars known) { algebra_.setKnownStars(std::move(known)); }

  /// The members' runs that return. This must come before any other value is asked for.
  std::vector<Transition> solve();
  /// Takes other values for the calls of the members.
  void setSummaries(std::vector<Transition> returning) {
    algebra_.setVariables(std::move(returning));
    evaluate_.forgetVariables();
  }
  const Transition& operator()(paths::PathExpression expression) { return evaluate_(expression); }
  SummaryAlgebra::StarFacts starAt(std::size_t member, NodeId head);

private:
  [[nodiscard]] const Transition& returningOf(const Summary& summary) const;
  Transition effectOf(const Step& step);

  System system_;
  Meter meter_;
  SummaryAlgebra algebra_;
  paths::Evaluator<SummaryAlgebra> evaluate_;
};

} // namespace tickbound::summary
