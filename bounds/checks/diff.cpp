#include "bounds/checks/diff.h"

#include "analyzer/arith/formula/growth_rank.h"
#include "analyzer/arith/numerals.h"
#include "analyzer/support/input_error.h"
#include "bounds/checks/blame.h"
#include "bounds/checks/comparison.h"
#include "bounds/checks/input_matching.h"

#include <algorithm>
#include <array>

namespace tickbound::checks {
namespace {

using Functions = std::vector<const results::Function*>;

std::size_t commonEnding(const std::string& a, const std::string& b) {
  return static_cast<std::size_t>(std::mismatch(a.rbegin(), a.rend(), b.rbegin(), b.rend()).first -
                                  a.rbegin());
}

/// Pairs functions of one name by the ends of their paths, so that a checkout may move. A function
/// without a partner is paired with null.
std::vector<std::pair<const results::Function*, const results::Function*>> paired(Functions before,
                                                                                  Functions after) {
  std::vector<std::tuple<std::size_t, std::size_t, std::size_t>> candidates;
  for (std::size_t old = 0; old < before.size(); ++old)
    for (std::size_t now = 0; now < after.size(); ++now)
      candidates.emplace_back(commonEnding("/" + before[old]->place.file, "/" + after[now]->place.file), old,
                              now);
  std::ranges::sort(candidates, std::greater());
  std::vector<std::pair<const results::Function*, const results::Function*>> pairs;
  for (const auto& [length, old, now] : candidates)
    if (before[old] != nullptr && after[now] != nullptr)
      pairs.emplace_back(std::exchange(before[old], nullptr), std::exchange(after[now], nullptr));
  for (const results::Function* removed : before)
    if (removed != nullptr) pairs.emplace_back(removed, nullptr);
  for (const results::Function* added : after)
    if (added != nullptr) pairs.emplace_back(nullptr, added);
  return pairs;
}

/// Cases only sharpen a headline, and which of them are found is not worth a failed build.
Ceiling comparedPart(results::Bound bound) {
  if (bound.headline && !bound.headline->when) bound.cases.clear();
  return Ceiling(bound);
}

/// 2: a formula; 1: cases alone; 0: nothing.
int strength(const results::Bound& bound) {
  return bound.formula ? 2 : static_cast<int>(!bound.cases.empty());
}

/// Negative for a loss. A report from before there were headlines has none with a condition, so the lack of
/// one is no gain.
int gainFrom(const results::Bound& before, const results::Bound& after) {
  return before.headline && !after.headline ? -1 : strength(after) - strength(before);
}

/// Of two open bounds. Negative if a loop or a recursion has become an unknown, and none has ceased to be
/// one.
int endsGained(const results::Function& before, const results::Function& after) {
  const auto idsOf = [](const results::Function& function, bool wantsCallees) {
    std::set<std::string> used;
    if (const std::optional<results::Headline>& open = function.worstCase().open)
      open->value.expr.collectIds(used);
    std::set<std::string> ids;
    for (const results::Unknown& unknown : function.unknowns)
      if (unknown.kind != "call" && (unknown.kind == "callee") == wantsCallees && used.contains(unknown.id))
        ids.insert(unknown.id);
    return ids;
  };
  // A callee that goes by name hides its own unknowns.
  if (idsOf(before, true) != idsOf(after, true)) return 0;
  const std::set<std::string> old = idsOf(before, false);
  const std::set<std::string> now = idsOf(after, false);
  return static_cast<int>(std::ranges::includes(old, now)) -
         static_cast<int>(std::ranges::includes(now, old));
}

/// That of its headline, or else of its dearest case.
GrowthRank growthOf(const results::Bound& bound) {
  if (bound.headline) return bound.rank();
  GrowthRank highest;
  for (const results::Case& item : bound.cases) highest = std::max(highest, GrowthRank::of(item.value.expr));
  return highest;
}

bool areWrittenAlike(const results::Function& a, const results::Function& b) {
  const auto parts = [](const results::Case& item) { return std::tie(item.when.expr, item.value.expr); };
  const auto areSame = [](const results::Input& first, const results::Input& second) {
    const auto ends = [](const results::Input& input) {
      return std::pair(input.range.value_or(Range{}).low, input.range.value_or(Range{}).high);
    };
    return first.id == second.id && first.source == second.source && ends(first) == ends(second);
  };
  return a.worstCase().formula == b.worstCase().formula &&
         std::ranges::equal(a.worstCase().cases, b.worstCase().cases, {}, parts, parts) &&
         std::ranges::equal(a.inputs, b.inputs, areSame);
}

/// Two worst cases over the same inputs.
struct Contest {
  Ceiling old, now;
  Domain domain = {};

  /// An input takes the values of both its types. Outside its own, a function is held at the nearest value
  /// that it can be given, so that a wider type shows as the rise that it allows.
  Contest(const results::Function& before, const results::Function& after, const Renaming& renaming)
      : old(comparedPart(before.worstCase()).renamed(renaming)), now(comparedPart(after.worstCase())) {
    addRanges(domain, after.inputs);
    for (const results::Input& input : before.inputs) {
      if (!input.range) continue;
      const std::string& id = renaming.at(input.id);
      Range& range = domain.try_emplace(id, *input.range).first->second;
      if (range.low == input.range->low && range.high == input.range->high) continue;
      old = old.clamped(id, *input.range);
      now = now.clamped(id, range);
      range = {std::min(range.low, input.range->low), std::max(range.high, input.range->high)};
    }
  }
};

class Differ {
public:
  explicit Differ(Threshold threshold) : threshold_(std::move(threshold)) {}

  Change change(const results::Function* before, const results::Function* after) {
    Change closed = changeOfClosed(before, after);
    const auto isOpen = [](const results::Function* function) {
      return function != nullptr && !function->worstCase().headline && function->worstCase().open;
    };
    if (!isOpen(before) || !isOpen(after)) return closed;
    const results::Function old = withUnknownsById(*before);
    const results::Function now = withUnknownsById(*after);
    Change open = changeOfClosed(&old, &now);
    // Where one unknown has taken the place of another, nothing says which is larger.
    open.isRegression = open.isRegression && open.verdict == Verdict::Dearer;
    if (const int gain = endsGained(*before, *after); gain != 0 && open.verdict == Verdict::Incomparable) {
      open.verdict = gain < 0 ? Verdict::Lost : Verdict::Gained;
      open.isRegression = gain < 0;
    }
    open.before = closed.before;
    open.after = closed.after;
    return open.verdict == Verdict::Equal ? closed : open;
  }

private:
  /// Their sources hold lines, which may have shifted.
  static results::Function withUnknownsById(results::Function function) {
    for (results::Unknown& unknown : function.unknowns) unknown.source = unknown.id;
    return results::withUnknownsAsInputs(function);
  }

  Change changeOfClosed(const results::Function* before, const results::Function* after) {
    const results::Function& latest = after != nullptr ? *after : *before;
    Change result{
        latest.name, latest.place, {}, {}, after != nullptr ? Verdict::Added : Verdict::Removed, false, {}};
    if (before != nullptr) result.before = before->worstCase();
    if (after != nullptr) result.after = after->worstCase();
    if (before == nullptr || after == nullptr) return result;

    const int gain = gainFrom(before->worstCase(), after->worstCase());
    result.verdict = gain < 0 ? Verdict::Lost : Verdict::Gained;
    result.isRegression = gain < 0;
    if (gain != 0) return result;
    result.verdict = Verdict::Equal;
    if (strength(after->worstCase()) == 0 || areWrittenAlike(*before, *after)) return result;
    const Renaming cautious = matchInputs(*before, *after, true);
    const Renaming strict = matchInputs(*before, *after, false);
    Change other = result;
    judge(result, *before, *after, cautious);
    if (result.verdict == Verdict::Equal || strict == cautious) return result;
    judge(other, *before, *after, strict);
    return other.verdict == Verdict::Equal ? other : result;
  }

  void judge(Change& change, const results::Function& before, const results::Function& after,
             const Renaming& renaming) {
    const auto [old, now, domain] = Contest(before, after, renaming);
    if (!after.worstCase().formula)
      if (const Excess loss = comparer_.excess(now.region(), old.region(), domain); !loss.provedNone) {
        change.verdict = Verdict::Lost;
        change.isRegression = true;
        if (loss.witness) change.example = exampleAt(*loss.witness, old, now);
        return;
      }

    const Excess rise = comparer_.excess(now, old, domain);
    const Excess fall = comparer_.excess(old, now, domain);
    const auto growth = growthOf(after.worstCase()) <=> growthOf(before.worstCase());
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
    if (witness && !witness->empty()) change.example = exampleAt(*witness, old, now);
  }

  /// An input that the point leaves open decides nothing there, and is taken to be 0.
  static Example exampleAt(Point point, const Ceiling& old, const Ceiling& now) {
    std::set<std::string> ids;
    old.collectIds(ids);
    now.collectIds(ids);
    for (const std::string& id : ids) point.try_emplace(id);
    return {point, old.at(point), now.at(point)};
  }

  Threshold threshold_;
  Comparer comparer_;
};

} // namespace

Threshold Threshold::parse(std::string_view text) {
  if (text == "growth") return {std::nullopt};
  const auto number = parseDecimal(std::string(text.substr(0, text.size() - 1)));
  if (!text.ends_with('%') || !number || number->sign() < 0)
    throw InputError("--threshold takes a percentage such as 10%, or `growth`, not `" + std::string(text) +
                     "`");
  return {*number / 100};
}

std::string toString(Verdict verdict) {
  constexpr std::array names{"lost",   "dearer", "incomparable", "cheaper",
                             "gained", "added",  "removed",      "equal"};
  return names.at(static_cast<std::size_t>(verdict));
}

std::size_t Diff::regressions() const {
  return static_cast<std::size_t>(std::ranges::count_if(changes, &Change::isRegression));
}

Diff compare(const results::Report& before, const results::Report& after, const Threshold& threshold) {
  if (before.metric != after.metric)
    throw InputError("cannot compare a report of `" + before.metric + "` with one of `" + after.metric + "`");
  std::map<std::string, std::pair<Functions, Functions>> byName;
  for (const results::Function& function : before.functions) byName[function.name].first.push_back(&function);
  for (const results::Function& function : after.functions) byName[function.name].second.push_back(&function);
  Differ differ(threshold);
  Diff diff{after.metric, {}};
  Predecessors ofRisen;
  std::vector<const results::Function*> latest;
  for (const auto& [name, namesakes] : byName)
    for (const auto& [old, now] : paired(namesakes.first, namesakes.second)) {
      const Verdict verdict = diff.changes.emplace_back(differ.change(old, now)).verdict;
      latest.push_back(now);
      if (verdict <= Verdict::Incomparable || verdict == Verdict::Added) ofRisen[now] = old;
    }
  const results::FunctionIndex index(after);
  for (std::size_t at = 0; at < latest.size(); ++at)
    if (diff.changes[at].verdict <= Verdict::Incomparable)
      diff.changes[at].blame = blame(*latest[at], ofRisen, index);
  std::ranges::stable_sort(diff.changes, {}, [](const Change& change) {
    return std::tuple(!change.isRegression, change.verdict, change.place);
  });
  return diff;
}

} // namespace tickbound::checks
