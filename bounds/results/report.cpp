#include "bounds/results/report.h"

#include "analyzer/ir/flow_graph.h"
#include "analyzer/support/input_error.h"

#include <algorithm>
#include <span>

namespace tickbound::results {
namespace {

template <class Item>
void renew(std::vector<Item>& items, std::vector<Item> later, std::string Item::* function) {
  std::set<std::pair<std::string, std::string>> renewed;
  for (const Item& item : later) renewed.emplace(item.place.file, item.*function);
  std::erase_if(items, [&](const Item& item) { return renewed.contains({item.place.file, item.*function}); });
  std::ranges::move(later, std::back_inserter(items));
}

} // namespace

std::string toolVersion() { return TICKBOUND_VERSION; }

bool Function::breaksBudget() const { return !std::ranges::all_of(budgets, &BudgetVerdict::holds); }

bool Function::lacksFrames() const {
  return std::ranges::count(assumptions, missingFrameKind, &Remark::kind) > 0;
}

BudgetVerdict StackUse::verdict() const {
  const std::string subject = kind == "main" ? "the main stack" : "the task `" + function + "`";
  const std::string room = size.value_or(0).toString();
  return {place, !mayOverflow(),
          need ? subject + " may need " + need->toString() + " bytes, and has " + room
               : subject + " has " + room + " bytes, and " +
                     (added ? "its depth is " + depth : "a handler's depth is not a number")};
}

bool Report::breaksBudget() const {
  return std::ranges::any_of(functions, &Function::breaksBudget) ||
         std::ranges::any_of(stacks, &StackUse::mayOverflow);
}

bool Report::hasUnprovedAssertion() const {
  return assertions && std::ranges::any_of(*assertions, [](const Assertion& assertion) {
           return assertion.verdict != Verdict::Proved;
         });
}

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
    renew(all.functions, std::move(next.functions), &Function::name);
    if (next.assertions && !all.assertions) all.assertions.emplace();
    if (next.assertions) renew(*all.assertions, std::move(*next.assertions), &Assertion::function);
    renew(all.callees, std::move(next.callees), &Callee::name);
    renew(all.hulls, std::move(next.hulls), &Hull::function);
    renew(all.stacks, std::move(next.stacks), &StackUse::function);
    for (Remark& error : next.errors)
      if (std::ranges::count(all.errors, error) == 0) all.errors.push_back(std::move(error));
  }
  std::set<FunctionIdentity> reported;
  for (const Function& function : all.functions) reported.insert(identityOf(function));
  std::erase_if(all.callees, [&](const Callee& callee) { return reported.contains(identityOf(callee)); });
  sortFunctions(all);
  return all;
}

std::optional<Headline> Bound::shownFirst() const {
  if (headline || ordinaryOpen) return headline ? headline : ordinaryOpen;
  std::optional<Headline> first = open;
  if (first && !briefOpen.empty()) first->value.text = briefOpen;
  return first;
}

Function withUnknownsAsInputs(const Function& function) {
  Function result;
  result.name = function.name;
  result.place = function.place;
  result.parameters = function.parameters;
  result.inputs = function.inputs;
  for (const Unknown& unknown : function.unknowns)
    result.inputs.push_back({unknown.id, unknown.source, {}, {}, Range{0, Rational(2).pow(63)}});
  if (const std::optional<Headline>& open = function.worstCase().open)
    result.peak.upper = {open->value, open->growth, open->degree, {}, open};
  if (const std::optional<Headline>& ordinary = function.worstCase().ordinaryOpen; ordinary && ordinary->when)
    result.peak.upper.cases.push_back({*ordinary->when, ordinary->value});
  return result;
}

Function withCostOf(const TurnCost& turn, const Function& function) {
  Function result;
  result.name = function.name;
  result.place = function.place;
  result.inputs = function.inputs;
  result.peak = turn.cost;
  result.unknowns = turn.unknowns;
  return result;
}

void sortFunctions(Report& report) {
  std::ranges::sort(report.callees, {}, [](const Callee& callee) { return identityOf(callee); });
  std::ranges::stable_sort(report.functions, {},
                           [](const Function& one) { return std::tie(one.place, one.name); });
}

std::string toString(const SourcePlace& place) {
  return place.line == 0 ? place.file : place.file + ":" + std::to_string(place.line);
}

std::string toString(Verdict verdict) {
  return verdict == Verdict::Proved ? "proved" : verdict == Verdict::Violated ? "violated" : "unknown";
}

} // namespace tickbound::results
