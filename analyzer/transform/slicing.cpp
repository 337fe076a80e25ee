#include "analyzer/transform/slicing.h"
#include "analyzer/arith/type_limits.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/support/limits.h"
#include "analyzer/transform/mod_ref.h"

#include <algorithm>
#include <numeric>
#include <ranges>

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

namespace tickbound::transform {
namespace {

/// The conditions, by their edges, without the tests of a value that is unknown, fresh and used nowhere else:
/// either outcome is possible, so the branch is a free choice, and what the value is compared with stops
/// mattering.
FlatMap<std::size_t, Formula> withUnknownTestsFreed(const Program& program, const Procedure& procedure,
                                                    const EdgeLists& leaving) {
  constexpr NodeId several = UINT32_MAX;
  boost::unordered_flat_map<VariableId, NodeId> readers;
  const auto noteRead = [&](VariableId variable, NodeId node) {
    if (NodeId& reader = readers.try_emplace(variable, node).first->second; reader != node) reader = several;
  };
  for (const Edge& edge : procedure.edges)
    for (const VariableId variable : readBy(edge.action)) noteRead(variable, edge.from);
  for (const VariableId result : procedure.results) noteRead(result, Procedure::exit);
  const EdgeLists entering = edgesEntering(procedure);
  const auto isFresh = [&](VariableId variable, NodeId node) {
    if (readers.at(variable) == several || program.variables[variable].isGlobal) return false;
    for (NodeId steps = 0; entering[node].size() == 1 && steps < procedure.nodeCount; ++steps) {
      const Edge& edge = procedure.edges[entering[node].front()];
      const auto* havoc = std::get_if<action::Havoc>(&edge.action);
      if (writes(edge.action, variable)) return havoc != nullptr && havoc->suchThat.isTrue();
      node = edge.from;
    }
    return false;
  };
  FlatMap<std::size_t, Formula> conditions;
  for (std::size_t index = 0; index < procedure.edges.size(); ++index) {
    const Edge& edge = procedure.edges[index];
    const auto* assume = std::get_if<action::Assume>(&edge.action);
    if (assume == nullptr) continue;
    const auto freed = [&](const Constraint& atom) -> std::optional<Formula> {
      const bool isAlone = atom.term().symbols().size() == 1;
      const bool isFree = atom.term().mentions([&](Symbol variable) {
        // A comparison with a narrow or unsigned value says something about the other side.
        const auto& range = program.variables[variable].range;
        return (isAlone || !range || isTypeLimit(range->low)) && isFresh(variable, edge.from);
      });
      return isFree ? std::optional(Formula()) : std::nullopt;
    };
    conditions.emplace_hint(conditions.end(), index,
                            leaving[edge.from].size() < 2 ? assume->condition
                                                          : assume->condition.mapAtoms(freed));
  }
  return conditions;
}

using Component = std::vector<ProcedureId>;

/// What matters in the members of a component, given some outputs that their callers need.
struct Slice {
  struct Marks {
    /// Whether a node's conditions matter.
    std::vector<bool> decides;
    /// Whether a caller can tell that the procedure ran, other than by its results.
    bool hasEffect = false;
  };

  boost::unordered_flat_set<VariableId> matters;
  /// Those of `matters` that are global.
  SymbolSet globals;
  std::map<ProcedureId, Marks> members;
  /// The edges that matter, conditions included, in the last sweep.
  std::size_t size = 0;
  bool hasGrown = true;
};

class Slicer {
public:
  /// The calls within a component all go to the same slice.
  Slicer(const Program& program, std::vector<Component> components)
      : program_(program), components_(std::move(components)), componentOf_(program.procedures.size()) {
    for (const Procedure& procedure : program.procedures) {
      Graph& graph = graphs_.emplace_back(
          Graph{LoopNest(successorsOf(procedure)).headsFirst(), edgesLeaving(procedure)});
      graph.conditions = withUnknownTestsFreed(program, procedure, graph.leaving);
    }
    for (std::size_t index = 0; index < components_.size(); ++index)
      for (std::ranges::sort(components_[index]); const ProcedureId member : components_[index])
        componentOf_[member] = index;
    if (components_.size() > 1) modified_ = modifiedGlobals(program);
  }

  struct Result {
    std::vector<Procedure> procedures;
    /// For each variant that it has added, the procedure that this copies.
    std::vector<ProcedureId> copied;
  };

  Result run() {
    const std::size_t count = program_.procedures.size();
    variants_.resize(count);
    for (std::size_t index = 0; index < components_.size(); ++index)
      for (Slice& own = sliceFor(index, {}); const ProcedureId member : components_[index]) {
        variants_[member] = {&own, member};
        ids_[variants_[member]] = member;
      }
    std::vector<Procedure> sliced;
    std::vector<ProcedureId> copied;
    while (sliced.size() < variants_.size()) {
      const auto [slice, id] = variants_[sliced.size()];
      if (sliced.size() >= count) copied.push_back(id);
      sliced.push_back(pruned(*slice, id));
    }
    return {std::move(sliced), std::move(copied)};
  }

private:
  struct Graph {
    std::vector<NodeId> order;
    EdgeLists leaving;
    /// By edge.
    FlatMap<std::size_t, Formula> conditions = {};
  };
  using Variant = std::pair<Slice*, ProcedureId>;

  Slice& sliceFor(std::size_t component, const SymbolSet& demand) {
    Slice*& known = byDemand_[{component, demand}];
    if (known != nullptr) return *known;
    const auto isKeptBy = [](const Slice& slice) {
      return [&](Symbol id) { return slice.matters.contains(id); };
    };
    if (!demand.empty())
      if (Slice& own = sliceFor(component, {});
          own.size > limits::reading::largestSpecialised || std::ranges::all_of(demand, isKeptBy(own)))
        return *(known = &own);
    Slice slice;
    mark(slice, demand);
    for (const ProcedureId member : components_[component]) {
      slice.members[member].decides.resize(program_.procedures[member].nodeCount);
      for (const Loop& loop : program_.procedures[member].loops) slice.matters.insert(loop.counter);
    }
    while (std::exchange(slice.hasGrown, false)) {
      slice.size = 0;
      for (const ProcedureId member : components_[component]) sweep(slice, member);
    }
    // Demands that come to keep the same outputs share their slice.
    SymbolSet outputs = slice.globals;
    for (const ProcedureId member : components_[component])
      std::ranges::copy_if(program_.procedures[member].results, std::inserter(outputs, outputs.end()),
                           isKeptBy(slice));
    return *(known =
                 &byOutputs_.try_emplace({component, std::move(outputs)}, std::move(slice)).first->second);
  }

  /// The callee's, as far as the caller's is known.
  Slice& sliceOfCallee(Slice& caller, const action::Call& call) {
    if (caller.members.contains(call.callee)) return caller;
    SymbolSet demand = globalsNeeded(caller, call);
    if (demand.size() > limits::reading::mostGlobalsDemanded) demand = modified_[call.callee];
    demand.merge(resultsNeeded(caller, call));
    return sliceFor(componentOf_[call.callee], demand);
  }

  /// Of those that the callee may write. A callee in the same slice sees to them itself.
  [[nodiscard]] SymbolSet globalsNeeded(const Slice& caller, const action::Call& call) const {
    SymbolSet needed;
    if (!caller.members.contains(call.callee))
      std::ranges::set_intersection(caller.globals, modified_[call.callee],
                                    std::inserter(needed, needed.end()));
    return needed;
  }

  bool hasEffect(Slice& caller, const action::Call& call) {
    return sliceOfCallee(caller, call).members.at(call.callee).hasEffect ||
           !globalsNeeded(caller, call).empty();
  }

  [[nodiscard]] SymbolSet resultsNeeded(const Slice& caller, const action::Call& call) const {
    SymbolSet needed;
    for (std::size_t index = 0; index < call.results.size(); ++index)
      if (const auto& target = call.results[index]; target && caller.matters.contains(*target))
        needed.insert(program_.procedures[call.callee].results[index]);
    return needed;
  }

  void mark(Slice& slice, const SymbolSet& variables) const {
    for (const VariableId variable : variables) {
      if (!slice.matters.insert(variable).second) continue;
      slice.hasGrown = true;
      if (program_.variables[variable].isGlobal) slice.globals.insert(variable);
    }
  }

  /// Whether the action matters, conditions aside; if so, what it reads matters too.
  bool visit(Slice& slice, const Action& action) {
    if (std::holds_alternative<action::Skip>(action) || std::holds_alternative<action::Assume>(action))
      return false;
    const bool writes = writesAny(action, [&](VariableId id) { return slice.matters.contains(id); });
    if (const auto* call = std::get_if<action::Call>(&action)) {
      if (!writes && !hasEffect(slice, *call)) return false;
      const Slice& callee = sliceOfCallee(slice, *call);
      mark(slice, &callee == &slice ? resultsNeeded(slice, *call) : callee.globals);
      for (std::size_t index = 0; index < call->arguments.size(); ++index)
        if (callee.matters.contains(program_.procedures[call->callee].parameters[index]))
          mark(slice, call->arguments[index].symbols());
      return true;
    }
    const auto* tick = std::get_if<action::Tick>(&action);
    // A loop that always leaves its body costs nothing, but its figure in context needs the calls that lead
    // there.
    const bool matters =
        writes || (tick != nullptr && !tick->amount.isZero()) ||
        std::holds_alternative<action::Halt>(action) || std::holds_alternative<action::UnknownCost>(action) ||
        std::holds_alternative<action::StartBody>(action) || std::holds_alternative<action::Turn>(action);
    if (matters) mark(slice, readBy(action));
    return matters;
  }

  bool isSeenByCaller(Slice& slice, const Action& action) {
    if (const auto* call = std::get_if<action::Call>(&action); call != nullptr && hasEffect(slice, *call))
      return true;
    return !writesAny(action, [](VariableId) { return true; }) ||
           writesAny(action, [this](VariableId id) { return program_.variables[id].isGlobal; });
  }

  /// A branch matters if its ways lead to different things that matter. A lone condition is an assumption.
  void sweep(Slice& slice, ProcedureId id) {
    const Procedure& procedure = program_.procedures[id];
    const auto& [order, leaving, conditions] = graphs_[id];
    Slice::Marks& marks = slice.members.at(id);
    std::vector<NodeId> nextThatMatters(procedure.nodeCount);
    std::iota(nextThatMatters.begin(), nextThatMatters.end(), 0);
    bool isSeen = false;
    for (const NodeId node : order | std::views::reverse) {
      std::optional<NodeId> ahead;
      bool forks = false;
      bool acts = false;
      for (const std::size_t index : leaving[node]) {
        const Edge& edge = procedure.edges[index];
        const bool assumes = leaving[node].size() == 1 && std::holds_alternative<action::Assume>(edge.action);
        const bool matters = visit(slice, edge.action) || assumes;
        acts = acts || matters;
        isSeen = isSeen || (matters && isSeenByCaller(slice, edge.action));
        forks = forks || (ahead && ahead != nextThatMatters[edge.to]);
        ahead = nextThatMatters[edge.to];
      }
      if (!acts && !forks && ahead) {
        nextThatMatters[node] = *ahead;
        continue;
      }
      slice.size += leaving[node].size();
      if (marks.decides[node]) continue;
      marks.decides[node] = true;
      for (const std::size_t index : leaving[node])
        if (std::holds_alternative<action::Assume>(procedure.edges[index].action))
          mark(slice, conditions.at(index).symbols());
    }
    slice.hasGrown |= std::exchange(marks.hasEffect, isSeen) != isSeen;
  }

  Procedure pruned(Slice& slice, ProcedureId id) {
    const Procedure& whole = program_.procedures[id];
    Procedure procedure{.name = whole.name,
                        .place = whole.place,
                        .isReported = whole.isReported,
                        .parameters = whole.parameters,
                        .results = whole.results,
                        .edges = {},
                        .nodeCount = whole.nodeCount,
                        .loops = whole.loops,
                        .assumptions = {},
                        .frameBytes = whole.frameBytes,
                        .growsFrame = whole.growsFrame,
                        .callers = whole.callers,
                        .parameterNames = whole.parameterNames};
    procedure.edges.reserve(whole.edges.size());
    const std::vector<bool>& decides = slice.members.at(id).decides;
    std::map<std::size_t, SymbolSet> lost;
    for (std::size_t index = 0; index < whole.edges.size(); ++index) {
      const auto& [from, to, action, line] = whole.edges[index];
      Action& kept = procedure.edges.emplace_back(Edge{from, to, action::Skip{}, line}).action;
      const bool isCall = std::holds_alternative<action::Call>(action);
      if (std::holds_alternative<action::Assume>(action)) {
        if (decides[from]) kept = action::Assume{graphs_[id].conditions.at(index)};
      } else if ((!isCall && writtenBy(action).empty()) || visit(slice, action)) {
        kept = action;
        if (isCall) lost[index] = prune(slice, std::get<action::Call>(kept));
      }
    }
    for (const auto& [index, outputs] : lost) {
      const NodeId havocs = addHavocs(procedure, outputs, procedure.edges[index].to);
      procedure.edges[index].to = havocs;
    }
    std::erase_if(procedure.results, [&](VariableId result) { return !slice.matters.contains(result); });
    return procedure;
  }

  /// Returns what the caller needs of the call, and the callee's slice does not keep.
  SymbolSet prune(Slice& caller, action::Call& call) {
    Slice& slice = sliceOfCallee(caller, call);
    const Procedure& callee = program_.procedures[call.callee];
    SymbolSet lost = globalsNeeded(caller, call);
    lost.eraseIf([&](VariableId global) { return slice.matters.contains(global); });
    std::vector<std::optional<VariableId>> results;
    for (std::size_t index = 0; index < call.results.size(); ++index) {
      std::optional<VariableId> target = call.results[index];
      if (target && !caller.matters.contains(*target)) target.reset();
      if (slice.matters.contains(callee.results[index]))
        results.push_back(target);
      else if (target)
        lost.insert(*target);
    }
    call.results = std::move(results);
    for (std::size_t index = 0; index < call.arguments.size(); ++index) {
      const auto& range = program_.variables[callee.parameters[index]].range;
      if (!slice.matters.contains(callee.parameters[index]))
        call.arguments[index] = range ? std::clamp(Rational(), range->low, range->high) : Rational();
    }
    // The members of a cycle keep their order.
    if (!ids_.contains({&slice, call.callee}))
      for (const ProcedureId member : slice.members | std::views::keys)
        ids_.emplace(variants_.emplace_back(&slice, member), ids_.size());
    call.callee = ids_.at({&slice, call.callee});
    return lost;
  }

  const Program& program_;
  std::vector<Component> components_;
  std::vector<std::size_t> componentOf_;
  std::vector<Graph> graphs_;
  std::vector<SymbolSet> modified_;
  std::map<std::pair<std::size_t, SymbolSet>, Slice> byOutputs_;
  std::map<std::pair<std::size_t, SymbolSet>, Slice*> byDemand_;
  /// By their ids in the sliced program.
  std::vector<Variant> variants_;
  std::map<Variant, ProcedureId> ids_;
};

} // namespace

void slice(Program& program) {
  Component all(program.procedures.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<Procedure> sliced = Slicer(program, {std::move(all)}).run().procedures;
  for (std::size_t id = 0; id < sliced.size(); ++id)
    sliced[id].assumptions = std::move(program.procedures[id].assumptions);
  program.procedures = std::move(sliced);
}

Slices specialisedSlices(Program& program) {
  auto [procedures, variants] = Slicer(program, componentsOf(callGraphOf(program))).run();
  Slices slices{{program.variables, std::move(procedures)}, {}};
  for (const ProcedureId copied : variants) {
    slices.ownSlices.emplace(program.procedures.size(), copied);
    program.procedures.push_back(program.procedures[copied]);
  }
  return slices;
}

} // namespace tickbound::transform
