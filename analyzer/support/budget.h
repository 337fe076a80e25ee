#pragma once

#include "analyzer/support/trace.h"

#include <chrono>
#include <optional>

namespace tickbound::inline support {

/// As a percentage of the normal allowances.
enum class Effort : std::uint16_t { Low = 25, Normal = 100, High = 400 };

/// The work that one step may take at normal effort.
struct Allowance {
  std::string_view name;
  long units;

  [[nodiscard]] constexpr Allowance operator/(long parts) const { return {name, units / parts}; }
};

/// A deterministic account of work, in units of about one small solver query. Spending it costs precision
/// only: from then on the solver answers "unknown".
class Budget {
public:
  using Clock = std::chrono::steady_clock;

  Budget(Effort effort, Trace trace) : effort_(effort), trace_(std::move(trace)) {}

  [[nodiscard]] const Trace& trace() const { return trace_; }
  /// What an amount of work at normal effort comes to at this one.
  [[nodiscard]] long scaled(long amount) const { return amount * static_cast<long>(effort_) / 100; }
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

  /// While it lives, allows so much more, or what the enclosing share has left if that is less.
  class Share {
  public:
    Share(Budget& budget, const Allowance& allowance)
        : Share(budget, allowance.name, budget.scaled(allowance.units)) {}
    /// For units that are scaled already.
    Share(Budget& budget, std::string_view name, long units)
        : budget_(budget), name_(name), outerLimit_(budget.limit_) {
      budget.limit_ = std::min(budget.limit_, budget.used_ + units);
    }
    Share(const Share&) = delete;
    Share& operator=(const Share&) = delete;
    ~Share() {
      if (budget_.used_ >= budget_.limit_ && budget_.limit_ < outerLimit_)
        budget_.trace_.strategy("spent", name_);
      budget_.limit_ = outerLimit_;
    }

  private:
    Budget& budget_;
    std::string_view name_;
    long outerLimit_;
  };

private:
  Effort effort_;
  Trace trace_;
  long used_ = 0;
  long limit_ = std::numeric_limits<long>::max();
  std::optional<Clock::time_point> deadline_;
  bool hasMissedDeadline_ = false;
};

} // namespace tickbound::inline support
