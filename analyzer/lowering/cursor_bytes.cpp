#include "analyzer/lowering/cursor_bytes.h"

#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/support/limits.h"

namespace tickbound::lowering {
namespace {

/// Finds at which nodes each byte is yet to be read, as partial redundancy elimination finds what is
/// anticipated, and keeps the ghosts true there.
class GhostKeeper {
public:
  GhostKeeper(Program& program, Procedure& procedure, const ByteUses& uses)
      : program_(program), procedure_(procedure), uses_(uses), entering_(edgesEntering(procedure)),
        needed_(procedure.nodeCount) {}

  ByteInterface run(bool mayExtendInterface) {
    for (Edge& edge : procedure_.edges)
      if (auto* havoc = std::get_if<action::Havoc>(&edge.action))
        if (const auto read = uses_.reads.find(havoc->target);
            read != uses_.reads.end() && admit(read->second)) {
          havoc->suchThat =
              havoc->suchThat && equal(Term::of(havoc->target), Term::of(ghosts_.at(read->second)));
          need(edge.from, read->second);
        }
    ByteInterface interface = mayExtendInterface ? extendInterface() : ByteInterface();
    for (std::size_t index = procedure_.edges.size(); index-- > 0;) keepTrue(index);
    return interface;
  }

private:
  bool admit(const BytePlace& place) {
    if (!ghosts_.contains(place) && ghosts_.size() < limits::reading::mostCursorBytes) {
      Variable ghost;
      ghost.name = "byte" + std::to_string(ghosts_.size());
      ghost.ghost = Ghost::CursorByte;
      ghost.range = place.type.range();
      ghosts_.emplace(place, program_.addVariable(std::move(ghost)));
    }
    return ghosts_.contains(place);
  }

  [[nodiscard]] std::optional<VariableId> returnedBy(const Action& action, const BytePlace& place) const {
    const auto* assign = std::get_if<action::Assign>(&action);
    const auto found = assign != nullptr ? uses_.returned.find(assign->target) : uses_.returned.end();
    return found != uses_.returned.end() && found->second == place ? std::optional(found->first)
                                                                   : std::nullopt;
  }

  /// The same byte, as it is known before the action. A step of the cursor is followed only back to the
  /// cursor itself, as in `*p++`, since a loop would give ever more places.
  [[nodiscard]] std::optional<BytePlace> before(const Action& action, const BytePlace& place) const {
    const std::optional<Term> offset = valueBefore(program_, place.offset, action);
    if (!offset) return std::nullopt;
    const bool isCopy = offset->constant().abs() <= place.offset.constant().abs() &&
                        offset->summands().size() <= place.offset.summands().size() &&
                        !writesAny(action, [&](VariableId target) { return offset->mentions(target); });
    const bool undoesStep = offset->isParallelTo(place.offset) && offset->constant().isZero();
    return isCopy || undoesStep ? std::optional(BytePlace{place.region, place.type, *offset}) : std::nullopt;
  }

  void need(NodeId start, const BytePlace& sought) {
    for (std::vector open{std::pair(start, sought)}; !open.empty();) {
      const auto [node, place] = open.back();
      open.pop_back();
      if (!needed_[node].insert(place).second) continue;
      for (const std::size_t index : entering_[node]) {
        const Edge& edge = procedure_.edges[index];
        if (const auto earlier = before(edge.action, place);
            earlier && !returnedBy(edge.action, place) && admit(*earlier))
          open.emplace_back(edge.from, *earlier);
      }
    }
  }

  ByteInterface extendInterface() {
    ByteInterface interface;
    const std::vector<VariableId> results = procedure_.results;
    for (const auto& [place, ghost] : std::map(ghosts_))
      if (interface.results.empty() && std::ranges::count(results, place.offset, &Term::of) > 0) {
        need(Procedure::exit, place);
        interface.results.push_back(place);
        procedure_.results.push_back(ghost);
      }
    const SymbolSet parameters(procedure_.parameters.begin(), procedure_.parameters.end());
    for (const BytePlace& place : needed_[Procedure::entry])
      if (interface.parameters.size() < limits::reading::mostBytesPassed &&
          std::ranges::includes(parameters, place.offset.symbols())) {
        interface.parameters.push_back(place);
        procedure_.parameters.push_back(ghosts_.at(place));
      }
    return interface;
  }

  /// A ghost that is copied from is changed last.
  void keepTrue(std::size_t index) {
    const Edge edge = procedure_.edges[index];
    std::vector<Action> copies;
    std::vector<Action> others;
    for (const BytePlace& place : needed_[edge.to]) {
      const VariableId ghost = ghosts_.at(place);
      const std::optional<BytePlace> earlier = before(edge.action, place);
      if (const std::optional<VariableId> value = returnedBy(edge.action, place))
        others.emplace_back(action::Assign{ghost, Term::of(*value)});
      else if (!earlier || !needed_[edge.from].contains(*earlier))
        others.emplace_back(action::Havoc{ghost, {}, {}});
      else if (*earlier != place)
        copies.emplace_back(action::Assign{ghost, Term::of(ghosts_.at(*earlier))});
    }
    std::ranges::move(others, std::back_inserter(copies));
    for (Action& action : copies) {
      const NodeId middle = procedure_.addNode();
      procedure_.edges[index].to = middle;
      index = procedure_.edges.size();
      procedure_.edges.push_back({middle, edge.to, std::move(action), edge.line});
    }
  }

  Program& program_;
  Procedure& procedure_;
  const ByteUses& uses_;
  EdgeLists entering_;
  std::vector<std::set<BytePlace>> needed_;
  std::map<BytePlace, VariableId> ghosts_;
};

} // namespace

ByteInterface addCursorBytes(Program& program, Procedure& procedure, const ByteUses& uses,
                             bool mayExtendInterface) {
  return uses.reads.empty() ? ByteInterface() : GhostKeeper(program, procedure, uses).run(mayExtendInterface);
}

} // namespace tickbound::lowering
