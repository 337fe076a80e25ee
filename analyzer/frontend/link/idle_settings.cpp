#include "analyzer/frontend/link/idle_settings.h"

#include <algorithm>

namespace tickbound::frontend {

using namespace code;

namespace {

Remark idle(const SourcePlace& place, std::string message, std::string help = {}) {
  return {place, "configuration", std::move(message), std::move(help), {}};
}

/// What the files that one configuration governs have.
struct Uses {
  std::set<std::string> defined, used, bodiless;
  /// The caller's name, and the call.
  std::vector<std::pair<const Function*, const Instruction*>> indirectCalls;
};

bool matchesAny(const std::string& glob, const std::set<std::string>& names) {
  return std::ranges::any_of(names, [&](const std::string& name) { return matchesGlob(glob, name); });
}

void check(const Configuration& configuration, const Uses& uses, bool hasLinkedProgram,
           std::vector<Remark>& warnings) {
  for (const StatedCost& cost : configuration.costs)
    if (!matchesAny(cost.function, cost.replacesBody ? uses.used : uses.bodiless) &&
        !(hasLinkedProgram && cost.metric == "stack" && !matchesAny(cost.function, uses.defined)))
      warnings.push_back(idle(
          cost.place, "the cost of `" + cost.function + "` is not used: " +
                          (matchesAny(cost.function, uses.used)
                               ? "it has a body, which counts unless the entry says `replaces-body: true`"
                               : "no such function is called")));
  for (const Configuration::InputRange& range : configuration.inputs)
    if (!matchesAny(range.function, uses.defined))
      warnings.push_back(idle(range.place, "the range for `" + range.function +
                                               "` is not used: no such function is defined"));

  for (const Configuration::Allocator& allocator : configuration.allocators)
    if (!matchesAny(allocator.function, uses.used))
      warnings.push_back(idle(allocator.place, "the allocator `" + allocator.function +
                                                   "` is not used: no such function is called"));
  for (const Configuration::IndirectCall& rule : configuration.indirectCalls)
    if (std::ranges::none_of(uses.indirectCalls, [&](const auto& call) {
          return rule.covers(call.first->name, call.second->text) ||
                 rule.covers(call.first->name, call.second->written);
        }))
      warnings.push_back(idle(rule.place, "the targets of `" + rule.call +
                                              "` are not used: no call is written so" +
                                              (rule.function == "*" ? "" : " in `" + rule.function + "`")));
}

} // namespace

void warnOfIdleEntries(const Module& module, const Configurations& configurations, bool hasLinkedProgram,
                       std::vector<Remark>& warnings) {
  std::map<const Configuration*, Uses> uses;
  for (const Function& function : module.functions) {
    Uses& own = uses[configurations[function.unit].get()];
    own.used.insert(function.name);
    if (function.isDefined) own.defined.insert(function.name);
    if (!hasBody(module, function)) own.bodiless.insert(function.name);
    forEachInstruction(function, [&](const Instruction& call) {
      if (call.op == Op::Call && directCallee(module, call) == nullptr)
        own.indirectCalls.emplace_back(&function, &call);
    });
  }
  std::set<const Configuration*> seen;
  for (const auto& configuration : configurations)
    if (seen.insert(configuration.get()).second)
      check(*configuration, uses[configuration.get()], hasLinkedProgram, warnings);
}

void warnOfIdleCosts(const Metric& metric, const Configurations& configurations,
                     std::vector<Remark>& warnings) {
  for (const auto& configuration : configurations)
    for (const StatedCost& cost : configuration->costs)
      if (!cost.namesMetric && metric.kind != Metric::Kind::Ticks)
        warnings.push_back(idle(cost.place,
                                "the cost of `" + cost.function + "` counts under `ticks`, not under `" +
                                    metric.toString() + "`",
                                "give the entry a `metric`"));
}

void warnOfIdleMetric(const Module& module, const Program& program, const Metric& metric,
                      std::vector<Remark>& warnings) {
  const auto isWatched = [&](const Variable& variable) {
    return variable.isGlobal && (variable.source == metric.subject || variable.name == metric.subject);
  };
  const bool isMissing =
      metric.kind == Metric::Kind::Calls
          ? std::ranges::count(module.functions, metric.subject, &Function::name) == 0
          : metric.kind == Metric::Kind::Variable && std::ranges::none_of(program.variables, isWatched);
  if (isMissing && !module.units.empty())
    warnings.push_back({{},
                        "metric",
                        "the metric `" + metric.toString() + "` counts nothing: the input does not use `" +
                            metric.subject + "`",
                        {},
                        {}});
}

} // namespace tickbound::frontend
