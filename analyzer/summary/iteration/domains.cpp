#include "analyzer/summary/iteration/domains.h"
#include "analyzer/support/limits.h"

namespace tickbound::summary {
namespace {

Abstraction product(LoopBody& body, std::initializer_list<IterationDomain> domains) {
  Abstraction abstraction(body);
  for (const IterationDomain domain : domains) {
    const Budget::Share share(body.query().solver().budget(), limits::domains::allowance);
    domain(body, abstraction);
  }
  return abstraction;
}

} // namespace

Abstraction abstractFully(LoopBody& body) {
  return product(body, {abstractGuards, abstractRecurrences, abstractResidues, abstractScaling,
                        abstractChanges, abstractCeilings, abstractOvertaking, abstractSolvable, abstractSums,
                        abstractSpreading, abstractBitLengths});
}

Abstraction abstractInductively(LoopBody& body) { return product(body, {abstractGuards, abstractChanges}); }

} // namespace tickbound::summary
