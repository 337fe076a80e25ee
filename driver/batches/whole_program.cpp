#include "driver/batches/whole_program.h"
#include "analyzer/transform/counters.h"
#include "analyzer/transform/repeated_calls.h"
#include "analyzer/transform/slicing.h"
#include "driver/batches/encoding.h"

#include <algorithm>

namespace tickbound::driver {
namespace {

Program prepared(Program program) {
  transform::shareResultsOfRepeatedCalls(program);
  transform::addLoopCounters(program);
  return program;
}

Program slicedCopy(Program program) {
  transform::slice(program);
  return program;
}

/// Stands for a procedure whose body is left out: it may cost anything, and write anything that the body may.
Procedure outlineOf(const Procedure& procedure, SymbolSet written, Remark obstacle) {
  Procedure outline;
  outline.name = procedure.name;
  outline.parameters = procedure.parameters;
  outline.results = procedure.results;
  transform::abstractBody(outline, std::move(written), action::UnknownCost{std::move(obstacle)});
  return outline;
}

Renumbering::Map positionIn(const std::vector<std::uint32_t>& sorted) {
  return [&sorted](std::uint32_t number) {
    return static_cast<std::uint32_t>(std::ranges::lower_bound(sorted, number) - sorted.begin());
  };
}

/// Variables keep their order, which guides the analysis. Lines are numbered as they come, since an edit
/// changes their order across files.
EncodedBatch withOwnNumbers(BatchInput input, const Program& whole, std::vector<ProcedureId> procedures) {
  SymbolSet used;
  std::ignore = encoded(input, {[&](Symbol variable) { return *used.insert(variable).first; }, {}, {}});
  // The analysis needs no names, and that of a temporary holds its number in the whole program.
  for (const Symbol variable : used)
    input.original.variables.emplace_back(whole.variables[variable]).name.clear();

  EncodedBatch encodedBatch{{}, {used.begin(), used.end()}, std::move(procedures), {0}};
  std::map<std::uint32_t, std::uint32_t> lines;
  const auto numberLine = [&](std::uint32_t line) {
    const auto [known, isNew] = lines.emplace(line, encodedBatch.lines.size());
    if (isNew) encodedBatch.lines.push_back(line);
    return known->second;
  };
  encodedBatch.bytes =
      encoded(input, {positionIn(encodedBatch.variables), positionIn(encodedBatch.procedures), numberLine});
  return encodedBatch;
}

} // namespace

std::string EncodedBatch::restored(std::string_view finding) const {
  const auto lookUpIn = [](const std::vector<std::uint32_t>& numbers) {
    return [&numbers](std::uint32_t number) { return numbers.at(number); };
  };
  return encoded(decodedFinding(finding), {lookUpIn(variables), lookUpIn(procedures), lookUpIn(lines)});
}

WholeProgram::WholeProgram(Program program)
    : original_(prepared(std::move(program))), sliced_(slicedCopy(original_)),
      originalCalls_(callGraphOf(original_)), inliner_(sliced_) {}

/// Each procedure of the batch, and whether it comes with its body. Views of loops copy small callees.
std::map<ProcedureId, bool> WholeProgram::bodiesNeededBy(const Batch& batch,
                                                         const SummaryStore& store) const {
  std::map<ProcedureId, bool> hasBody;
  for (std::vector<ProcedureId> open = batch.members; !open.empty();) {
    const ProcedureId id = open.back();
    open.pop_back();
    const bool isMember = std::ranges::binary_search(batch.members, id);
    // The figures in context would miss the calls that an outline leaves out.
    const bool isWhole =
        store.failures.contains(id) && !batch.entry ? false : isMember || inliner_.isSmall(id);
    if (hasBody.emplace(id, isWhole).second && isWhole)
      open.insert(open.end(), originalCalls_[id].begin(), originalCalls_[id].end());
  }
  return hasBody;
}

EncodedBatch WholeProgram::encode(const Batch& batch, const SummaryStore& store,
                                  const BatchOptions& options) const {
  BatchInput input{{}, {}, {}, batch.steps, batch.entry, options};
  std::vector<ProcedureId> ids;
  for (const auto& [id, hasBody] : bodiesNeededBy(batch, store)) {
    ids.push_back(id);
    const auto failure = store.failures.find(id);
    const Remark obstacle = failure == store.failures.end() ? Remark() : failure->second;
    const auto add = [&](Program& into, const Procedure& procedure, const SymbolSet& written) {
      into.procedures.push_back(hasBody ? procedure : outlineOf(procedure, written, obstacle));
      into.procedures.back().assumptions.clear();
    };
    add(input.original, original_.procedures[id], {});
    add(input.sliced, sliced_.procedures[id], inliner_.globalsWrittenBy(id));
    if (const auto calleeSummary = store.calleeSummaries.find(id);
        batch.callees.contains(id) && calleeSummary != store.calleeSummaries.end())
      input.calleeSummaries.emplace(id,
                                    std::get<summary::CalleeSummary>(decodedFinding(calleeSummary->second)));
  }
  return withOwnNumbers(std::move(input), original_, std::move(ids));
}

std::vector<Remark> WholeProgram::assumptionsOf(ProcedureId procedure) const {
  return assumptionsFrom(original_, originalCalls_, procedure);
}

} // namespace tickbound::driver
