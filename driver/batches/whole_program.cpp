#include "driver/batches/whole_program.h"
#include "analyzer/transform/counters.h"
#include "analyzer/transform/large_cycles.h"
#include "analyzer/transform/mod_ref.h"
#include "analyzer/transform/repeated_calls.h"
#include "analyzer/transform/slicing.h"
#include "analyzer/transform/thinning.h"
#include "bounds/causes.h"
#include "driver/batches/encoding.h"

#include <algorithm>

namespace tickbound::driver {
namespace {

Program prepared(Program program) {
  transform::shareResultsOfRepeatedCalls(program);
  transform::addLoopCounters(program);
  return program;
}

Procedure outlineForCauses(const Program& program, ProcedureId id) {
  Procedure outline = transform::outlineOf(program.procedures[id], {}, {});
  if (bounds::onlyComputes(program, id)) outline.edges = {{Procedure::entry, Procedure::exit, {}}};
  return outline;
}

Renumbering::Map positionIn(const std::vector<std::uint32_t>& sorted) {
  return [&sorted](std::uint32_t number) {
    return static_cast<std::uint32_t>(std::ranges::lower_bound(sorted, number) - sorted.begin());
  };
}

/// Variables keep their order, which guides the analysis. Lines are numbered as they come, and each
/// file's apart, since an edit changes how those of two files compare.
EncodedBatch withOwnNumbers(BatchInput input, const Program& whole, std::vector<VariableId> used,
                            std::vector<ProcedureId> procedures) {
  input.original.variables.reserve(used.size());
  // The analysis needs no names, and that of a temporary holds its number in the whole program.
  for (const Symbol variable : used)
    input.original.variables.emplace_back(whole.variables[variable]).name.clear();

  EncodedBatch encodedBatch{{}, std::move(used), std::move(procedures), {0}};
  std::map<std::pair<std::size_t, std::uint32_t>, std::uint32_t> lines;
  const auto numberLine = [&](std::size_t file, std::uint32_t line) {
    const auto [known, isNew] = lines.try_emplace({file, line}, encodedBatch.lines.size());
    if (isNew) encodedBatch.lines.push_back(line);
    return known->second;
  };
  encodedBatch.bytes =
      encoded(input, {positionIn(encodedBatch.variables), positionIn(encodedBatch.procedures), numberLine});
  return encodedBatch;
}

} // namespace

SummaryStore::Entry::Entry(summary::CalleeSummary found)
    : summary(std::move(found)), variables(variablesIn(summary)) {}

std::string EncodedBatch::restored(std::string_view finding) const {
  const auto lookUpIn = [](const std::vector<std::uint32_t>& numbers) {
    return [&numbers](std::uint32_t number) { return numbers.at(number); };
  };
  const auto lineOf = [this](std::size_t /*file*/, std::uint32_t number) { return lines.at(number); };
  return encoded(decodedFinding(finding), {lookUpIn(variables), lookUpIn(procedures), lineOf});
}

WholeProgram::WholeProgram(Program program, std::optional<ProcedureId> entry)
    : entry_(entry), original_(prepared(std::move(program))), hubs_(transform::breakLargeCycles(original_)),
      slices_(transform::specialisedSlices(original_)), originalCalls_(callGraphOf(original_)),
      slicedCalls_(callGraphOf(sliced_)), inliner_(sliced_) {
  if (entry) contextGlobals_ = bounds::contextGlobalsOf(sliced_);
}

/// Each procedure of the batch, and whether it comes with its sliced body. Slices of loops copy small
/// callees.
std::map<ProcedureId, bool> WholeProgram::bodiesNeededBy(const Batch& batch,
                                                         const SummaryStore& store) const {
  std::map<ProcedureId, bool> hasBody;
  const bool hasViews = !batch.isInContext() && std::ranges::any_of(batch.members, [&](ProcedureId id) {
    return !sliced_.procedures[id].loops.empty();
  });
  for (std::vector<ProcedureId> open = batch.members; !open.empty();) {
    const ProcedureId id = open.back();
    open.pop_back();
    const bool isMember = std::ranges::binary_search(batch.members, id);
    // The figures in context would miss the calls that an outline leaves out.
    const bool isWhole = store.failures.contains(id) ? isMember && batch.isInContext()
                                                     : isMember || (hasViews && inliner_.isSmall(id));
    if (hasBody.emplace(id, isWhole).second && isWhole)
      open.insert(open.end(), slicedCalls_[id].begin(), slicedCalls_[id].end());
  }
  for (const ProcedureId member : batch.members)
    for (const ProcedureId callee : originalCalls_[member]) hasBody.emplace(callee, false);
  if (batch.ownSlice) hasBody.emplace(*batch.ownSlice, false);
  return hasBody;
}

bounds::ContextQuestion WholeProgram::questionOf(const Batch& batch, const SummaryStore& store) const {
  bounds::ContextQuestion question{batch.members, {}, {}};
  for (const ProcedureId member : batch.members) {
    question.globals.push_back(contextGlobals_[member]);
    if (member == entry_) question.calls.push_back(bounds::startOf(sliced_, contextGlobals_[member]));
  }
  for (const ProcedureId callee : batch.callees) question.globals.push_back(contextGlobals_[callee]);
  for (const ProcedureId caller : batch.callers)
    for (const bounds::CallContext& call : store.inContext.at(caller).calls)
      if (std::ranges::binary_search(batch.members, call.callee)) question.calls.push_back(call);
  return question;
}

EncodedBatch WholeProgram::encode(const Batch& batch, const SummaryStore& store,
                                  const BatchOptions& options) const {
  BatchInput input{{}, {}, {}, batch.steps, batch.ownSlice, {}, options};
  if (batch.isInContext()) input.context = questionOf(batch, store);
  std::vector<ProcedureId> ids;
  for (const auto& [id, hasBody] : bodiesNeededBy(batch, store)) {
    ids.push_back(id);
    const auto failure = store.failures.find(id);
    const action::UnknownCost anyCost{failure == store.failures.end() ? Remark() : failure->second};
    const bool isMember = hasBody && std::ranges::binary_search(batch.members, id);
    const Procedure& sliced = sliced_.procedures[id];
    // A callee's skips would make the key change with edits that its slice does not show.
    input.sliced.procedures.push_back(
        isMember  ? sliced
        : hasBody ? transform::compacted(sliced)
                  : transform::outlineOf(sliced, inliner_.globalsWrittenBy(id), anyCost));
    input.original.procedures.push_back(isMember ? original_.procedures[id]
                                                 : outlineForCauses(original_, id));
    for (Program* program : {&input.sliced, &input.original}) program->procedures.back().assumptions.clear();
  }
  std::vector<VariableId> used = variablesIn(input);
  for (const ProcedureId id : batch.callees)
    if (const auto entry = store.calleeSummaries.find(id); entry != store.calleeSummaries.end()) {
      input.calleeSummaries.emplace(id, entry->second.summary);
      used.insert(used.end(), entry->second.variables.begin(), entry->second.variables.end());
    }
  return withOwnNumbers(std::move(input), original_, withoutRepeats(std::move(used)), std::move(ids));
}

std::vector<Remark> WholeProgram::assumptionsOf(ProcedureId procedure) const {
  return assumptionsFrom(original_, originalCalls_, procedure);
}

std::set<FunctionIdentity> WholeProgram::behindBrokenCycles() const {
  if (!entry_) return {};
  const std::vector<bool> isReached = reachedFrom(originalCalls_, {*entry_});
  Successors calls = originalCalls_;
  std::vector<ProcedureId> hidden;
  for (const auto& [outline, hub] : hubs_) {
    calls[outline].push_back(hub);
    if (isReached[outline]) hidden.push_back(hub);
  }
  std::set<FunctionIdentity> functions;
  for (const auto& members : componentsOf(calls, hidden))
    for (const ProcedureId member : members) functions.insert(identityOf(original_.procedures[member]));
  return functions;
}

} // namespace tickbound::driver
