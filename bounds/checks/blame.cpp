#include "bounds/checks/blame.h"

#include <algorithm>

namespace tickbound::checks {
namespace {

std::vector<results::Part> dearestNewParts(const results::Function& now, const results::Function* old) {
  // Free of lines, which may have shifted.
  const auto keyOf = [](const results::Share& share) {
    return std::tuple(share.part.kind, share.part.name, share.value.expr);
  };
  std::multiset<std::tuple<std::string, std::string, Expression>> unmatched;
  if (old != nullptr)
    for (const results::Share& share : old->explanation.shares) unmatched.insert(keyOf(share));
  std::vector<results::Part> chain;
  for (const results::Share& share : now.explanation.shares) {
    if (share.depth < chain.size()) break;
    if (unmatched.extract(keyOf(share)).empty() && share.depth == chain.size()) chain.push_back(share.part);
  }
  return chain;
}

} // namespace

std::vector<results::Part> blame(const results::Function& function, const Predecessors& risen,
                                 const results::FunctionIndex& index) {
  std::vector<results::Part> chain;
  std::set<const results::Function*> seen;
  for (const results::Function* now = &function; risen.contains(now) && seen.insert(now).second;) {
    const std::vector<results::Part>& leading = now->explanation.leading;
    std::vector<results::Part> parts = dearestNewParts(*now, risen.at(now));
    now = !parts.empty() && parts.back().kind == "call"
              ? index.calledFrom(parts.back().place, parts.back().name)
              : nullptr;
    // The leading term also leads into callees that the report lacks.
    if (now == nullptr && std::ranges::mismatch(parts, leading).in1 == parts.end()) parts = leading;
    chain.insert(chain.end(), parts.begin(), parts.end());
  }
  return chain;
}

} // namespace tickbound::checks
