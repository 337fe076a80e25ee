#include "reports/checks/diff.h"

#include "reports/checks/comparison.h"
#include "reports/checks/growth_rank.h"
#include "reports/input_error.h"

#include <algorithm>
#include <array>
#include <limits>

namespace tickbound::report {
namespace {

using Renaming = std::map<std::string, std::string>;
using Functions = std::vector<const Function*>;

std::size_t commonEnding(const std::string& a, const std::string& b) {
  return static_cast<std::size_t>(std::mismatch(a.rbegin(), a.rend(), b.rbegin(), b.rend()).first -
                                  a.rbegin());
}

/// Pairs functions of one name by the ends of their paths, so that a checkout may move. A function
/// without a partner is paired with null.
std::vector<std::pair<const Function*, const Function*>> paired(Functions before, Functions after) {
  std::vector<std::tuple<std::size_t, std::size_t, std::size_t>> candidates;
  for (std::size_t old = 0; old < before.size(); ++old)
    for (std::size_t now = 0; now < after.size(); ++now)
      candidates.emplace_back(commonEnding("/" + before[old]->place.file, "/" + after[now]->place.file), old,
                              now);
  std::ranges::sort(candidates, std::greater());
  std::vector<std::pair<const Function*, const Function*>> pairs;
  for (const auto& [length, old, now] : candidates)
    if (before[old] != nullptr && after[now] != nullptr)
      pairs.emplace_back(std::exchange(before[old], nullptr), std::exchange(after[now], nullptr));
  for (const Function* removed : before)
    if (removed != nullptr) pairs.emplace_back(removed, nullptr);
  for (const Function* added : after)
    if (added != nullptr) pairs.emplace_back(nullptr, added);
  return pairs;
}

/// Gives old parameters the ids of the new ones in their positions. With `keepsNames`, an id that both
/// functions have stands for the same input wherever it is.
Renaming byPosition(const Function& before, const Function& after, bool keepsNames) {
  const auto has = [](const Function& function, const std::string& id) {
    return std::ranges::count(function.inputs, id, &Input::id) > 0;
  };
  Renaming ids;
  for (const Input& old : before.inputs)
    for (const Input& now : after.inputs)
      if (old.position && old.position == now.position &&
          !(keepsNames && (has(after, old.id) || has(before, now.id))))
        ids[old.id] = now.id;
  // An old input whose name was given to another must not merge with it.
  for (const Input& old : before.inputs)
    if (!ids.contains(old.id) &&
        std::ranges::any_of(ids, [&](const auto& pair) { return pair.second == old.id; }))
      ids[old.id] = "old " + old.id;
  return ids;
}

/// Cases only sharpen a formula, and which of them are found is not worth a failed build.
Ceiling comparedPart(Bound bound) {
  if (bound.formula) bound.cases.clear();
  return Ceiling(bound);
}

/// 2: a formula; 1: cases alone; 0: nothing.
int strength(const Bound& bound) { return bound.formula ? 2 : static_cast<int>(!bound.cases.empty()); }

/// The degree is rounded up, so it does not tell n log n from n^2.
std::weak_ordering compareGrowth(const Bound& a, const Bound& b) {
  const GrowthRank first = GrowthRank::of(a);
  const GrowthRank second = GrowthRank::of(b);
  return first.isPolynomial() && second.isPolynomial() ? a.degree <=> b.degree : first <=> second;
}

bool isWrittenAlike(const Bound& a, const Bound& b) {
  const auto parts = [](const Case& item) { return std::tie(item.when.expr, item.value.expr); };
  return a.formula ? a.formula->expr == b.formula->expr
                   : std::ranges::equal(a.cases, b.cases, {}, parts, parts);
}

class Differ {
public:
  explicit Differ(Threshold threshold) : threshold_(std::move(threshold)) {}

  Change change(const Function* before, const Function* after) {
    const Function& latest = after != nullptr ? *after : *before;
    Change result{
        latest.name, latest.place, {}, {}, after != nullptr ? Verdict::Added : Verdict::Removed, false, {}};
    if (before != nullptr) result.before = before->worstCase();
    if (after != nullptr) result.after = after->worstCase();
    if (before == nullptr || after == nullptr) return result;

    const int gain = strength(after->worstCase()) - strength(before->worstCase());
    result.verdict = gain < 0 ? Verdict::Lost : Verdict::Gained;
    result.isRegression = gain < 0;
    if (gain != 0) return result;
    result.verdict = Verdict::Equal;
    if (isWrittenAlike(before->worstCase(), after->worstCase())) return result;
    const Renaming cautious = byPosition(*before, *after, true);
    const Renaming strict = byPosition(*before, *after, false);
    Change other = result;
    judge(result, *before, *after, cautious);
    if (result.verdict == Verdict::Equal || strict == cautious) return result;
    judge(other, *before, *after, strict);
    return other.verdict == Verdict::Equal ? other : result;
  }

private:
  void judge(Change& change, const Function& before, const Function& after, const Renaming& renaming) {
    const Ceiling old = comparedPart(before.worstCase()).renamed(renaming);
    const Ceiling now = comparedPart(after.worstCase());
    std::vector<Input> oldInputs = before.inputs;
    for (Input& input : oldInputs)
      if (renaming.contains(input.id)) input.id = renaming.at(input.id);
    Domain domain;
    addRanges(domain, oldInputs);
    addRanges(domain, after.inputs);

    const Excess rise = comparer_.excess(now, old, domain);
    const Excess fall = comparer_.excess(old, now, domain);
    const auto growth = compareGrowth(after.worstCase(), before.worstCase());
    if (rise.provedNone)
      change.verdict = fall.provedNone ? Verdict::Equal : Verdict::Cheaper;
    else if (fall.provedNone || growth > 0)
      change.verdict = Verdict::Dearer;
    else
      change.verdict = growth < 0 ? Verdict::Cheaper : Verdict::Incomparable;

    std::optional<Point> witness = change.verdict == Verdict::Cheaper ? fall.witness : rise.witness;
    if (change.verdict == Verdict::Dearer || change.verdict == Verdict::Incomparable) {
      change.isRegression = growth > 0;
      if (threshold_.share) {
        const Excess beyond = threshold_.share->isZero()
                                  ? rise
                                  : comparer_.excess(now, old.raisedBy(*threshold_.share), domain);
        change.isRegression = !beyond.provedNone;
        if (beyond.witness) witness = beyond.witness;
      }
    }
    if (witness && !witness->empty()) change.example = Example{*witness, old.at(*witness), now.at(*witness)};
  }

  Threshold threshold_;
  Comparer comparer_;
};

} // namespace

Threshold Threshold::parse(std::string_view text) {
  if (text == "growth") return {std::nullopt};
  std::string digits(text.substr(0, text.size() - 1));
  Rational scale = 100;
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    scale *= Rational(10).pow(static_cast<unsigned>(digits.size() - point));
  }
  const auto number = Rational::parse(digits);
  if (!text.ends_with('%') || !number || number->sign() < 0)
    throw InputError("--threshold takes a percentage such as 10%, or `growth`, not `" + std::string(text) +
                     "`");
  return {*number / scale};
}

std::string toString(Verdict verdict) {
  constexpr std::array names{"lost",   "dearer", "incomparable", "cheaper",
                             "gained", "added",  "removed",      "equal"};
  return names.at(static_cast<std::size_t>(verdict));
}

std::size_t Diff::regressions() const {
  return static_cast<std::size_t>(std::ranges::count_if(changes, &Change::isRegression));
}

Diff compare(const Report& before, const Report& after, const Threshold& threshold) {
  if (before.metric != after.metric)
    throw InputError("cannot compare a report of `" + before.metric + "` with one of `" + after.metric + "`");
  std::map<std::string, std::pair<Functions, Functions>> byName;
  for (const Function& function : before.functions) byName[function.name].first.push_back(&function);
  for (const Function& function : after.functions) byName[function.name].second.push_back(&function);
  Differ differ(threshold);
  Diff diff{after.metric, {}};
  for (const auto& [name, namesakes] : byName)
    for (const auto& [old, now] : paired(namesakes.first, namesakes.second))
      diff.changes.push_back(differ.change(old, now));
  std::ranges::stable_sort(diff.changes, {}, [](const Change& change) {
    return std::tuple(!change.isRegression, change.verdict, change.place);
  });
  return diff;
}

} // namespace tickbound::report
