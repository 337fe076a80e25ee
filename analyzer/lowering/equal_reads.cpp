#include "analyzer/lowering/equal_reads.h"

#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/support/limits.h"

#include <deque>

namespace tickbound::lowering {
namespace {

bool areAlike(const ByteRead& a, const ByteRead& b) { return a.region == b.region && a.type == b.type; }

/// Follows the offset of a read back along all paths.
class BackwardWalk {
public:
  BackwardWalk(const Program& program, const Procedure& procedure, const ByteReads& reads)
      : program_(program), reads_(reads), entering_(procedure.nodeCount) {
    for (const Edge& edge : procedure.edges) entering_[edge.to].push_back(&edge);
  }

  [[nodiscard]] const ByteRead* readAt(const Edge& edge) const {
    const auto* havoc = std::get_if<action::Havoc>(&edge.action);
    const auto found = havoc != nullptr ? reads_.find(havoc->target) : reads_.end();
    return found != reads_.end() ? &found->second : nullptr;
  }

  [[nodiscard]] std::optional<VariableId> earlierRead(NodeId start, const ByteRead& read) const {
    std::set<VariableId> found;
    std::map<NodeId, Term> offsets{{start, read.offset}};
    for (std::vector open{start}; !open.empty();) {
      const NodeId node = open.back();
      open.pop_back();
      if (node == Procedure::entry || offsets.size() > limits::reading::mostEdgesSearched)
        return std::nullopt;
      for (const Edge* edge : entering_[node]) {
        const std::optional<Term> offset = valueBefore(program_, offsets.at(node), edge->action);
        if (!offset) return std::nullopt;
        if (const ByteRead* other = readAt(*edge);
            other != nullptr && areAlike(*other, read) && other->offset == *offset) {
          found.insert(std::get<action::Havoc>(edge->action).target);
          continue;
        }
        const auto [known, isNew] = offsets.emplace(edge->from, *offset);
        if (known->second != *offset) return std::nullopt;
        if (isNew) open.push_back(edge->from);
      }
    }
    return found.size() == 1 ? std::optional(*found.begin()) : std::nullopt;
  }

  /// What the offset is on entry along some paths, if calls leave their cursors where they were.
  [[nodiscard]] std::set<Term> likelyOffsetsOnEntry(NodeId start, const ByteRead& read) const {
    std::set<Term> found;
    std::set<std::pair<NodeId, Term>> seen;
    for (std::deque<std::pair<NodeId, Term>> open{{start, read.offset}};
         !open.empty() && seen.size() < limits::reading::mostEdgesSearched; open.pop_front()) {
      const auto [node, offset] = open.front();
      if (node == Procedure::entry) found.insert(offset);
      for (const Edge* edge : entering_[node]) {
        if (std::holds_alternative<action::Turn>(edge->action)) continue;
        const std::optional<Term> before = std::holds_alternative<action::Call>(edge->action)
                                               ? offset
                                               : valueBefore(program_, offset, edge->action);
        if (before && seen.emplace(edge->from, *before).second) open.emplace_back(edge->from, *before);
      }
    }
    return found;
  }

private:
  const Program& program_;
  const ByteReads& reads_;
  std::vector<std::vector<const Edge*>> entering_;
};

void restrict(Edge& read, const std::function<Formula(const Term&)>& suchThat) {
  auto& havoc = std::get<action::Havoc>(read.action);
  havoc.suchThat = havoc.suchThat && suchThat(Term::of(havoc.target));
}

/// Returns the term's value on entry, which later assignments leave alone.
Term frozenOnEntry(Program& program, Procedure& procedure, const Term& term) {
  if (term.isConstant()) return term;
  const VariableId copy = program.addVariable(
      {.name = "start", .source = {}, .type = {}, .range = {}, .initial = {}, .file = {}});
  const NodeId next = procedure.addNode();
  for (Edge& edge : procedure.edges)
    if (edge.from == Procedure::entry) edge.from = next;
  procedure.edges.push_back({Procedure::entry, next, action::Assign{copy, term}, procedure.place.line});
  return Term::of(copy);
}

} // namespace

void equateReads(const Program& program, Procedure& procedure, const ByteReads& reads) {
  if (reads.size() < 2) return;
  const BackwardWalk walk(program, procedure, reads);
  SymbolSet described;
  for (const Edge& edge : procedure.edges)
    if (const auto* havoc = std::get_if<action::Havoc>(&edge.action); havoc != nullptr && !havoc->suchThat.isTrue())
      described.insert(havoc->target);
  std::vector<std::pair<Edge*, VariableId>> copies;
  for (Edge& edge : procedure.edges)
    if (const ByteRead* read = walk.readAt(edge))
      if (const std::optional<VariableId> earlier = walk.earlierRead(edge.from, *read);
          earlier && !writes(edge.action, *earlier))
        copies.emplace_back(&edge, *earlier);
  for (const auto& [edge, earlier] : copies) {
    // What is known of a string's byte need not be said twice.
    const auto& havoc = std::get<action::Havoc>(edge->action);
    if (havoc.suchThat.isTrue() || described.contains(earlier))
      edge->action = action::Assign{havoc.target, Term::of(earlier)};
    else
      restrict(*edge, [&, source = earlier](const Term& value) { return equal(value, Term::of(source)); });
  }
}

std::optional<ByteRead> addFirstByte(Program& program, Procedure& procedure, const ByteReads& reads) {
  if (reads.empty()) return std::nullopt;
  const BackwardWalk walk(program, procedure, reads);
  const SymbolSet parameters(procedure.parameters.begin(), procedure.parameters.end());
  std::optional<ByteRead> first;
  std::vector<std::size_t> readers;
  for (std::size_t index = 0; index < procedure.edges.size(); ++index) {
    const Edge& edge = procedure.edges[index];
    const ByteRead* read = walk.readAt(edge);
    if (read == nullptr || !read->region.isInput() || (first && !areAlike(*first, *read)) ||
        walk.earlierRead(edge.from, *read))
      continue;
    const std::set<Term> offsets = walk.likelyOffsetsOnEntry(edge.from, *read);
    if (!first && offsets.size() == 1 && std::ranges::includes(parameters, offsets.begin()->symbols()))
      first = {read->region, read->type, *offsets.begin()};
    if (first && offsets.contains(first->offset)) readers.push_back(index);
  }
  if (!first) return std::nullopt;
  const VariableId byte = program.addVariable({.name = "first byte",
                                               .source = {},
                                               .type = {},
                                               .range = first->type.range(),
                                               .initial = {},
                                               .file = {}});
  procedure.parameters.push_back(byte);
  const Term start = frozenOnEntry(program, procedure, first->offset);
  for (const std::size_t index : readers)
    restrict(procedure.edges[index],
             [&, offset = walk.readAt(procedure.edges[index])->offset](const Term& value) {
               return unequal(offset, start) || equal(value, Term::of(byte));
             });
  return first;
}

} // namespace tickbound::lowering
