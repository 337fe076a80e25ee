#include "driver/program_reader.h"

#include "analyzer/frontend/link/idle_settings.h"
#include "analyzer/frontend/link/link.h"
#include "analyzer/models/allocator_hints.h"
#include "analyzer/models/models.h"
#include "analyzer/models/release_order.h"
#include "analyzer/models/stated_facts.h"
#include "analyzer/pointsto/statics.h"

#include <algorithm>

namespace tickbound::driver {
namespace {

Metric defaultMetricFor(const code::Module& module) {
  bool ticks = false;
  for (const code::Function& function : module.functions)
    forEachInstruction(function, [&](const code::Instruction& instruction) {
      ticks = ticks || (instruction.op == code::Op::Tick && instruction.text == "ticks");
    });
  return {ticks ? Metric::Kind::Ticks : Metric::Kind::Iterations, {}};
}

models::LibraryBytes libraryBytesFor(const frontend::FrontendRequest& request) {
  if (request.metric && request.metric->kind == Metric::Kind::Work) return models::LibraryBytes::Counted;
  return request.marksChecks ? models::LibraryBytes::Ignored : models::LibraryBytes::ListedAsLeftOut;
}

bool counts(const frontend::FrontendRequest& request, Metric::Kind kind) {
  return request.metric && request.metric->kind == kind;
}

models::Allocators allocatorsFor(const frontend::FrontendRequest& request) {
  if (counts(request, Metric::Kind::Heap)) return models::Allocators::AlsoOfKernels;
  return counts(request, Metric::Kind::Stack) ? models::Allocators::None : models::Allocators::Configured;
}

/// A range for an input that a function does not have is an error in every run, and only lowering shows it.
std::vector<code::FunctionId> withConfigured(const LinkedProgram& input,
                                             std::vector<code::FunctionId> roots) {
  for (const code::FunctionId id : lowering::reportedFunctions(input.module))
    if (const code::Function& function = input.module.functions[id];
        std::ranges::count(input.configurations[function.unit]->inputs, function.name,
                           &frontend::Configuration::InputRange::function) > 0)
      roots.push_back(id);
  return roots;
}

} // namespace

LinkedProgram linked(frontend::ParsedSources sources, const frontend::FrontendRequest& request) {
  LinkedProgram result{std::move(sources)};
  code::Module& module = result.module;
  const frontend::Configurations& configurations = result.configurations;

  frontend::resolveNames(module);
  frontend::warnOfIdleEntries(module, configurations, request.elfFile.has_value(), result.warnings);
  if (request.marksChecks)
    result.code = std::make_shared<lowering::CheckedCode>(lowering::markChecks(module, configurations));
  frontend::applyConfiguredTargets(module, configurations, result.errors);
  if (request.metric) result.countsPointerCalls = models::chargePointerCalls(module, *request.metric);
  if (!request.marksChecks) {
    models::addStatedFacts(module, configurations, counts(request, Metric::Kind::Stack), result.warnings);
    models::assumeOrderOfReleases(module);
  }
  models::expandKnownCalls(module, configurations, libraryBytesFor(request), allocatorsFor(request),
                           result.errors);
  if (counts(request, Metric::Kind::Heap)) {
    models::suggestAllocators(module, configurations, result.warnings);
    models::specialiseConstantSizes(module);
  }
  models::repeatHelpers(module);
  models::addLowestBits(module);
  const Metric& metric = result.metric = request.metric ? *request.metric : defaultMetricFor(module);
  if (metric.kind == Metric::Kind::Stack) {
    models::keepArraysBesideAlloca(module);
    if (!request.elfFile)
      models::addStackFrames(module, frontend::stackUsageFor(request, result.errors), result.warnings);
  }
  if (metric.kind == Metric::Kind::Variable) pointsto::watchVariable(module, metric.subject, result.errors);
  pointsto::surveyStatics(module);
  frontend::warnOfIdleCosts(metric, configurations, result.warnings);
  return result;
}

lowering::Lowered lowered(const LinkedProgram& input, const std::vector<code::FunctionId>& roots,
                          const Progress& progress) {
  lowering::Lowered result = lowering::lower(input.module, input.configurations, withConfigured(input, roots),
                                             progress, {input.metric.kind, input.confinesCallbacks()});
  result.errors.insert(result.errors.begin(), input.errors.begin(), input.errors.end());
  result.warnings.insert(result.warnings.begin(), input.warnings.begin(), input.warnings.end());
  models::dropIdleOrderAssumptions(result.program, input.metric);
  if (!roots.empty() && !input.countsPointerCalls)
    frontend::warnOfIdleMetric(input.module, result.program, input.metric, result.warnings);

  // A fault in a header or in the configuration is met once for each use.
  std::set<Remark> seen;
  for (std::vector<Remark>* remarks : {&result.errors, &result.warnings})
    std::erase_if(*remarks, [&](const Remark& remark) { return !seen.insert(remark).second; });
  return result;
}

} // namespace tickbound::driver
