#pragma once

#include <chrono>
#include <optional>

namespace tickbound::inline support {

/// A deterministic allowance of work, in units of about one small solver query. Spending it costs precision
/// only: from then on the solver answers "unknown".
class Budget {
public:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] bool isSpent() const { return used_ >= limit_ || isOverdue(); }
  [[nodiscard]] bool isOverdue() const { return deadline_ && Clock::now() > *deadline_; }
  [[nodiscard]] long used() const { return used_; }
  void charge(long units) { used_ += units; }
  void setDeadline(std::optional<Clock::time_point> deadline) {
    hasMissedDeadline_ = hasMissedDeadline();
    deadline_ = deadline;
  }
  /// Whether the clock may have had a say in any answer so far.
  [[nodiscard]] bool hasMissedDeadline() const { return hasMissedDeadline_ || isOverdue(); }

  /// While it lives, allows `units` more, or what the enclosing share has left if that is less.
  class Share {
  public:
    Share(Budget& budget, long units) : budget_(budget), outerLimit_(budget.limit_) {
      budget.limit_ = std::min(budget.limit_, budget.used_ + units);
    }
    Share(const Share&) = delete;
    Share& operator=(const Share&) = delete;
    ~Share() { budget_.limit_ = outerLimit_; }

  private:
    Budget& budget_;
    long outerLimit_;
  };

private:
  long used_ = 0;
  long limit_ = std::numeric_limits<long>::max();
  std::optional<Clock::time_point> deadline_;
  bool hasMissedDeadline_ = false;
};

} // namespace tickbound::inline support
