#include "driver/program_reader.h"

#include "analyzer/frontend/link/idle_settings.h"
#include "analyzer/frontend/link/link.h"
#include "analyzer/lowering/checks.h"
#include "analyzer/lowering/lowering.h"
#include "analyzer/models/models.h"
#include "analyzer/models/release_order.h"
#include "analyzer/pointsto/statics.h"

namespace tickbound::driver {

LoweredProgram readProgram(const frontend::FrontendRequest& request, const frontend::ParseRunner& runner,
                           const std::function<void(const code::Module&)>& inspect) {
  auto [module, configurations, budgets, errors, warnings] = frontend::parseSources(request, runner);
  LoweredProgram result{{}, std::move(errors), std::move(warnings), std::move(budgets), {}};

  frontend::resolveNames(module);
  frontend::warnOfIdleEntries(module, configurations, result.warnings);
  if (request.marksChecks)
    result.code = std::make_shared<lowering::CheckedCode>(lowering::markChecks(module, configurations));
  frontend::applyConfiguredTargets(module, configurations, result.errors);
  if (!request.marksChecks) models::assumeOrderOfReleases(module);
  models::expandKnownCalls(module, configurations, result.errors);
  models::addBitCounters(module);
  const Metric metric = request.metric.value_or(Metric());
  if (metric.kind == Metric::Kind::Stack)
    models::addStackFrames(module, frontend::stackUsageFor(request, result.errors));
  if (metric.kind == Metric::Kind::Variable) pointsto::watchVariable(module, metric.subject, result.errors);
  pointsto::surveyStatics(module);
  if (inspect) inspect(module);
  result.program = lowering::lower(module, configurations, result.errors);
  const Metric chosen = request.metric.value_or(Metric::defaultFor(result.program));
  models::dropIdleOrderAssumptions(result.program, chosen);
  frontend::warnOfIdleCosts(chosen, configurations, result.warnings);
  frontend::warnOfIdleMetric(module, result.program, metric, result.warnings);

  // A fault in a header or in the configuration is met once for each use.
  std::set<Remark> seen;
  for (std::vector<Remark>* remarks : {&result.errors, &result.warnings})
    std::erase_if(*remarks, [&](const Remark& remark) { return !seen.insert(remark).second; });
  return result;
}

} // namespace tickbound::driver
