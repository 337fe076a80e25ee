#include "measure/evidence.h"

#include <algorithm>

namespace tickbound::measure {
namespace {

/// One bound of the report, and the figure of a record that it limits.
struct Claim {
  std::string name;
  Side side;
  std::optional<std::size_t> loop;
  Extremes Record::* quantity;
  results::Bound bound;
  bool needsContext = false;
  bool needsUnknowns = false;

  [[nodiscard]] const std::optional<Rational>& figureOf(const Record& record) const {
    const Extremes& extremes = loop ? record.loops[*loop] : record.*quantity;
    return side == Side::Upper ? extremes.highest : extremes.lowest;
  }

  [[nodiscard]] std::optional<Observation> observe(const Record& record) const {
    if (!figureOf(record) || (needsContext && !record.isInContext) || needsUnknowns != record.hasUnknowns)
      return std::nullopt;
    const std::optional<Rational> value = results::valueAt(bound, side, record.inputs);
    return value ? std::optional(Observation{*figureOf(record), *value, record.inputs}) : std::nullopt;
  }
};

std::vector<Claim> claimsOf(const results::Function& function) {
  std::vector<Claim> claims;
  const auto add = [&](const std::string& prefix, std::optional<std::size_t> loop,
                       Extremes Record::* quantity, const results::BoundPair& bounds,
                       const std::optional<Rational>& inContext) {
    claims.push_back({prefix + "upper", Side::Upper, loop, quantity, bounds.upper});
    claims.push_back({prefix + "lower", Side::Lower, loop, quantity, bounds.lower});
    if (!inContext) return;
    results::Bound constant;
    constant.formula = {Expression(*inContext), {}};
    claims.push_back({"in_context", Side::Upper, loop, quantity, constant, true});
  };
  if (!hasConfiguredCosts(function)) {
    add("peak.", std::nullopt, &Record::peak, function.peak, function.inContext);
    add("final.", std::nullopt, &Record::final, function.final, std::nullopt);
    if (function.peak.upper.open)
      claims.push_back({"peak.upper.open",
                        Side::Upper,
                        {},
                        &Record::peak,
                        results::withUnknownsAsInputs(function).worstCase(),
                        false,
                        true});
  }
  for (std::size_t index = 0; index < function.loops.size(); ++index)
    add("", index, nullptr, function.loops[index].executions, function.loops[index].inContext);
  return claims;
}

/// Of two that are as near, the dearer one says more.
bool isNearer(const Observation& a, const Observation& b) {
  const auto rank = [](const Observation& run) {
    return std::pair(run.bound.sign() > 0 ? run.measured / run.bound : Rational(1), run.measured);
  };
  return rank(b) < rank(a);
}

void noteNearness(Evidence& evidence, const Observation& run) {
  if (!evidence.dearest || run.measured > evidence.dearest->measured) evidence.dearest = run;
  if (!evidence.nearest || isNearer(run, *evidence.nearest)) evidence.nearest = run;
}

void check(const Claim& claim, const std::vector<Record>& records, Evidence& evidence) {
  std::optional<BrokenBound> broken;
  bool isChecked = false;
  std::uint64_t checkedCalls = 0;
  for (const Record& record : records) {
    const std::optional<Observation> run = claim.observe(record);
    if (!run) continue;
    isChecked = true;
    if (claim.name.starts_with("peak.upper")) {
      checkedCalls += record.calls;
      noteNearness(evidence, *run);
      if (claim.needsUnknowns != evidence.function->worstCase().headline.has_value())
        evidence.observations.push_back(*run);
    }
    if (claim.side == Side::Upper ? run->measured <= run->bound : run->measured >= run->bound) continue;
    if (broken)
      ++broken->inputs;
    else
      broken = {claim.name, claim.side,
                claim.loop ? std::optional(evidence.function->loops[*claim.loop].place) : std::nullopt, *run};
  }
  evidence.checkedCalls = std::max(evidence.checkedCalls, checkedCalls);
  if (isChecked && claim.name == "upper") ++evidence.checkedLoops;
  if (broken) evidence.broken.push_back(std::move(*broken));
}

} // namespace

bool hasConfiguredCosts(const results::Function& function) {
  return std::ranges::any_of(function.assumptions, [](const Remark& assumption) {
    return assumption.kind == "configured-cost" || assumption.kind == "configured-allocator";
  });
}

std::vector<Evidence> holdAgainstBounds(const Plan& plan, const std::vector<FunctionRecords>& records) {
  std::vector<Evidence> all;
  for (const results::Function& function : plan.report().functions) {
    const FunctionRecords& own = records[all.size()];
    Evidence& evidence = all.emplace_back(&function, own.calls);
    if (own.records.empty()) continue;
    for (const Record& record : own.records)
      evidence.highestPeak = std::max(evidence.highestPeak, record.peak.highest);
    for (const Claim& claim : claimsOf(function)) check(claim, own.records, evidence);
  }
  return all;
}

} // namespace tickbound::measure
