#include "driver/batches/encoded_batch.h"

#include "analyzer/transform/thinning.h"
#include "bounds/causes.h"
#include "driver/cache.h"

#include <algorithm>

#include <boost/unordered/unordered_flat_map.hpp>

namespace tickbound::driver {
namespace {

SharedParcel shared(const auto& value) { return std::make_shared<const HashedParcel>(packed(value)); }

std::vector<std::uint32_t> positionsIn(const std::vector<std::uint32_t>& sorted,
                                       std::vector<std::uint32_t> numbers) {
  for (std::uint32_t& number : numbers)
    number = static_cast<std::uint32_t>(std::ranges::lower_bound(sorted, number) - sorted.begin());
  return numbers;
}

} // namespace

HashedParcel::HashedParcel(Parcel parcel) : Parcel(std::move(parcel)), hash(hashOf(bytes)) {}

// Variables keep their order, which guides the analysis. Lines are numbered as they come, and each file's
// apart, since an edit changes how those of two files compare.
void EncodedBatch::number(std::vector<ProcedureId> procedures) {
  std::vector<Part*> parts;
  for (std::vector<Part>* list : {&original_, &sliced_, &summaries_})
    for (Part& part : *list)
      if (part.parcel) parts.push_back(&part);
  parts.push_back(&task_);

  std::vector<VariableId>& variables = legend_.variables;
  for (const Part* part : parts)
    variables.insert(variables.end(), part->parcel->legend.variables.begin(),
                     part->parcel->legend.variables.end());
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  legend_.procedures = std::move(procedures);

  boost::unordered_flat_map<std::pair<std::size_t, std::uint32_t>, std::uint32_t> lines;
  for (Part* part : parts) {
    const Legend& whole = part->parcel->legend;
    part->legend.variables = positionsIn(variables, whole.variables);
    part->legend.procedures = positionsIn(legend_.procedures, whole.procedures);
    for (std::size_t index = 0; const std::uint32_t line : whole.lines) {
      const auto [known, isNew] = lines.try_emplace({part->parcel->files[index++], line}, lines.size() + 1);
      if (isNew) legend_.lines.push_back(line);
      part->legend.lines.push_back(known->second);
    }
  }
}

std::string EncodedBatch::key() const {
  std::string key = hashOf(variables_) + task_.parcel->hash + encoded(task_.legend);
  for (std::size_t id = 0; id < original_.size(); ++id)
    for (const Part* part : {&original_[id], &sliced_[id], &summaries_[id]})
      key += part->parcel ? part->parcel->hash + encoded(part->legend) : "-";
  return key;
}

BatchInput EncodedBatch::decoded() const {
  BatchInput input{unpacked<BatchTask>(task_.parcel->bytes, task_.legend), {}, {}, {}};
  input.original.variables.edit() = decodedVariables(variables_);
  input.sliced.variables = input.original.variables;
  for (ProcedureId id = 0; id < original_.size(); ++id) {
    input.original.procedures.push_back(
        unpacked<Procedure>(original_[id].parcel->bytes, original_[id].legend));
    input.sliced.procedures.push_back(unpacked<Procedure>(sliced_[id].parcel->bytes, sliced_[id].legend));
    if (const auto& [parcel, legend] = summaries_[id]; parcel)
      input.calleeSummaries.emplace(
          id, std::get<summary::CalleeSummary>(unpacked<Finding>(parcel->bytes, legend)));
  }
  return input;
}

Parcel EncodedBatch::restored(Parcel finding) const {
  finding.legend = finding.legend.through(legend_);
  return finding;
}

/// Each procedure of the batch, and whether it comes with its sliced body. Slices of loops copy small
/// callees.
std::map<ProcedureId, bool> BatchEncoder::bodiesNeededBy(const Batch& batch) const {
  std::map<ProcedureId, bool> hasBody;
  const bool hasViews = !batch.isInContext() && std::ranges::any_of(batch.members, [&](ProcedureId id) {
    return !program_.sliced().procedures[id].loops.empty();
  });
  for (std::vector<ProcedureId> open = batch.members; !open.empty();) {
    const ProcedureId id = open.back();
    open.pop_back();
    const bool isMember = std::ranges::binary_search(batch.members, id);
    // The figures in context would miss the calls that an outline leaves out.
    const bool isWhole = store_.failures.contains(id)
                             ? isMember && batch.isInContext()
                             : isMember || (hasViews && program_.inliner().isSmall(id));
    if (hasBody.emplace(id, isWhole).second && isWhole)
      open.insert(open.end(), program_.slicedCalls()[id].begin(), program_.slicedCalls()[id].end());
  }
  for (const ProcedureId member : batch.members)
    for (const ProcedureId callee : program_.originalCalls()[member]) hasBody.emplace(callee, false);
  if (batch.ownSlice) hasBody.emplace(*batch.ownSlice, false);
  return hasBody;
}

bounds::ContextQuestion BatchEncoder::questionOf(const Batch& batch) const {
  bounds::ContextQuestion question{batch.members, {}, {}};
  for (const ProcedureId member : batch.members) {
    const bounds::ContextGlobals& globals = question.globals.emplace_back(program_.contextGlobalsOf(member));
    if (member == program_.entry()) question.calls.push_back(bounds::startOf(program_.sliced(), globals));
  }
  for (const ProcedureId callee : batch.callees)
    question.globals.push_back(program_.contextGlobalsOf(callee));
  for (const ProcedureId caller : batch.callers)
    for (const bounds::CallContext& call : store_.inContext.at(caller).calls)
      if (std::ranges::binary_search(batch.members, call.callee)) question.calls.push_back(call);
  return question;
}

Procedure BatchEncoder::inForm(ProcedureId callee, Form form) const {
  const Procedure& sliced = program_.sliced().procedures[callee];
  // A callee's skips would make the key change with edits that its slice does not show.
  if (form == Form::Compacted) return transform::compacted(sliced);
  if (form == Form::Outline) {
    const auto failure = store_.failures.find(callee);
    return transform::outlineOf(
        sliced, program_.inliner().globalsWrittenBy(callee),
        action::UnknownCost{failure == store_.failures.end() ? Remark() : failure->second});
  }
  Procedure outline = transform::outlineOf(program_.original().procedures[callee], {}, {});
  if (bounds::onlyComputes(program_.original(), callee))
    outline.edges = {{Procedure::entry, Procedure::exit, {}}};
  return outline;
}

SharedParcel BatchEncoder::parcelOf(ProcedureId callee, Form form) {
  // It may have failed since it was packed.
  if (store_.failures.contains(callee)) return shared(inForm(callee, form));
  SharedParcel& known = callees_[{callee, form}];
  if (!known) known = shared(inForm(callee, form));
  return known;
}

EncodedBatch BatchEncoder::encode(const Batch& batch) {
  EncodedBatch result;
  result.task_ = {
      shared(BatchTask{batch.steps, batch.ownSlice,
                       batch.isInContext() ? questionOf(batch) : bounds::ContextQuestion(), options_})};
  std::vector<ProcedureId> ids;
  for (const auto& [id, hasBody] : bodiesNeededBy(batch)) {
    ids.push_back(id);
    const bool isMember = hasBody && std::ranges::binary_search(batch.members, id);
    result.original_.push_back(
        {isMember ? shared(program_.original().procedures[id]) : parcelOf(id, Form::OutlineForCauses)});
    result.sliced_.push_back({isMember ? shared(program_.sliced().procedures[id])
                                       : parcelOf(id, hasBody ? Form::Compacted : Form::Outline)});
    const auto summary = store_.calleeSummaries.find(id);
    result.summaries_.push_back(
        {batch.callees.contains(id) && summary != store_.calleeSummaries.end() ? summary->second : nullptr});
  }
  result.number(std::move(ids));
  result.variables_ = encodedVariables(program_.original(), result.legend_.variables);
  return result;
}

} // namespace tickbound::driver
