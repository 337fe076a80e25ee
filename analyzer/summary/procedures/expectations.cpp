#include "analyzer/summary/procedures/expectations.h"

#include "analyzer/ir/liveness.h"
#include "analyzer/summary/iteration/phases.h"
#include "analyzer/summary/procedures/cyclic_cursor.h"
#include "analyzer/summary/transitions/symbols.h"

namespace tickbound::summary {
namespace {

using enum Expectation::Kind;

/// A read or a write of a byte in a string, which shows as a choice that depends on where the terminator
/// lies.
struct StringAccess {
  /// The bytes from there to the terminator.
  Term rest;
  bool isWrite;
};

std::optional<StringAccess> stringAccessAt(const Program& program, const Edge& edge) {
  const auto* havoc = std::get_if<action::Havoc>(&edge.action);
  if (havoc == nullptr) return std::nullopt;
  Cube atoms;
  havoc->suchThat.forEachAtom([&](const Constraint& atom) { atoms.push_back(atom); });
  std::optional<Term> rest;
  bool isWrite = false;
  for (const Term& term : equatedTerms(atoms))
    for (const Symbol symbol : term.symbols()) {
      if (program.variables[symbol].ghost != Ghost::StringLength) continue;
      isWrite |= term.mentions(havoc->target);
      if (!term.mentions(havoc->target)) rest = term * term.coefficient(Monomial(symbol)).sign();
    }
  return rest ? std::optional(StringAccess{*rest, isWrite}) : std::nullopt;
}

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

  /// Not counting the loops that lie within it.
  [[nodiscard]] bool isOfLoop(const std::function<bool(LoopId)>& isWanted) const {
    std::set<LoopId> loops;
    for (const Edge* edge : inside_)
      if (const auto* turn = std::get_if<action::Turn>(&edge->action)) loops.insert(turn->loop);
    for (const Edge* edge : inside_)
      if (const auto* entry = std::get_if<action::EnterLoop>(&edge->action)) loops.erase(entry->loop);
    return std::ranges::any_of(loops, isWanted);
  }

  /// The states from which the turns lead to such a test's equation.
  [[nodiscard]] std::optional<Formula> approachToExit() const {
    for (const Edge* exit : exits_) {
      Cube atoms;
      if (const auto* test = std::get_if<action::Assume>(&exit->action))
        test->condition.forEachAtom([&](const Constraint& atom) { atoms.push_back(atom); });
      for (const Term& term : equatedTerms(atoms))
        if (auto approach = approachToZero(term)) return approach;
    }
    return std::nullopt;
  }

  /// For a loop over a string: it starts within the string, and writes no further on than it reads.
  [[nodiscard]] std::optional<Formula> approachToTerminator() const {
    std::map<bool, Term> earliest;
    for (const Edge* edge : inside_)
      if (const std::optional<StringAccess> access = stringAccessAt(flow_.program, *edge);
          access && (access->isWrite || endsAtZero(writtenBy(edge->action).front())))
        if (const std::optional<Term> rest = earlyInTurn(access->rest, edge->from)) {
          Term& known = earliest.try_emplace(access->isWrite, *rest).first->second;
          if (rest->constant() > known.constant()) known = *rest;
        }
    if (!earliest.contains(false)) return std::nullopt;
    const Term& unread = earliest.at(false);
    return atLeast(unread, 0) && (earliest.contains(true) ? atLeast(earliest.at(true), unread) : Formula());
  }

private:
  [[nodiscard]] bool endsAtZero(VariableId character) const {
    return std::ranges::any_of(exits_, [&](const Edge* exit) {
      const auto* test = std::get_if<action::Assume>(&exit->action);
      return test != nullptr && test->condition.symbols().contains(character) &&
             Transition::assign(character, 0).after(test->condition).isTrue();
    });
  }

  /// The term at a node, as far back in the turn as one path leads: `*to++ = c` stores after the step.
  [[nodiscard]] std::optional<Term> earlyInTurn(Term term, NodeId node) const {
    const auto isString = [&](VariableId id) {
      return flow_.program.variables[id].ghost == Ghost::StringLength;
    };
    while (node != head_ && std::ranges::count(inside_, node, &Edge::to) == 1) {
      const Edge& edge = **std::ranges::find(inside_, node, &Edge::to);
      // Earlier stores are expected to leave the terminator.
      if (!writesAny(edge.action, isString)) {
        const std::optional<Term> earlier = valueBefore(flow_.program, term, edge.action);
        if (!earlier) break;
        term = *earlier;
      }
      node = edge.from;
    }
    return term.mentions([&](Symbol symbol) { return !flow_.isLive(symbol, head_); }) ? std::nullopt
                                                                                      : std::optional(term);
  }

  /// Whether the one path into the cycle sets it so, as `start = at` does with `at - start`.
  [[nodiscard]] bool startsAtZero(std::optional<Term> term) const {
    const std::vector<Edge>& edges = flow_.procedure.edges;
    for (NodeId node = head_; term && !term->isZero();) {
      const auto enters = [&](const Edge& edge) { return edge.to == node && !contains(edge.from); };
      if (std::ranges::count_if(edges, enters) != 1) return false;
      const Edge& edge = *std::ranges::find_if(edges, enters);
      term = valueBefore(flow_.program, *term, edge.action);
      node = edge.from;
    }
    return term.has_value();
  }

  /// A cursor that goes round meets any position of its round, from any other. One that starts at its target
  /// needs no precondition for that.
  [[nodiscard]] std::optional<Formula> approachByGoingRound(const Term& term) const {
    SymbolSet moving = term.symbols();
    moving.eraseIf([this](Symbol symbol) {
      return std::ranges::none_of(inside_,
                                  [symbol](const Edge* edge) { return writes(edge->action, symbol); });
    });
    if (moving.size() != 1 || startsAtZero(term)) return std::nullopt;
    const Term cursor = Term::of(*moving.begin());
    const Rational slope = term.coefficient(Monomial(*moving.begin()));
    const std::optional<Round> round = slope.abs() == 1 ? roundOf(inside_, *moving.begin()) : std::nullopt;
    if (!round) return std::nullopt;
    const auto isOnRound = [&](const Term& at) {
      return atLeast(at, round->first) && atMost(at, round->last);
    };
    return isOnRound(cursor) && isOnRound(cursor - (term / slope));
  }

  [[nodiscard]] std::optional<Formula> approachToZero(const Term& term) const {
    if (term.mentions([&](Symbol symbol) { return !flow_.isLive(symbol, head_); })) return std::nullopt;
    if (auto approach = approachByGoingRound(term)) return approach;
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

/// Not if the callee costs a constant anyway, and the caller uses no number that it computes: a test of
/// whether it has failed is as good without.
bool gainsByPrecondition(const AnnotatedGraph& flow, const Edge& edge, const Summary& general) {
  const auto isUsedNumber = [&](VariableId target) {
    const std::optional<Range>& range = flow.program.variables[target].range;
    return flow.isLive(target, edge.to) &&
           (!range || (range->high > 1 && range->high <= Rational(2).pow(64)));
  };
  const auto setsGlobal = [](const auto& update) { return symbols::isVariable(update.first); };
  return general.returning.costChange().mentions(symbols::isHidden) ||
         !general.unfinished.costChange().isConstant() || writesAny(edge.action, isUsedNumber) ||
         std::ranges::any_of(general.unmetered.updates(), setsGlobal);
}

} // namespace

void addExpectations(AnnotatedGraph& flow, ProcedureId procedure, const Expectations& expectations,
                     const SummaryLookup& summaryOf) {
  const std::vector<Edge>& edges = flow.procedure.edges;
  const auto expect = [&](std::size_t edge, Expectation::Kind kind, const Formula& condition) {
    const bool isWanted =
        flow.nest.isReachable(edges[edge].from) && !expectations.abandoned.contains({procedure, edge, kind});
    if (isWanted) flow.expected[edge].emplace(kind, condition);
    return isWanted;
  };
  for (std::size_t index = 0; index < edges.size(); ++index) {
    if (const auto* assign = std::get_if<action::Assign>(&edges[index].action);
        assign && assign->wraps && flow.isLive(assign->target, edges[index].to))
      if (const std::optional<Range>& range = flow.program.variables[assign->target].range) {
        expect(index, NoWrapAbove, atMost(assign->value, range->high));
        expect(index, NoWrapBelow, atLeast(assign->value, range->low));
      }
    if (const auto* call = std::get_if<action::Call>(&edges[index].action))
      if (const Summary* ordinary = expectations.ordinaryOf(call->callee);
          ordinary != nullptr && gainsByPrecondition(flow, edges[index], summaryOf(call->callee)) &&
          expect(index, Precondition, ordinary->precondition.substitute([&](Symbol symbol) {
            return symbols::isArgument(symbol) ? std::optional(call->arguments[symbols::indexOf(symbol)])
                                               : std::nullopt;
          })))
        flow.ordinaryCallees.emplace(index, ordinary);
  }
  for (const auto& [head, members] : flow.nest.members()) {
    const Cycle cycle(flow, head);
    if (!cycle.isOfLoop([&](LoopId loop) { return expectations.openLoops.contains({procedure, loop}); }))
      continue;
    std::optional<Formula> approach = cycle.approachToTerminator();
    for (std::size_t index = 0; approach && index < edges.size(); ++index)
      if (const std::optional<StringAccess> access = stringAccessAt(flow.program, edges[index]);
          access && access->isWrite && !cycle.contains(edges[index].from))
        expect(index, Approach, atLeast(access->rest, 1));
    if (const std::optional<Formula> toExit = cycle.approachToExit()) approach = toExit;
    for (std::size_t index = 0; approach && index < edges.size(); ++index)
      if (edges[index].to == head && !cycle.contains(edges[index].from))
        if (const auto condition = before(edges[index].action, *approach))
          expect(index, Approach, *condition);
  }
}

bool expectsApproach(const Program& program, ProcedureId procedure, const Expectations& expectations,
                     const SummaryLookup& summaryOf) {
  AnnotatedGraph flow(program, program.procedures[procedure]);
  addExpectations(flow, procedure, expectations, summaryOf);
  return std::ranges::any_of(flow.expected, [](const auto& edge) { return edge.second.contains(Approach); });
}

std::set<Expectation> servingOnlyResults(const Program& program, ProcedureId procedure,
                                         const SummaryLookup& summaryOf) {
  Procedure forCost = program.procedures[procedure];
  forCost.results.clear();
  std::set<Expectation> idle;
  for (std::size_t known = 1; std::exchange(known, idle.size()) != idle.size();) {
    const AnnotatedGraph flow(program, forCost);
    for (std::size_t index = 0; index < forCost.edges.size(); ++index) {
      Edge& edge = forCost.edges[index];
      if (const auto* call = std::get_if<action::Call>(&edge.action);
          call && !gainsByPrecondition(flow, edge, summaryOf(call->callee)))
        idle.insert({procedure, index, Precondition});
      if (const auto* assign = std::get_if<action::Assign>(&edge.action);
          assign && !flow.isLive(assign->target, edge.to)) {
        idle.insert({{procedure, index, NoWrapAbove}, {procedure, index, NoWrapBelow}});
        edge.action = action::Skip{};
      }
    }
  }
  return idle;
}

} // namespace tickbound::summary
