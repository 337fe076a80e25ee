#include "analyzer/transform/slicing.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"

#include <algorithm>
#include <ranges>

namespace tickbound::transform {
namespace {

/// Drops the tests of a value that is unknown, fresh and used nowhere else: either outcome is possible, so
/// the branch is a free choice, and what the value is compared with stops mattering.
void freeUnknownTests(const Program& program, Procedure& procedure) {
  std::map<VariableId, std::set<NodeId>> readers;
  std::vector<std::vector<const Edge*>> entering(procedure.nodeCount);
  for (const Edge& edge : procedure.edges) {
    entering[edge.to].push_back(&edge);
    for (const VariableId variable : readBy(edge.action)) readers[variable].insert(edge.from);
  }
  for (const VariableId result : procedure.results) readers[result].insert(Procedure::exit);
  const auto isFresh = [&](VariableId variable, NodeId node) {
    if (program.variables[variable].isGlobal || readers[variable].size() > 1) return false;
    for (NodeId steps = 0; entering[node].size() == 1 && steps < procedure.nodeCount; ++steps) {
      const Edge& edge = *entering[node].front();
      const auto* havoc = std::get_if<action::Havoc>(&edge.action);
      if (writes(edge.action, variable)) return havoc != nullptr && havoc->suchThat.isTrue();
      node = edge.from;
    }
    return false;
  };
  const auto leaving = edgesLeaving(procedure);
  for (Edge& edge : procedure.edges) {
    auto* assume = std::get_if<action::Assume>(&edge.action);
    if (assume == nullptr || leaving[edge.from].size() < 2) continue;
    assume->condition = assume->condition.mapAtoms([&](const Constraint& atom) -> std::optional<Formula> {
      const bool isAlone = atom.term().symbols().size() == 1;
      const bool isFree = atom.term().mentions([&](Symbol variable) {
        // A comparison with a narrow or unsigned value says something about the other side.
        const auto& range = program.variables[variable].range;
        return (isAlone || !range || isTypeLimit(range->low)) && isFresh(variable, edge.from);
      });
      return isFree ? std::optional(Formula()) : std::nullopt;
    });
  }
}

class Slicer {
public:
  explicit Slicer(Program& program) : program_(program), matters_(program.variables.size()) {
    for (Procedure& procedure : program.procedures) {
      freeUnknownTests(program, procedure);
      flows_.push_back({LoopNest(successorsOf(procedure)).headsFirst(), edgesLeaving(procedure),
                        std::vector<bool>(procedure.nodeCount), false});
      for (const Loop& loop : procedure.loops) matters_[loop.counter] = true;
    }
  }

  void run() {
    while (std::exchange(changed_, false))
      for (ProcedureId id = 0; id < flows_.size(); ++id) sweep(program_.procedures[id], flows_[id]);
    for (ProcedureId id = 0; id < flows_.size(); ++id)
      for (Edge& edge : program_.procedures[id].edges) prune(edge.action, flows_[id].decides[edge.from]);
    for (Procedure& procedure : program_.procedures)
      std::erase_if(procedure.results, [this](VariableId result) { return !matters_[result]; });
  }

private:
  struct AnnotatedGraph {
    std::vector<NodeId> order;
    std::vector<std::vector<std::size_t>> leaving;
    /// Whether a node's conditions matter.
    std::vector<bool> decides;
    /// Whether a caller can tell that the procedure ran, other than by its results.
    bool hasEffect;
  };

  void mark(const SymbolSet& variables) {
    for (const VariableId variable : variables) {
      changed_ = changed_ || !matters_[variable];
      matters_[variable] = true;
    }
  }

  /// Whether the action matters, conditions aside; if so, what it reads matters too.
  bool visit(const Action& action) {
    if (std::holds_alternative<action::Skip>(action) || std::holds_alternative<action::Assume>(action))
      return false;
    const bool writes = writesAny(action, [this](VariableId id) { return matters_[id]; });
    if (const auto* call = std::get_if<action::Call>(&action)) {
      const Procedure& callee = program_.procedures[call->callee];
      if (!writes && !flows_[call->callee].hasEffect) return false;
      for (std::size_t index = 0; index < call->results.size(); ++index)
        if (const auto& result = call->results[index]; result && matters_[*result])
          mark({callee.results[index]});
      for (std::size_t index = 0; index < call->arguments.size(); ++index)
        if (matters_[callee.parameters[index]]) mark(call->arguments[index].symbols());
      return true;
    }
    const auto* tick = std::get_if<action::Tick>(&action);
    // A loop that always leaves its body costs nothing, but its figure in context needs the calls that lead
    // there.
    const bool matters =
        writes || (tick != nullptr && !tick->amount.isZero()) ||
        std::holds_alternative<action::Halt>(action) || std::holds_alternative<action::UnknownCost>(action) ||
        std::holds_alternative<action::StartBody>(action) || std::holds_alternative<action::Turn>(action);
    if (matters) mark(readBy(action));
    return matters;
  }

  [[nodiscard]] bool isSeenByCaller(const Action& action) const {
    if (const auto* call = std::get_if<action::Call>(&action);
        call != nullptr && flows_[call->callee].hasEffect)
      return true;
    return !writesAny(action, [](VariableId) { return true; }) ||
           writesAny(action, [this](VariableId id) { return program_.variables[id].isGlobal; });
  }

  /// A branch matters if its ways lead to different things that matter. A lone condition is an assumption.
  void sweep(const Procedure& procedure, AnnotatedGraph& flow) {
    std::vector<NodeId> nextThatMatters(procedure.nodeCount);
    for (NodeId node = 0; node < procedure.nodeCount; ++node) nextThatMatters[node] = node;
    bool hasEffect = false;
    for (const NodeId node : flow.order | std::views::reverse) {
      std::optional<NodeId> ahead;
      bool forks = false;
      bool acts = false;
      for (const std::size_t index : flow.leaving[node]) {
        const Edge& edge = procedure.edges[index];
        const bool assumes =
            flow.leaving[node].size() == 1 && std::holds_alternative<action::Assume>(edge.action);
        const bool matters = visit(edge.action) || assumes;
        acts = acts || matters;
        hasEffect = hasEffect || (matters && isSeenByCaller(edge.action));
        forks = forks || (ahead && ahead != nextThatMatters[edge.to]);
        ahead = nextThatMatters[edge.to];
      }
      if (!acts && !forks && ahead) {
        nextThatMatters[node] = *ahead;
        continue;
      }
      if (flow.decides[node]) continue;
      flow.decides[node] = true;
      for (const std::size_t index : flow.leaving[node])
        if (const auto* assume = std::get_if<action::Assume>(&procedure.edges[index].action))
          mark(assume->condition.symbols());
    }
    changed_ = changed_ || hasEffect != flow.hasEffect;
    flow.hasEffect = hasEffect;
  }

  void prune(Action& action, bool decides) {
    if (std::holds_alternative<action::Assume>(action)) {
      if (!decides) action = action::Skip{};
      return;
    }
    auto* call = std::get_if<action::Call>(&action);
    if ((call != nullptr || !writtenBy(action).empty()) && !visit(action)) {
      action = action::Skip{};
      return;
    }
    if (call == nullptr) return;
    const Procedure& callee = program_.procedures[call->callee];
    std::vector<std::optional<VariableId>> results;
    for (std::size_t index = 0; index < call->results.size(); ++index) {
      const auto& target = call->results[index];
      if (matters_[callee.results[index]])
        results.push_back(target && matters_[*target] ? target : std::nullopt);
    }
    call->results = std::move(results);
    for (std::size_t index = 0; index < call->arguments.size(); ++index) {
      const auto& range = program_.variables[callee.parameters[index]].range;
      if (!matters_[callee.parameters[index]])
        call->arguments[index] = range ? std::clamp(Rational(), range->low, range->high) : Rational();
    }
  }

  Program& program_;
  std::vector<bool> matters_;
  std::vector<AnnotatedGraph> flows_;
  bool changed_ = true;
};

} // namespace

void slice(Program& program) { Slicer(program).run(); }

} // namespace tickbound::transform
