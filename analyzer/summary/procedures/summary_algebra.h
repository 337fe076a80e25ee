#pragma once

#include "analyzer/paths/expression.h"
#include "analyzer/summary/iteration/abstraction.h"
#include "analyzer/summary/iteration/star.h"
#include "analyzer/summary/procedures/annotated_graph.h"

namespace tickbound::summary {

/// A node of one of the flow graphs that a system of expressions was built from.
struct Site {
  const AnnotatedGraph* flow;
  NodeId node;
};

/// Evaluates path expressions to transitions. Labels of choices and stars are indices of sites.
class SummaryAlgebra {
public:
  using Value = Transition;
  using Leaves = std::function<Transition(paths::Label)>;

  SummaryAlgebra(Solver& solver, const Program& program, const paths::PathExpressions& expressions,
                 const std::vector<Site>& sites, Leaves leaves);

  static Value zero() { return Transition::none(); }
  static Value one() { return {}; }
  [[nodiscard]] Value leaf(paths::Label label) const { return leaves_(label); }
  [[nodiscard]] Value variable(paths::Label label) const { return variables_[label]; }
  static Value sequence(const Value& first, const Value& second) { return first.then(second); }
  [[nodiscard]] Value choice(const Value& left, const Value& right, paths::Label site) const;
  Value star(const Value& body, paths::Label site, paths::PathExpression expression);
  [[nodiscard]] Value project(const Value& body) const;
  [[nodiscard]] Value surround(const Value& before, const Value& after) const;
  static Value detensor(const Value& inner, const Value& surrounding);

  /// Gives the star at a site if it is known from elsewhere. Stars that are not are found with less effort.
  using KnownStars = std::function<std::optional<Transition>(const Site&, paths::PathExpression)>;
  void setKnownStars(KnownStars known) { knownStars_ = std::move(known); }

  void setVariables(std::vector<Transition> values) { variables_ = std::move(values); }
  /// While this is on, a star that contains a variable keeps its abstraction from round to round and widens
  /// it (ICRA, algorithm 4.17).
  void setWidening(bool isOn) { isWidening_ = isOn; }
  /// Whether any such abstraction has changed since this was last asked.
  bool takeChange() { return std::exchange(hasChanged_, false); }

  struct StarFacts {
    bool ends = true;
    bool isFree = true;
    /// Whether every run that enters it also leaves it. Where values wrap, the limits of their types are
    /// assumed, and a run that only a signed overflow would end just finds no way on.
    bool isLeft = true;
  };
  /// For a star that was last evaluated without widening. Anything else counts as an empty loop.
  [[nodiscard]] StarFacts factsOf(paths::PathExpression star) const;

private:
  struct Widened {
    std::optional<Abstraction> abstraction;
    int restarts = 0;
  };

  [[nodiscard]] bool isLocal(Symbol symbol) const { return summary::isLocal(program_, symbol); }
  [[nodiscard]] Transition liveAt(const Transition& transition, paths::Label site) const;
  [[nodiscard]] LoopHints hintsAt(paths::Label site) const;
  Transition widenedStar(const Transition& body, const LoopHints& hints, Widened& state);

  Solver& solver_;
  const Program& program_;
  const paths::PathExpressions& expressions_;
  const std::vector<Site>& sites_;
  Leaves leaves_;
  KnownStars knownStars_;
  std::vector<Transition> variables_;
  bool isWidening_ = false;
  bool hasChanged_ = false;
  std::map<paths::PathExpression, Widened> widened_;
  std::map<paths::PathExpression, StarFacts> facts_;
};

} // namespace tickbound::summary
