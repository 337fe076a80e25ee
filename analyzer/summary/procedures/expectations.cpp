#include "analyzer/summary/procedures/expectations.h"

#include "analyzer/ir/liveness.h"
#include "analyzer/summary/transitions/symbols.h"

namespace tickbound::summary {
namespace {

using enum Expectation::Kind;

/// One cycle of a flow graph, searched for a test such as `p != end`.
class Cycle {
public:
  Cycle(const AnnotatedGraph& flow, NodeId head)
      : flow_(flow), head_(head),
        nodes_(flow.nest.members().at(head).begin(), flow.nest.members().at(head).end()) {
    nodes_.insert(head);
    for (const Edge& edge : flow.procedure.edges)
      if (contains(edge.from)) (contains(edge.to) ? inside_ : exits_).push_back(&edge);
  }

  [[nodiscard]] bool contains(NodeId node) const { return nodes_.contains(node); }

  [[nodiscard]] bool isTurnOf(const std::function<bool(LoopId)>& isWanted) const {
    return std::ranges::any_of(inside_, [&](const Edge* edge) {
      const auto* turn = std::get_if<action::Turn>(&edge->action);
      return turn != nullptr && edge->to == head_ && isWanted(turn->loop);
    });
  }

  /// The states from which the turns lead to such a test's equation.
  [[nodiscard]] std::optional<Formula> approachToExit() const {
    std::optional<Formula> approach;
    for (const Edge* exit : exits_)
      if (const auto* test = std::get_if<action::Assume>(&exit->action))
        test->condition.forEachAtom([&](const Constraint& atom) {
          if (!approach && atom.isEquation() && atom.term().isAffine())
            approach = approachToZero(atom.term());
        });
    return approach;
  }

private:
  [[nodiscard]] std::optional<Formula> approachToZero(const Term& term) const {
    if (term.mentions([&](Symbol symbol) { return !flow_.isLive(symbol, head_); })) return std::nullopt;
    std::set<int> steps;
    std::set<int> otherWrites;
    Rational stride;
    for (const Edge* edge : inside_)
      for (const VariableId target : writtenBy(edge->action)) {
        const int sign = term.coefficient(Monomial(target)).sign();
        if (sign == 0) continue;
        if (std::holds_alternative<action::Havoc>(edge->action)) return std::nullopt;
        const auto* assign = std::get_if<action::Assign>(&edge->action);
        if (const Term step = assign != nullptr ? assign->value - Term::of(target) : Term::of(target);
            step.isConstant()) {
          steps.insert(sign * step.constant().sign());
          stride = Rational::gcd(stride, step.constant() * term.coefficient(Monomial(target)));
        } else {
          otherWrites.insert(sign);
        }
      }
    // With no step to go by, as where a helper moves it, a cursor is taken to rise towards another variable.
    if (steps.empty() && term.summands().size() > 1) steps = otherWrites;
    if (steps.size() != 1) return std::nullopt;
    const Term distance = term * -*steps.begin();
    const bool mayJumpOver = otherWrites.empty() && stride > 1;
    return atLeast(distance, 0) &&
           (mayJumpOver ? atMost(distance, Term::floor(distance / stride) * stride) : Formula());
  }

  const AnnotatedGraph& flow_;
  NodeId head_;
  std::set<NodeId> nodes_;
  std::vector<const Edge*> inside_, exits_;
};

/// The condition over the state before the action, unless it is lost there.
std::optional<Formula> before(const Action& action, const Formula& condition) {
  if (!writesAny(action, [&](VariableId target) { return condition.symbols().contains(target); }))
    return condition;
  const auto* assign = std::get_if<action::Assign>(&action);
  if (assign == nullptr || assign->wraps) return std::nullopt;
  return Transition::assign(assign->target, assign->value).after(condition);
}

} // namespace

void addExpectations(AnnotatedGraph& flow, ProcedureId procedure, const Expectations& expectations) {
  const std::vector<Edge>& edges = flow.procedure.edges;
  const auto expect = [&](std::size_t edge, Expectation::Kind kind, const Formula& condition) {
    const bool isWanted =
        flow.nest.isReachable(edges[edge].from) && !expectations.abandoned.contains({procedure, edge, kind});
    if (isWanted) flow.expected[edge].emplace(kind, condition);
    return isWanted;
  };
  for (std::size_t index = 0; index < edges.size(); ++index) {
    if (const auto* assign = std::get_if<action::Assign>(&edges[index].action); assign && assign->wraps)
      if (const std::optional<Range>& range = flow.program.variables[assign->target].range) {
        expect(index, NoWrapAbove, atMost(assign->value, range->high));
        expect(index, NoWrapBelow, atLeast(assign->value, range->low));
      }
    if (const auto* call = std::get_if<action::Call>(&edges[index].action))
      if (const Summary* ordinary = expectations.ordinaryOf(call->callee);
          ordinary != nullptr &&
          expect(index, Precondition, ordinary->precondition.substitute([&](Symbol symbol) {
            return symbols::isArgument(symbol) ? std::optional(call->arguments[symbols::indexOf(symbol)])
                                               : std::nullopt;
          })))
        flow.ordinaryCallees.emplace(index, ordinary);
  }
  for (const auto& [head, members] : flow.nest.members()) {
    const Cycle cycle(flow, head);
    if (!cycle.isTurnOf([&](LoopId loop) { return expectations.openLoops.contains({procedure, loop}); }))
      continue;
    const std::optional<Formula> approach = cycle.approachToExit();
    for (std::size_t index = 0; approach && index < edges.size(); ++index)
      if (edges[index].to == head && !cycle.contains(edges[index].from))
        if (const auto condition = before(edges[index].action, *approach))
          expect(index, Approach, *condition);
  }
}

} // namespace tickbound::summary
