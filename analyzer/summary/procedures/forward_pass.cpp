#include "analyzer/summary/procedures/forward_pass.h"
#include "analyzer/smt/projection.h"
#include "analyzer/summary/procedures/invariants.h"
#include "analyzer/support/limits.h"

namespace tickbound::summary {
namespace {

class RiskCheck {
public:
  RiskCheck(Solver& solver, AnnotatedGraph& flow, const Formula& onEntry)
      : solver_(solver), flow_(flow), onEntry_(onEntry) {}

  /// Says whether a wrap was ruled out.
  bool run(Segments& segments) {
    bool changed = false;
    for (const NodeId node : flow_.nest.headsFirst())
      for (const std::size_t index : flow_.leaving[node]) {
        EdgeRisks& risks = flow_.risks[index];
        const Action& action = flow_.procedure.edges[index].action;
        const auto* tick = std::get_if<action::Tick>(&action);
        if (risks == EdgeRisks{0, 0, false} || std::holds_alternative<action::UnknownCost>(action) ||
            (tick != nullptr && tick->amount.isConstant()))
          continue;
        const Budget::Share share(solver_.budget(), limits::invariants::edge);
        EdgeRisks found{0, 0, false};
        if (flow_.nest.isHead(node))
          check(index, node, {}, found);
        else
          for (const auto& [start, stretch] : segments.into(node)) check(index, start, *stretch, found);
        changed = changed || (tick == nullptr && found != risks);
        risks = found;
        dropNeedlessExpectations(index);
      }
    isFirstRun_ = false;
    return changed;
  }

private:
  /// All that is known at the end of the stretch, with the full ranges of the types.
  [[nodiscard]] Formula knownAfter(NodeId start, const Transition& stretch, const Term& value) const {
    const auto invariant = flow_.invariants.find(start);
    std::vector<Formula> facts{stretch.guard()};
    if (start == Procedure::entry) facts.push_back(onEntry_);
    if (invariant != flow_.invariants.end()) facts.push_back(Formula::all(invariant->second));
    SymbolSet used = Formula::all(facts).symbols();
    value.collectSymbols(used);
    for (const Symbol symbol : used)
      if (symbols::isVariable(symbol))
        facts.push_back(withinRange(flow_.program.variables[symbol], Term::of(symbol)));
    for (const auto& [target, written] : stretch.updates())
      if (symbols::isVariable(target)) facts.push_back(withinRange(flow_.program.variables[target], written));
    return connectedPart(Formula::all(facts), value.symbols());
  }

  /// Raises `found` to what the stretch allows, but not above what was known.
  void check(std::size_t edge, NodeId start, const Transition& stretch, EdgeRisks& found) {
    const Action& action = flow_.procedure.edges[edge].action;
    const EdgeRisks& known = flow_.risks[edge];
    const auto* assign = std::get_if<action::Assign>(&action);
    const Term value =
        stretch.after(assign != nullptr ? assign->value : std::get<action::Tick>(action).amount);
    Query query(solver_, knownAfter(start, stretch, value));
    if (assign == nullptr) {
      found.mayRelease = found.mayRelease || !query.entails(atLeast(value, 0));
      return;
    }
    const auto [low, high] = flow_.program.variables[assign->target].range.value_or(Range{});
    const Rational period = high - low + 1;
    while (found.periodsAbove < known.periodsAbove &&
           !query.entails(atMost(value, high + (period * found.periodsAbove))))
      ++found.periodsAbove;
    while (found.periodsBelow < known.periodsBelow &&
           !query.entails(atLeast(value, low - (period * found.periodsBelow))))
      ++found.periodsBelow;
    // Later runs come too late, since what they go by was found under the expectation.
    const auto expected = isFirstRun_ ? flow_.expected.find(edge) : flow_.expected.end();
    if (expected == flow_.expected.end()) return;
    if (found.periodsAbove > 0 && happensInSmallState(query, greater(value, high)))
      expected->second.erase(Expectation::Kind::NoWrapAbove);
    if (found.periodsBelow > 0 && happensInSmallState(query, less(value, low - (period / 4))))
      expected->second.erase(Expectation::Kind::NoWrapBelow);
  }

  /// Then the data decide it, as in a hash, and no precondition would rule it out.
  static bool happensInSmallState(Query& query, const Formula& event) {
    constexpr int small = 16;
    Formula isSmall;
    for (const Symbol symbol : (query.formula() && event).symbols())
      if (symbols::isVariable(symbol))
        isSmall = isSmall && atLeast(Term::of(symbol), 0) && atMost(Term::of(symbol), small);
    return query.find(isSmall && event).model.has_value();
  }

  void dropNeedlessExpectations(std::size_t edge) {
    const auto expected = flow_.expected.find(edge);
    if (expected == flow_.expected.end()) return;
    if (flow_.risks[edge].periodsAbove == 0) expected->second.erase(Expectation::Kind::NoWrapAbove);
    if (flow_.risks[edge].periodsBelow == 0) expected->second.erase(Expectation::Kind::NoWrapBelow);
  }

  Solver& solver_;
  AnnotatedGraph& flow_;
  const Formula& onEntry_;
  bool isFirstRun_ = true;
};

} // namespace

void runForwardPass(Solver& solver, AnnotatedGraph& flow, const SummaryLookup& summaryOf,
                    const Formula& onEntry) {
  RiskCheck check(solver, flow, onEntry);
  std::optional<Segments> segments(std::in_place, flow, summaryOf);
  check.run(*segments);
  for (int round = 0; round < limits::invariants::mostRounds && !flow.nest.members().empty(); ++round) {
    flow.invariants = findInvariants(solver, flow, *segments, onEntry);
    if (!check.run(segments.emplace(flow, summaryOf))) break;
  }
}

} // namespace tickbound::summary
