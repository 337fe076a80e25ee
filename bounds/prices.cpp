#include "bounds/prices.h"

#include "analyzer/ir/edges.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <numeric>

namespace tickbound::bounds {
namespace {

/// A procedure with those below it that meet unknown code.
struct Cone {
  std::set<ProcedureId> members;
  std::set<Unknown> unknowns;
  bool repeats = false;
  bool isTooLarge = false;
};

class Twinning {
public:
  Twinning(Program& program, const Metric& metric)
      : program_(program), metric_(metric), calls_(callGraphOf(program)), cones_(calls_.size()),
        unknownEdges_(calls_.size()) {}

  Prices run() {
    for (const std::vector<ProcedureId>& component : componentsOf(calls_)) {
      const Cone cone = coneOf(component);
      for (const ProcedureId member : component) cones_[member] = cone;
    }
    Prices prices;
    std::set<ProcedureId> copied;
    for (ProcedureId id = 0; id < cones_.size(); ++id)
      if (const Cone& cone = cones_[id]; cone.repeats && !cone.members.empty()) {
        prices.twins[id] = 0;
        copied.insert(cone.members.begin(), cone.members.end());
        for (const Unknown& unknown : cone.unknowns) priceOf_[unknown] = 0;
      }
    // Their order guides the analysis, so it must not depend on which other functions there are.
    for (auto& [unknown, price] : priceOf_) prices.unknowns[price = addPrice(unknown)] = unknown;
    for (const ProcedureId id : copied) twinOf_.emplace(id, calls_.size() + twinOf_.size());
    for (const ProcedureId id : copied) program_.procedures.push_back(twinOf(id));
    for (auto& [id, twin] : prices.twins) twin = twinOf_.at(id);
    return prices;
  }

private:
  Cone coneOf(const std::vector<ProcedureId>& component) {
    Cone cone;
    for (const ProcedureId member : component) {
      const Procedure& procedure = program_.procedures[member];
      cone.repeats |= component.size() > 1 || !procedure.loops.empty();
      for (const ProcedureId callee : calls_[member]) {
        const Cone& below = cones_[callee];
        cone.repeats |= callee == member || below.repeats;
        cone.isTooLarge |= below.isTooLarge;
        cone.members.insert(below.members.begin(), below.members.end());
        cone.unknowns.insert(below.unknowns.begin(), below.unknowns.end());
      }
      if (!cone.isTooLarge) addOwnUnknowns(member, cone);
    }
    if (!cone.unknowns.empty()) cone.members.insert(component.begin(), component.end());
    const std::size_t edges =
        std::transform_reduce(cone.members.begin(), cone.members.end(), std::size_t{0}, std::plus(),
                              [this](ProcedureId id) { return program_.procedures[id].edges.size(); });
    if (cone.isTooLarge || edges > limits::prices::largestCone ||
        cone.unknowns.size() > limits::prices::mostUnknowns)
      return {{}, {}, cone.repeats, true};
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
        cone.isTooLarge = true;
    }
  }

  VariableId addPrice(const Unknown& unknown) {
    Variable price;
    price.name = unknown.id;
    price.source = unknown.source;
    price.isGlobal = true;
    price.range = Range{0, Rational(UINT64_MAX)};
    return program_.addVariable(std::move(price));
  }

  [[nodiscard]] Procedure twinOf(ProcedureId id) const {
    Procedure twin = program_.procedures[id];
    twin.isReported = false;
    for (Loop& loop : twin.loops) loop.isInSource = false;
    for (Edge& edge : twin.edges)
      if (auto* call = std::get_if<action::Call>(&edge.action);
          call != nullptr && twinOf_.contains(call->callee))
        call->callee = twinOf_.at(call->callee);
    for (const auto& [index, unknown] : unknownEdges_[id]) {
      const Term price = Term::of(priceOf_.at(unknown));
      twin.edges[index].action = action::Tick{price};
      // A call gives its stack back.
      if (metric_.kind == Metric::Kind::Stack) appendTo(twin, index, action::Tick{-price});
    }
    return twin;
  }

  Program& program_;
  const Metric& metric_;
  Successors calls_;
  std::vector<Cone> cones_;
  /// For each procedure, by the index of the edge.
  std::vector<std::map<std::size_t, Unknown>> unknownEdges_;
  std::map<Unknown, VariableId> priceOf_;
  std::map<ProcedureId, ProcedureId> twinOf_;
};

} // namespace

Prices addPricedTwins(Program& program, const Metric& metric) { return Twinning(program, metric).run(); }

} // namespace tickbound::bounds
