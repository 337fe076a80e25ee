// Analyses C files one by one, or the folders of compile databases, and holds each answer of the solver
// against Z3.
#include "analyzer/frontend/frontend.h"
#include "bounds/analyzer.h"
#include "bounds/batches/encoding.h"
#include "bounds/batches/whole_program.h"
#include "tests/oracle/oracle.h"

#include <filesystem>
#include <iostream>

namespace tickbound {
namespace {

void analyze(Program program, Oracle& oracle) {
  instrument(program, Metric::defaultFor(program));
  std::vector<ProcedureId> wanted;
  for (ProcedureId id = 0; id < program.procedures.size(); ++id)
    if (program.procedures[id].isReported) wanted.push_back(id);
  const WholeProgram whole(std::move(program));
  Handover handover;
  for (const Batch& batch : scheduleOf(whole.sliced(), wanted, std::nullopt)) {
    const Cutting cutting = whole.cut(batch, handover, true);
    Solver solver(oracle.auditor());
    Analyzer analyzer(solver, decodedExcerpt(cutting.bytes), std::nullopt);
    for (std::size_t index = 0; index < batch.steps.size(); ++index)
      if (const Finding finding = analyzer.takeStep(index);
          batch.steps[index].kind == BatchStep::Kind::Digest)
        handover.digests.emplace(batch.steps[index].procedure, cutting.restored(encoded(finding)));
  }
}

int audit(const std::vector<std::string>& paths) {
  Oracle oracle;
  for (const std::string& path : paths) {
    FrontendRequest request;
    if (std::filesystem::is_directory(path))
      request.compileDatabase = path;
    else
      request.files = {path};
    FrontendResult input = readProgram(request);
    for (const Remark& error : input.errors) std::cerr << path << ": " << error.message << '\n';
    analyze(std::move(input.program), oracle);
  }
  const Oracle::Tally& tally = oracle.tally();
  for (const std::string& fault : tally.faults) std::cout << fault << '\n';
  std::cout << tally.models << " models, " << tally.proofs << " refutations (Z3 gave up on "
            << tally.unconfirmed << "), " << tally.unknowns << " unknown (Z3 decided " << tally.missed
            << "), " << tally.faults.size() << " wrong\n";
  return tally.faults.empty() && tally.proofs > 0 ? 0 : 1;
}

} // namespace
} // namespace tickbound

int main(int argc, char** argv) { return tickbound::audit({argv + 1, argv + argc}); }
