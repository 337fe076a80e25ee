#include "analyzer/support/limits.h"
#include "verification/search/machine.h"

#include <fmt/core.h>

// Where a run meets its unknowns.
namespace tickbound::verification::search {

bool Machine::isNonNegative(const Term& term) {
  return term.isConstant() ? term.constant() >= 0 : decide(Constraint::nonNegative(term));
}

bool Machine::isZero(const Term& term) {
  return term.isConstant() ? term.isZero() : decide(Constraint::zero(term));
}

bool Machine::decide(const Constraint& condition) {
  Path& path = state_->path;
  work_ += 10 + static_cast<long>(path.size() / 4);
  if (const std::optional<bool> truth = path.truthOf(condition)) return *truth;
  const bool holds = condition.holdsFor(path.exampleOf(condition.term()));
  ++state_->depth;
  const std::size_t parts = path.size() + state_->blocks.size() + (state_->frames.size() / 4);
  work_ += limits::execution::priceOfCopy + (limits::execution::priceOfPart * static_cast<long>(parts));
  State other = *state_;
  other.partingTruth = !holds;
  other.path.restrict(condition, !holds);
  alternatives_(std::move(other));
  path.restrict(condition, holds);
  return holds;
}

bool Machine::keepNonNegative(const Term& term) {
  if (term.isConstant()) return term.constant() >= 0;
  Path& path = state_->path;
  const Constraint condition = Constraint::nonNegative(term);
  work_ += 10 + static_cast<long>(path.size() / 4);
  if (const std::optional<bool> truth = path.truthOf(condition)) return *truth;
  path.restrict(condition, true);
  const Path::Feasibility feasibility = path.settle(solver_);
  if (feasibility == Path::Feasibility::Undecided) giveUp("the solver could not decide a condition");
  return feasibility == Path::Feasibility::Possible;
}

Rational Machine::constantOf(const Term& term) {
  Rational value = state_->path.exampleOf(term);
  isZero(term - value);
  return value;
}

Term Machine::choose(Range range, const char* kind, const std::function<std::string()>& source) {
  ++state_->effects;
  if (const auto narrower = start_.narrowed ? start_.narrowed(kind, source()) : std::nullopt) {
    range = {std::max(range.low, narrower->low), std::min(range.high, narrower->high)};
    if (range.low > range.high) giveUp("the value of `" + source() + "` does not fit its type");
  }
  if (alternatives_) return state_->path.choose(range);
  if (chosen_.size() == script_.size()) giveUp("the run makes more choices than were found");
  const Rational& value = script_[chosen_.size()];
  if (value < range.low || value > range.high) giveUp("a choice does not fit its type");
  chosen_.push_back({kind, source(), place(), value});
  return value;
}

SourcePlace Machine::place() const { return {function().place.file, line_}; }

void Machine::giveUp(const std::string& reason) {
  if (gap_.empty()) gap_ = fmt::format("at {}:{}, {}", place().file, line_, reason);
  throw Stop{Stop::Kind::GaveUp};
}

} // namespace tickbound::verification::search
