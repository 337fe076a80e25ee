#include "bounds/twins.h"

#include "analyzer/ir/edges.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/support/limits.h"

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
  friend auto operator<=>(const Copy&, const Copy&) = default;
};

class Twinning {
public:
  Twinning(Program& program, const Metric& metric)
      : program_(program), metric_(metric), calls_(callGraphOf(program)), cones_(calls_.size()),
        unknownEdges_(calls_.size()) {}

  std::map<ProcedureId, Twins> run() {
    for (const std::vector<ProcedureId>& component : componentsOf(calls_)) {
      const Cone cone = coneOf(component);
      for (const ProcedureId member : component) cones_[member] = cone;
    }
    std::map<ProcedureId, Twins> twins;
    for (ProcedureId id = 0; id < cones_.size(); ++id) {
      if (!cones_[id].repeats || cones_[id].unknowns.empty()) continue;
      twins[id] = {};
      request({id, true});
      for (const Unknown& unknown : cones_[id].unknowns) request({id, false, unknown});
    }
    // Copies keep the order of their originals, which guides the analysis of a cycle.
    for (auto next = static_cast<ProcedureId>(calls_.size()); auto& [copy, id] : ids_) id = next++;
    for (const auto& [copy, id] : ids_) program_.procedures.push_back(bodyOf(copy));
    for (auto& [id, own] : twins) {
      own.known = idOf({id, true});
      for (const Unknown& unknown : cones_[id].unknowns) own.counting[unknown] = idOf({id, false, unknown});
    }
    return twins;
  }

private:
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
    const std::size_t edges =
        std::transform_reduce(cone.members.begin(), cone.members.end(), std::size_t{0}, std::plus(),
                              [this](ProcedureId id) { return program_.procedures[id].edges.size(); });
    if (!cone.isEligible || edges > limits::prices::largestCone * 2 ||
        cone.unknowns.size() > limits::prices::mostUnknowns)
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
    return copy;
  }

  void request(const Copy& wanted) {
    const std::optional<Copy> copy = normalised(wanted);
    if (!copy || !ids_.emplace(*copy, 0).second) return;
    for (const ProcedureId callee : calls_[copy->original]) request({callee, copy->chargesKnownCost, copy->counted});
  }

  [[nodiscard]] ProcedureId idOf(const Copy& wanted) const {
    const std::optional<Copy> copy = normalised(wanted);
    return copy ? ids_.at(*copy) : wanted.original;
  }

  [[nodiscard]] Procedure bodyOf(const Copy& copy) const {
    Procedure twin = program_.procedures[copy.original];
    twin.isReported = false;
    for (Loop& loop : twin.loops) loop.isInSource = false;
    for (Edge& edge : twin.edges) {
      if (auto* call = std::get_if<action::Call>(&edge.action))
        call->callee = idOf({call->callee, copy.chargesKnownCost, copy.counted});
      else if (!copy.chargesKnownCost && std::holds_alternative<action::Tick>(edge.action))
        edge.action = action::Skip{};
    }
    for (const auto& [index, unknown] : unknownEdges_[copy.original]) {
      twin.edges[index].action = action::Skip{};
      if (unknown != copy.counted) continue;
      twin.edges[index].action = action::Tick{1};
      // A call gives its stack back.
      if (metric_.kind == Metric::Kind::Stack) appendTo(twin, index, action::Tick{-1});
    }
    return twin;
  }

  Program& program_;
  const Metric& metric_;
  Successors calls_;
  std::vector<Cone> cones_;
  /// For each procedure, by the index of the edge.
  std::vector<std::map<std::size_t, Unknown>> unknownEdges_;
  std::map<Copy, ProcedureId> ids_;
};

} // namespace

std::map<ProcedureId, Twins> addTwins(Program& program, const Metric& metric) {
  return Twinning(program, metric).run();
}

} // namespace tickbound::bounds
