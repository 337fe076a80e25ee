#include "analyzer/transform/unrolling.h"

namespace tickbound::transform {

void unrollOnce(Procedure& procedure, NodeId head, const std::vector<NodeId>& members) {
  std::map<NodeId, NodeId> copies;
  for (const NodeId member : members) copies[member] = procedure.addNode();
  const std::size_t original = procedure.edges.size();
  for (std::size_t index = 0; index < original; ++index) {
    Edge copy = procedure.edges[index];
    if (!copies.contains(copy.from)) continue;
    copy.from = copies[copy.from];
    if (copy.to == head)
      procedure.edges[index].to = copies[head];
    else if (copies.contains(copy.to))
      copy.to = copies[copy.to];
    procedure.edges.push_back(std::move(copy));
  }
}

} // namespace tickbound::transform
