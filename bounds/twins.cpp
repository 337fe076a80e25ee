#include "bounds/twins.h"

#include "analyzer/ir/edges.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/support/limits.h"
#include "analyzer/transform/mod_ref.h"

#include <algorithm>
#include <numeric>

namespace tickbound::bounds {
namespace {

/// A procedure with all that it calls.
struct Cone {
  std::set<ProcedureId> members;
  std::set<Unknown> unknowns;
  bool repeats = false;
  bool isEligible = true;
};

/// A procedure, and what it is to charge for.
struct Copy {
  ProcedureId original;
  bool chargesKnownCost;
  std::optional<Unknown> counted = {};
  /// The first member of the cycle whose activations it counts.
  std::optional<ProcedureId> cycle = {};

  [[nodiscard]] Copy of(ProcedureId callee) const { return {callee, chargesKnownCost, counted, cycle}; }
  friend auto operator<=>(const Copy&, const Copy&) = default;
};

/// Keeps only a cycle's own tests of one variable against a constant, as of a depth against its limit.
/// Slicing then drops the cursors and the data that would make the cycle too hard.
void keepOnlyLimits(Procedure& procedure, bool isOfCycle) {
  SymbolSet chosen;
  for (Edge& edge : procedure.edges)
    if (auto* havoc = std::get_if<action::Havoc>(&edge.action)) {
      chosen.insert(havoc->target);
      havoc->suchThat = {};
    }
  for (const VariableId parameter : procedure.parameters) chosen.erase(parameter);
  for (const Edge& edge : procedure.edges)
    if (const auto* assign = std::get_if<action::Assign>(&edge.action)) chosen.erase(assign->target);
  for (Edge& edge : procedure.edges) {
    const auto* test = std::get_if<action::Assume>(&edge.action);
    if (test == nullptr) continue;
    bool hasLimit = false; // and is no test of a flag, or for null
    test->condition.forEachAtom(
        [&](const Constraint& atom) { hasLimit |= atom.term().constant().abs() > 1; });
    if (const SymbolSet tested = test->condition.symbols();
        !tested.empty() && (!isOfCycle || !hasLimit || tested.size() > 1 || chosen.contains(*tested.begin())))
      edge.action = action::Skip{};
  }
}

class Twinning {
public:
  Twinning(Program& program, const Metric& metric)
      : program_(program), metric_(metric), calls_(callGraphOf(program)), cones_(calls_.size()),
        unknownEdges_(calls_.size()), modified_(transform::modifiedGlobals(program)) {}

  Twins run(bool withParts) {
    Twins twins;
    for (const std::vector<ProcedureId>& component : componentsOf(calls_)) {
      const Cone cone = coneOf(component);
      for (const ProcedureId member : component) cones_[member] = cone;
      const bool recurs = component.size() > 1 || std::ranges::count(calls_[component[0]], component[0]) > 0;
      if (recurs && (!cone.isEligible || !cone.unknowns.empty() || cone.members.size() > component.size()) &&
          component.size() <= limits::shapes::largestCycle &&
          edgesOf(component) <= (withParts ? limits::twins::largestCone : limits::recursion::mostEdgesSolved))
        for (const ProcedureId member : component) cycles_[member] = std::ranges::min(component);
    }
    for (const auto& [member, cycle] : cycles_) request({member, false, {}, cycle});
    for (ProcedureId id = 0; withParts && id < cones_.size(); ++id) {
      if (!cones_[id].repeats || cones_[id].unknowns.empty()) continue;
      twins.parts[id] = {};
      request({id, true});
      for (const Unknown& unknown : cones_[id].unknowns) request({id, false, unknown});
    }
    // Copies keep the order of their originals, which guides the analysis of a cycle.
    for (auto next = static_cast<ProcedureId>(calls_.size()); auto& [copy, id] : ids_) id = next++;
    for (const auto& [copy, id] : ids_) {
      program_.procedures.push_back(bodyOf(copy));
      if (!withParts) keepOnlyLimits(program_.procedures.back(), copy.cycle.has_value());
    }
    for (const auto& [member, cycle] : cycles_) twins.activations[member] = idOf({member, false, {}, cycle});
    for (auto& [id, own] : twins.parts) {
      own.known = idOf({id, true});
      for (const Unknown& unknown : cones_[id].unknowns) own.counting[unknown] = idOf({id, false, unknown});
    }
    return twins;
  }

private:
  [[nodiscard]] std::size_t edgesOf(const auto& procedures) const {
    return std::transform_reduce(procedures.begin(), procedures.end(), std::size_t{0}, std::plus(),
                                 [this](ProcedureId id) { return program_.procedures[id].edges.size(); });
  }

  /// A large callee of a cycle is known only by what it may write.
  [[nodiscard]] bool isOutlined(const Copy& copy) const {
    return !copy.cycle && !cones_[copy.original].isEligible;
  }

  Cone coneOf(const std::vector<ProcedureId>& component) {
    Cone cone{{component.begin(), component.end()}, {}, component.size() > 1};
    for (const ProcedureId member : component) {
      cone.repeats |= !program_.procedures[member].loops.empty();
      for (const ProcedureId callee : calls_[member]) {
        const Cone& below = cones_[callee];
        cone.repeats |= callee == member || below.repeats;
        cone.isEligible &= below.isEligible;
        cone.members.insert(below.members.begin(), below.members.end());
        cone.unknowns.insert(below.unknowns.begin(), below.unknowns.end());
      }
      if (cone.isEligible) addOwnUnknowns(member, cone);
    }
    if (!cone.isEligible || edgesOf(cone.members) > limits::twins::largestCone ||
        cone.unknowns.size() > limits::twins::mostUnknowns)
      return {{}, {}, false, false};
    return cone;
  }

  void addOwnUnknowns(ProcedureId id, Cone& cone) {
    const Procedure& procedure = program_.procedures[id];
    std::optional<UnknownCalls> names;
    for (std::size_t index = 0; index < procedure.edges.size(); ++index) {
      if (!std::holds_alternative<action::UnknownCost>(procedure.edges[index].action)) continue;
      if (!names) names.emplace(procedure);
      if (const std::optional<Unknown> unknown = names->on(procedure.edges[index]))
        cone.unknowns.insert(unknownEdges_[id][index] = *unknown);
      else
        cone.isEligible = false;
    }
  }

  /// Copies that would be alike are one. Nothing if the original will do.
  [[nodiscard]] std::optional<Copy> normalised(Copy copy) const {
    const std::set<Unknown>& unknowns = cones_[copy.original].unknowns;
    if (copy.chargesKnownCost && unknowns.empty()) return std::nullopt;
    if (copy.counted && !unknowns.contains(*copy.counted)) copy.counted.reset();
    if (const auto own = cycles_.find(copy.original); own == cycles_.end() || own->second != copy.cycle)
      copy.cycle.reset();
    return copy;
  }

  void request(const Copy& wanted) {
    const std::optional<Copy> copy = normalised(wanted);
    if (!copy || !ids_.emplace(*copy, 0).second || isOutlined(*copy)) return;
    for (const ProcedureId callee : calls_[copy->original]) request(copy->of(callee));
  }

  [[nodiscard]] ProcedureId idOf(const Copy& wanted) const {
    const std::optional<Copy> copy = normalised(wanted);
    return copy ? ids_.at(*copy) : wanted.original;
  }

  [[nodiscard]] Procedure bodyOf(const Copy& copy) const {
    if (isOutlined(copy))
      return transform::outlineOf(program_.procedures[copy.original], modified_[copy.original],
                                  action::Skip{});
    Procedure twin = program_.procedures[copy.original];
    twin.isReported = false;
    for (Loop& loop : twin.loops) loop.isInSource = false;
    for (Edge& edge : twin.edges) {
      if (auto* call = std::get_if<action::Call>(&edge.action))
        call->callee = idOf(copy.of(call->callee));
      else if (std::holds_alternative<action::UnknownCost>(edge.action) ||
               (!copy.chargesKnownCost && std::holds_alternative<action::Tick>(edge.action)))
        edge.action = action::Skip{};
    }
    for (const auto& [index, unknown] : unknownEdges_[copy.original]) {
      if (unknown != copy.counted) continue;
      twin.edges[index].action = action::Tick{1};
      // A call gives its stack back.
      if (metric_.kind == Metric::Kind::Stack) appendTo(twin, index, action::Tick{-1});
    }
    for (std::size_t index = copy.cycle ? twin.edges.size() : 0; index-- > 0;) {
      if (twin.edges[index].to == Procedure::exit && metric_.kind == Metric::Kind::Stack)
        appendTo(twin, index, action::Tick{-1});
      if (twin.edges[index].from == Procedure::entry) prependTo(twin, index, action::Tick{1});
    }
    return twin;
  }

  Program& program_;
  const Metric& metric_;
  Successors calls_;
  std::vector<Cone> cones_;
  /// For each procedure, by the index of the edge.
  std::vector<std::map<std::size_t, Unknown>> unknownEdges_;
  std::vector<SymbolSet> modified_;
  /// For each member of a cycle whose activations are counted: the first member.
  std::map<ProcedureId, ProcedureId> cycles_;
  std::map<Copy, ProcedureId> ids_;
};

} // namespace

Twins addTwins(Program& program, const Metric& metric, bool withParts) {
  return Twinning(program, metric).run(withParts);
}

} // namespace tickbound::bounds
