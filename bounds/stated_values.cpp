#include "bounds/stated_values.h"

#include "bounds/ordinary_cases.h"
#include "bounds/results/report.h"

#include <algorithm>

namespace tickbound::bounds {

StatedValues::StatedValues(std::vector<UnknownValue> values, const Metric& metric)
    : values_(std::move(values)) {
  std::erase_if(values_, [&](const UnknownValue& value) {
    return !value.metric.empty() && value.metric != metric.toString();
  });
}

const UnknownValue* StatedValues::find(const Unknown& unknown, const std::string& function) {
  const auto value = std::ranges::find_if(values_, [&](const UnknownValue& one) {
    return (function.empty() ? one.function == "*" : matchesGlob(one.function, function)) &&
           (one.name == unknown.source || matchesGlob(one.name, unknown.source) ||
            matchesGlob(one.name, unknown.id));
  });
  return value != values_.end() ? *used_.insert(&*value).first : nullptr;
}

bool StatedValues::substitute(OpenBound& open, Symbol first, const std::string& function,
                              std::vector<Remark>& assumptions) {
  std::vector<Term> images;
  for (Unknown& unknown : std::exchange(open.unknowns, {})) {
    if (const UnknownValue* value = find(unknown, function)) {
      images.emplace_back(value->most);
      if (const Remark assumption = assumptionOf(unknown, *value);
          std::ranges::count(assumptions, assumption) == 0)
        assumptions.push_back(assumption);
    } else {
      images.push_back(Term::of(first + static_cast<Symbol>(open.unknowns.size())));
      open.unknowns.push_back(std::move(unknown));
    }
  }
  if (images.size() == open.unknowns.size()) return false;
  const auto imageOf = [&](Symbol symbol) {
    return symbol >= first ? std::optional(images[symbol - first]) : std::nullopt;
  };
  open.formula = open.formula.substitute(imageOf);
  // Stated turns make its condition needless.
  if (std::ranges::all_of(open.unknowns, [](const Unknown& one) { return one.kind == "call"; }))
    open.ordinary.reset();
  if (open.ordinary) open.ordinary->value = open.ordinary->value.substitute(imageOf);
  return true;
}

void StatedValues::close(std::optional<OpenBound>& open, Symbol first, const std::string& function,
                         FunctionBounds& bounds) {
  if (!open) return;
  const bool isChanged = substitute(*open, first, function, bounds.assumptions);
  if (const std::optional<Conditional>& ordinary = open->ordinary;
      ordinary && !ordinary->value.mentions([&](Symbol symbol) { return symbol >= first; })) {
    for (Bound* upper : {&bounds.peak.upper, &bounds.final.upper})
      if (!hasTellingFormula(*upper) && std::ranges::none_of(upper->cases, &Case::isOrdinary))
        upper->cases.insert(upper->cases.begin(), {Formula::all(ordinary->when), {ordinary->value}, true});
    open->ordinary.reset();
  }
  if (!isChanged || !open->unknowns.empty()) return;
  if (std::erase_if(bounds.assumptions,
                    [](const Remark& one) { return one.kind == results::missingFrameKind; }) > 0) {
    bounds.peak.upper.cases.clear();
    bounds.inContext.reset();
  }
  bounds.peak.upper.formula = open->formula;
  if (!bounds.final.upper.formula) bounds.final.upper.formula = open->formula;
  dropObstaclesToCost(bounds);
  open.reset();
}

std::vector<UnknownValue> StatedValues::unused() const {
  std::vector<UnknownValue> idle;
  std::ranges::copy_if(values_, std::back_inserter(idle),
                       [this](const UnknownValue& value) { return !used_.contains(&value); });
  return idle;
}

Remark assumptionOf(const Unknown& unknown, const UnknownValue& value) {
  return stated(unknown.place, "configured-unknown",
                "`" + unknown.source + "` is at most " + value.most.toString(), value.place);
}

void dropObstaclesToCost(FunctionBounds& bounds) {
  std::erase_if(bounds.obstacles, [&](const Remark& obstacle) {
    // A crash must still end the run with its status.
    return !obstacle.kind.starts_with("internal") &&
           std::ranges::none_of(bounds.loops, [&](const LoopBounds& loop) {
             return loop.place == obstacle.place && !loop.executions.upper.formula;
           });
  });
}

} // namespace tickbound::bounds
