#include "measure/plan.h"

#include "analyzer/support/input_error.h"
#include "measure/runtime/layout.h"

#include <algorithm>
#include <filesystem>

#include <llvm/Support/xxhash.h>

namespace tickbound::measure {
namespace {

Metric measurableMetric(const results::Report& report) {
  if (report.functions.empty()) throw InputError("the report has no bounds to measure");
  const std::optional<Metric> metric = Metric::parse(report.metric);
  if (!metric || metric->kind == Metric::Kind::Stack || metric->kind == Metric::Kind::Variable)
    throw InputError("the metric `" + report.metric +
                     "` cannot be measured; ticks, iterations, work, heap and calls:NAME can");
  return *metric;
}

std::int64_t stampOf(const results::Report& report) {
  std::string outline = results::toolVersion() + "\n" + report.metric + "\n" + report.entry.value_or("");
  for (const results::Function& function : report.functions) {
    outline += "\n" + function.name + " " + results::toString(function.place);
    for (const results::Input& input : function.inputs) outline += "\n " + input.source;
    for (const results::Unknown& unknown : function.unknowns)
      outline += "\n " + unknown.source + " " + results::toString(unknown.place);
    for (const results::Loop& loop : function.loops) outline += "\n " + results::toString(loop.place);
  }
  return static_cast<std::int64_t>(llvm::xxh3_64bits(outline) >> 1U | 1U); // 0 marks an empty file
}

auto keyOf(const results::Unknown& unknown) {
  return std::tie(unknown.place.file, unknown.place.line, unknown.kind, unknown.source);
}

} // namespace

Plan::Plan(results::Report report, std::string recordsPath)
    : report_(std::move(report)), metric_(measurableMetric(report_)), recordsPath_(std::move(recordsPath)),
      stamp_(stampOf(report_)) {
  for (std::size_t index = 0; index < report_.functions.size(); ++index) {
    byName_[report_.functions[index].name].push_back(index);
    std::ranges::copy(report_.functions[index].unknowns, std::back_inserter(unknowns_));
  }
  std::ranges::sort(unknowns_, {}, keyOf);
  unknowns_.erase(std::ranges::unique(unknowns_, {}, keyOf).begin(), unknowns_.end());
}

std::size_t Plan::indexOf(const results::Unknown& unknown) const {
  return std::ranges::lower_bound(unknowns_, keyOf(unknown), {}, keyOf) - unknowns_.begin();
}

std::optional<std::size_t> Plan::functionAt(const std::string& name, const std::string& file) const {
  const auto named = byName_.find(name);
  if (named == byName_.end()) return std::nullopt;
  std::optional<std::size_t> best;
  std::size_t longest = 0;
  for (const std::size_t index : named->second) {
    const std::size_t shared = sharedTail(report_.functions[index].place.file, file);
    if (shared >= longest) best = shared > longest ? std::optional(index) : std::nullopt;
    longest = std::max(longest, shared);
  }
  return best;
}

std::size_t sharedTail(const std::string& a, const std::string& b) {
  namespace fs = std::filesystem;
  fs::path first = fs::path(a).lexically_normal();
  fs::path second = fs::path(b).lexically_normal();
  std::size_t count = 0;
  for (; first.has_filename() && first.filename() == second.filename(); ++count) {
    first = first.parent_path();
    second = second.parent_path();
  }
  return count;
}

std::size_t recordedInputs(const results::Function& function) {
  return std::min<std::size_t>(function.inputs.size(), tickbound_most_inputs);
}

std::span<const results::Unknown> recordedUnknowns(const results::Function& function) {
  if (function.inputs.size() + function.unknowns.size() > tickbound_most_inputs) return {};
  return function.unknowns;
}

} // namespace tickbound::measure
