// Analyses C files one by one, or the folders of compile databases, and holds each answer of the solver
// against Z3.
#include "driver/batches/batch_analyzer.h"
#include "driver/batches/encoding.h"
#include "driver/batches/whole_program.h"
#include "driver/program_reader.h"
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
  const driver::WholeProgram whole(std::move(program));
  driver::SummaryStore store;
  for (const driver::Batch& batch : driver::scheduleOf(whole.sliced(), wanted, std::nullopt)) {
    const driver::EncodedBatch encodedBatch = whole.encode(batch, store, true);
    Solver solver(oracle.auditor());
    driver::BatchAnalyzer analyzer(solver, driver::decodedInput(encodedBatch.bytes), std::nullopt);
    for (std::size_t index = 0; index < batch.steps.size(); ++index)
      if (const driver::Finding finding = analyzer.takeStep(index);
          batch.steps[index].kind == driver::BatchStep::Kind::Summary)
        store.calleeSummaries.emplace(batch.steps[index].procedure,
                                      encodedBatch.restored(driver::encoded(finding)));
  }
}

int audit(const std::vector<std::string>& paths) {
  Oracle oracle;
  for (const std::string& path : paths) {
    frontend::FrontendRequest request;
    if (std::filesystem::is_directory(path))
      request.compileDatabase = path;
    else
      request.files = {path};
    driver::LoweredProgram input = driver::readProgram(request);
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
