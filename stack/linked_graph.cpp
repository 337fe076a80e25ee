#include "stack/linked_graph.h"

#include <algorithm>

namespace tickbound::stack {
namespace {

/// The source that one routine may hold the code of: a procedure, and those that were inlined into it.
struct Extent {
  std::set<ProcedureId> members;
  std::set<ProcedureId> callees, pointerTargets;
  std::set<std::string> bodilessTargets;
  std::vector<Gap> unknownCode;
  bool callsPointer = false;
  bool hasAssembly = false;
  bool growsFrame = false;
  /// Whether a member left no trace, as one does that GCC has merged with an identical function.
  bool hasLostMember = false;
  /// The members that may have been merged so, and lead to a call through a pointer.
  std::vector<ProcedureId> mergedMembers;
};

class GraphBuilder {
public:
  GraphBuilder(const Program& program, const SourceFacts& source, const RoutineIndex& routines,
               const Statements& statements)
      : procedures_(program.procedures), source_(source), routines_(routines), statements_(statements) {}

  LinkedGraph build() {
    nodes_.resize(procedures_.size());
    result_.ownNodes.resize(procedures_.size());
    for (ProcedureId id = 0; id < procedures_.size(); ++id)
      if (procedures_[id].isReported) result_.reported.emplace(functionOf(id), id);
    findPointerCalls();
    for (const auto& [function, id] : result_.reported) choose(id);
    for (RoutineId id = 0; id < routines_.executable().routines.size(); ++id)
      if (!routines_[id].isSpecialised) result_.entries[id] = nodeFor(id, generalProcedureOf(id));
    while (!pending_.empty()) {
      const auto [key, id] = pending_.back();
      pending_.pop_back();
      FrameNode node = described(key, id);
      std::ranges::sort(node.calls);
      node.calls.erase(std::unique(node.calls.begin(), node.calls.end()), node.calls.end());
      nodes_[id] = std::move(node);
    }
    return std::move(result_);
  }

private:
  using Key = std::pair<RoutineId, std::optional<ProcedureId>>;

  [[nodiscard]] FunctionIdentity functionOf(ProcedureId id) const { return identityOf(procedures_[id]); }

  void findPointerCalls() {
    Successors callers(procedures_.size());
    std::vector<ProcedureId> direct;
    for (ProcedureId id = 0; id < procedures_.size(); ++id) {
      for (const Edge& edge : procedures_[id].edges)
        if (const auto* call = std::get_if<action::Call>(&edge.action)) callers[call->callee].push_back(id);
      if (const auto known = source_.defined.find(functionOf(id));
          known != source_.defined.end() && !known->second.pointerLines.empty())
        direct.push_back(id);
    }
    leadsToPointerCall_ = reachedFrom(callers, direct);
  }

  [[nodiscard]] std::optional<ProcedureId> generalProcedureOf(RoutineId id) const {
    // Of folded functions, each may pass other targets.
    if (routines_.functionsOf(id).size() != 1) return std::nullopt;
    const auto found = result_.reported.find(*routines_.functionsOf(id).begin());
    return found != result_.reported.end() ? std::optional(found->second) : std::nullopt;
  }

  /// Whether the routine only holds an inlined copy of the procedure.
  [[nodiscard]] bool isHost(const Key& key) const {
    return key.second && !routines_.functionsOf(key.first).contains(functionOf(*key.second));
  }

  NodeId nodeFor(RoutineId routine, std::optional<ProcedureId> procedure) {
    const Key key(routine, procedure);
    if (const auto known = ids_.find(key); known != ids_.end()) return known->second;
    const NodeId id = ids_[key] = result_.frames.add(FrameNode());
    pending_.emplace_back(key, id);
    if (procedure && !isHost(key)) result_.ownNodes[*procedure].push_back(id);
    return id;
  }

  /// Completes the node of a procedure.
  void choose(ProcedureId id) {
    if (!chosen_.insert(id).second) return;
    const Procedure& procedure = procedures_[id];
    std::vector<RoutineId> routines = routines_.routinesOf(functionOf(id));
    if (routines.empty()) routines = routines_.hostsOf(functionOf(id));
    FrameNode node;
    for (const RoutineId routine : routines) node.calls.push_back({0, nodeFor(routine, id)});
    if (routines.empty())
      node.gap = {Gap::Kind::UnknownCode,
                  bounds::unknownCallee(procedure),
                  {procedure.place,
                   "not-linked",
                   "`" + procedure.name + "` is not in " + routines_.executable().path,
                   "the compiler or the linker has left it out, or merged it with another",
                   {}}};
    nodes_[id] = std::move(node);
  }

  /// Debugging information may miss an inlined call, so any that the routine does not make may be one.
  [[nodiscard]] Extent extentOf(RoutineId routine, ProcedureId root) const {
    RoutineIndex::Functions called;
    for (const binary::Routine::Call& call : routines_[routine].calls)
      if (!routines_.isPart(call.callee))
        called.insert(routines_.functionsOf(call.callee).begin(), routines_.functionsOf(call.callee).end());
    Extent extent;
    for (std::vector open{root}; !open.empty();) {
      const ProcedureId id = open.back();
      open.pop_back();
      if (!extent.members.insert(id).second) continue;
      const Procedure& procedure = procedures_[id];
      const SourceFacts::Definition& definition = source_.defined.at(functionOf(id));
      bool makesCalls = false;
      for (const Edge& edge : procedure.edges) {
        const bool isThroughPointer = definition.callsPointerOn(edge.line);
        if (const auto* callee = source_.bodilessCalleeOf(edge.action); callee != nullptr && isThroughPointer)
          extent.bodilessTargets.insert(callee->first);
        const auto* call = std::get_if<action::Call>(&edge.action);
        if (call == nullptr) continue;
        makesCalls = true;
        extent.callees.insert(call->callee);
        if (isThroughPointer) extent.pointerTargets.insert(call->callee);
        if (const FunctionIdentity callee = functionOf(call->callee);
            routines_.inlinedIn(routine).contains(callee) || !called.contains(callee))
          open.push_back(call->callee);
      }
      std::ranges::move(unknownCodeIn(procedure), std::back_inserter(extent.unknownCode));
      if (id != root && leadsToPointerCall_[id] && routines_.routinesOf(functionOf(id)).empty() &&
          !routines_.inlinedIn(routine).contains(functionOf(id)))
        extent.mergedMembers.push_back(id);
      extent.callsPointer |= !definition.pointerLines.empty();
      extent.hasAssembly |= definition.hasAssembly;
      extent.growsFrame |= procedure.growsFrame;
      extent.hasLostMember |= (makesCalls || procedure.growsFrame) &&
                              routines_.routinesOf(functionOf(id)).empty() &&
                              routines_.hostsOf(functionOf(id)).empty();
    }
    return extent;
  }

  /// The procedures that a call of a routine from that extent may run.
  [[nodiscard]] std::vector<ProcedureId> proceduresFor(RoutineId callee, const Extent& extent) const {
    std::vector<ProcedureId> found;
    const auto isOfCallee = [&](ProcedureId id) {
      return routines_.functionsOf(callee).contains(functionOf(id));
    };
    std::ranges::copy_if(extent.callees, std::back_inserter(found), isOfCallee);
    if (routines_.isPart(callee)) std::ranges::copy_if(extent.members, std::back_inserter(found), isOfCallee);
    return found;
  }

  void addHiddenCall(NodeId id, FrameNode& node, std::int64_t depth, const Key& callee) {
    node.calls.push_back({depth, nodeFor(callee.first, callee.second)});
    result_.hiddenCalls.emplace(id, node.calls.back().callee);
  }

  void addDirectCalls(const Key& key, NodeId id, const Extent& extent, FrameNode& node) {
    // Where a routine stands in for a merged function, its own node has the calls that this one does not
    // make.
    const bool hasOwnCallsAlone =
        isHost(key) && (!routines_.inlinedIn(key.first).contains(functionOf(key.second.value_or(0))) ||
                        (!extent.hasLostMember && !extent.hasAssembly));
    for (const auto [depth, callee] : routines_[key.first].calls) {
      const std::vector<ProcedureId> procedures = proceduresFor(callee, extent);
      for (const ProcedureId procedure : procedures)
        node.calls.push_back({depth, nodeFor(callee, procedure)});
      const std::optional<ProcedureId> general = generalProcedureOf(callee);
      // The call may be one of an identical function, which passes other targets.
      for (const ProcedureId twin : extent.mergedMembers)
        if (!general ||
            procedures_[*general].parameterNames.size() == procedures_[twin].parameterNames.size())
          if (!routines_.functionsOf(callee).empty()) addHiddenCall(id, node, depth, {callee, twin});
      if (procedures.empty() && (!hasOwnCallsAlone || routines_.functionsOf(callee).empty()))
        addHiddenCall(id, node, depth, {callee, general});
    }
  }

  /// A call by name may go through a register, as under `-mlong-calls`, whose value is then not always known.
  void addCallsByAddress(const Key& key, NodeId id, const Extent& extent, FrameNode& node) {
    const binary::Routine& routine = routines_[key.first];
    const std::int64_t depth = std::max(routine.pointerCall, routine.pointerJump).value_or(0);
    for (const RoutineId callee : routine.addressed) {
      for (const ProcedureId procedure : proceduresFor(callee, extent))
        node.calls.push_back({depth, nodeFor(callee, procedure)});
      if (routines_.functionsOf(callee).empty()) addHiddenCall(id, node, depth, {callee, std::nullopt});
    }
  }

  void addPointerCalls(const Key& key, NodeId id, const Extent& extent, FrameNode& node) {
    const binary::Routine& routine = routines_[key.first];
    // Without assembly, a jump that the source has no call for is a `switch` or a computed `goto`.
    const bool mayJumpOut = !key.second || extent.callsPointer || extent.hasAssembly;
    const std::optional<std::int64_t> depth =
        std::max(routine.pointerCall, mayJumpOut ? routine.pointerJump : std::nullopt);
    if (!depth || (isHost(key) && !mayJumpOut)) return;
    if (!extent.callsPointer) {
      node.calls.push_back(
          {*depth,
           result_.frames.add(Gap{
               Gap::Kind::UnknownCode,
               bounds::namedUnknown("call", "cost", "pointer in " + node.function(), node.place),
               {node.place,
                "indirect-call",
                "the machine code of `" + node.function() + "` calls through a pointer that no source shows",
                "give the stack of that call under `unknowns` in a .tickbound file",
                {}}})});
      return;
    }
    const auto callByName = [&](const std::string& symbol) {
      const std::vector<RoutineId> targets = routines_.named(symbol);
      for (const RoutineId target : targets)
        addHiddenCall(id, node, *depth, {target, generalProcedureOf(target)});
      return !targets.empty();
    };
    for (const ProcedureId target : extent.pointerTargets) {
      // Its file may lack debugging information. With no symbol either, it has no address.
      if (routines_.routinesOf(functionOf(target)).empty()) {
        callByName(procedures_[target].name);
        continue;
      }
      choose(target);
      node.calls.push_back({*depth, target});
    }
    for (const std::string& name : extent.bodilessTargets)
      if (const SourceFacts::Declaration& declared = source_.bodiless.at(name);
          !callByName(declared.symbol) && routines_.executable().isDynamic)
        node.calls.push_back({*depth, result_.frames.add(missingFrameOf(name, declared.place))});
    for (const Gap& gap : extent.unknownCode) node.calls.push_back({*depth, result_.frames.add(gap)});
  }

  /// A compiler makes calls of its own accord only to its helpers, to parts, and to `memcpy` and its like.
  [[nodiscard]] bool callsOnlyAsWritten(const binary::Routine& routine, const Extent& extent) const {
    return !routine.pointerCall && std::ranges::all_of(routine.calls, [&](const binary::Routine::Call& call) {
      const std::string& name = routines_[call.callee].names.front();
      return !routines_.isPart(call.callee) && !name.starts_with("mem") && !name.starts_with("__") &&
             !proceduresFor(call.callee, extent).empty();
    });
  }

  [[nodiscard]] SourcePlace placeOf(const Key& key) const {
    if (key.second) return procedures_[*key.second].place;
    const std::vector<binary::Origin>& origins = routines_[key.first].origins;
    return origins.empty() ? SourcePlace{routines_.executable().path}
                           : SourcePlace{origins.front().file, origins.front().line};
  }

  /// Returns whether the configuration gives all the stack that a call of it takes.
  bool takeStatedCost(const Key& key, FrameNode& node) const {
    const StatedCost* cost = statedFrameOf(node.function(), statements_);
    const std::optional<long> bytes = cost != nullptr ? constantOf(*cost) : std::nullopt;
    if (cost == nullptr || (!cost->replacesBody && (!bytes || !routines_.functionsOf(key.first).empty())))
      return false;
    node.bytes = bytes.value_or(0);
    if (!bytes) node.gap = dynamicFrameOf(node.function(), node.place);
    node.assumptions.push_back(stated(node.place, "configured-cost",
                                      "`" + node.function() + "` takes " + cost->most + " bytes of stack",
                                      cost->place));
    return true;
  }

  FrameNode described(const Key& key, NodeId id) {
    const binary::Routine& routine = routines_[key.first];
    FrameNode node{isHost(key) ? procedures_[key.second.value_or(0)].name : routine.names.front(),
                   placeOf(key), routine.frameBytes};
    node.isPart = routines_.isPart(key.first);
    if (takeStatedCost(key, node)) return node;
    if (routine.isImported) {
      node.gap = missingFrameOf(node.name, node.place);
      return node;
    }
    if (!routine.fault.empty()) {
      node.gap = {Gap::Kind::UnknownCode,
                  bounds::namedUnknown("call", "cost", node.function(), node.place),
                  {node.place,
                   "machine-code",
                   "the stack pointer cannot be followed through `" + node.name + "`: " + routine.fault,
                   "give its stack under `unknowns` in a .tickbound file",
                   {}}};
      node.bytes = 0;
      return node;
    }
    if (isHost(key))
      node.assumptions.push_back(
          {node.place,
           "inlined-frame",
           "`" + node.name + "` is inlined, and gets the frame of `" + routine.names.front() + "`",
           {},
           {}});
    if (routine.switchesStack)
      node.assumptions.push_back(
          {node.place,
           "stack-switch",
           "`" + node.name + "` loads the stack pointer; all that follows counts as if on the same stack",
           {},
           {}});
    const Extent extent = key.second ? extentOf(key.first, *key.second) : Extent();
    if (routine.isDynamic && (!isHost(key) || extent.growsFrame))
      node.gap = dynamicFrameOf(node.function(), node.place);
    if ((node.gap && !extent.growsFrame) || extent.hasLostMember) result_.unexplained.insert(id);
    addDirectCalls(key, id, extent, node);
    if (key.second) addCallsByAddress(key, id, extent, node);
    addPointerCalls(key, id, extent, node);
    if (routine.bytesWithoutCalls.value_or(node.bytes) < node.bytes && !node.gap && !node.isPart &&
        callsOnlyAsWritten(routine, extent))
      result_.earlyExits[id] = routine.bytesWithoutCalls.value_or(0);
    return node;
  }

  const std::vector<Procedure>& procedures_;
  const SourceFacts& source_;
  const RoutineIndex& routines_;
  const Statements& statements_;
  LinkedGraph result_;
  std::vector<FrameNode>& nodes_ = result_.frames.nodes;
  std::map<Key, NodeId> ids_;
  std::set<ProcedureId> chosen_;
  std::vector<bool> leadsToPointerCall_;
  std::vector<std::pair<Key, NodeId>> pending_;
};

} // namespace

LinkedGraph linkedGraphOf(const Program& program, const SourceFacts& source, const RoutineIndex& routines,
                          const Statements& statements) {
  return GraphBuilder(program, source, routines, statements).build();
}

} // namespace tickbound::stack
