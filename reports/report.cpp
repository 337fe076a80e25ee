#include "reports/report.h"

#include "reports/input_error.h"

#include <algorithm>
#include <span>

namespace tickbound::report {

std::string toolVersion() { return TICKBOUND_VERSION; }

bool Function::breaksBudget() const { return !std::ranges::all_of(budgets, &BudgetVerdict::holds); }

bool Report::breaksBudget() const { return std::ranges::any_of(functions, &Function::breaksBudget); }

Report merged(std::vector<Report> reports) {
  Report all = std::move(reports.at(0));
  for (Report& next : std::span(reports).subspan(1)) {
    if (next.metric != all.metric)
      throw InputError("cannot merge a report of `" + all.metric + "` with one of `" + next.metric + "`");
    if (next.entry && all.entry && next.entry != all.entry)
      throw InputError("cannot merge a report from the entry `" + *all.entry + "` with one from `" +
                       *next.entry + "`");
    if (next.entry) all.entry = next.entry;
    for (const auto& [name, value] : next.at) all.at[name] = value;
    std::set<std::pair<std::string, std::string>> renewed;
    for (const Function& function : next.functions) renewed.emplace(function.place.file, function.name);
    std::erase_if(all.functions, [&](const Function& f) { return renewed.contains({f.place.file, f.name}); });
    std::ranges::move(next.functions, std::back_inserter(all.functions));
    for (Remark& error : next.errors)
      if (std::ranges::count(all.errors, error) == 0) all.errors.push_back(std::move(error));
  }
  return all;
}

std::string toString(const SourcePlace& place) {
  return place.line == 0 ? place.file : place.file + ":" + std::to_string(place.line);
}

} // namespace tickbound::report
