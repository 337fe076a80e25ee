#include "analyzer/binary/early_exit.h"

#include "analyzer/support/graph.h"

#include <algorithm>

namespace tickbound::binary {

std::int64_t bytesWithoutCalls(const std::map<Address, Passage>& code, Address entry) {
  std::map<Address, NodeId> ids;
  for (const auto& [address, passage] : code) ids.emplace(address, ids.size());
  Successors forward(ids.size());
  Successors backward(ids.size());
  std::vector<NodeId> calls;
  std::vector<NodeId> ends;
  for (const auto& [address, passage] : code) {
    const NodeId id = ids.at(address);
    if (passage.calls) calls.push_back(id);
    if (passage.ends) ends.push_back(id);
    for (const Address next : passage.successors) {
      forward[id].push_back(ids.at(next));
      backward[ids.at(next)].push_back(id);
    }
  }
  const std::vector<bool> leadsToCall = reachedFrom(backward, calls);
  for (NodeId id = 0; id < ids.size(); ++id)
    if (!leadsToCall[id]) ends.push_back(id);
  const std::vector<bool> leadsToEnd = reachedFrom(backward, ends);
  const std::vector<bool> isReached = reachedFrom(forward, {ids.at(entry)});
  std::int64_t most = 0;
  for (const auto& [address, id] : ids)
    if (isReached[id] && leadsToEnd[id]) most = std::max(most, code.at(address).bytes);
  return most;
}

} // namespace tickbound::binary
