#pragma once

#include <array>
#include <csignal>
#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

namespace tickbound::driver {

inline constexpr std::array<int, 5> crashSignals{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV};

/// What came of one task.
struct Outcome {
  enum class Kind : std::uint8_t { Done, Crashed, TimedOut, OutOfMemory };
  Kind kind = Kind::Done;
  /// The task's result, or the cause of the crash.
  std::string text;
};

/// Runs tasks in child processes, so that a crash or a runaway costs one task.
struct Workers {
  using Task = std::uint32_t;

  /// The most processes at a time.
  unsigned count = 1;
  /// Seconds after which a task's process is ended.
  std::optional<double> deadline;
  /// Bytes that a process may take, beyond what this one held when it forked.
  std::optional<std::size_t> memoryLimit;
  /// Runs in a child.
  std::function<std::string(Task)> perform;
  /// Runs in this process, once for each task, in no fixed order.
  std::function<void(Task, const Outcome&)> finish;
  /// Runs in this process before a child takes these tasks. It may give their results instead.
  std::function<std::optional<std::vector<std::string>>(std::span<const Task>)> recall = nullptr;
  /// Runs in a child before each group, for the prerequisites and the failed tasks that have finished since
  /// the child's fork or its last group.
  std::function<void(Task, const Outcome&)> catchUp = nullptr;

  /// Each group runs in order in one child, which may have run others. After a crash, another child takes the
  /// rest of the group.
  /// A group starts only when its `prerequisites`, which are tasks of earlier groups, have finished. Of those
  /// that may start, the earliest does.
  void run(const std::vector<std::vector<Task>>& groups,
           const std::vector<std::set<Task>>& prerequisites = {}) const;
};

} // namespace tickbound::driver
