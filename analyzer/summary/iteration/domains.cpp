#include "analyzer/summary/iteration/domains.h"

namespace tickbound::summary {
namespace {

/// For each domain, in the units of `Budget`: one that fails leaves the others their turn.
constexpr long allowance = 2500;

Abstraction product(LoopBody& body, std::initializer_list<IterationDomain> domains) {
  Abstraction abstraction(body);
  for (const IterationDomain domain : domains) {
    const Budget::Share share(body.query().solver().budget(), allowance);
    domain(body, abstraction);
  }
  return abstraction;
}

} // namespace

Abstraction abstractFully(LoopBody& body) {
  return product(body, {abstractGuards, abstractRecurrences, abstractScaling, abstractChanges,
                        abstractOvertaking, abstractSolvable, abstractSums, abstractSpreading});
}

Abstraction abstractInductively(LoopBody& body) { return product(body, {abstractGuards, abstractChanges}); }

} // namespace tickbound::summary
