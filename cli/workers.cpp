#include "cli/workers.h"

#include "cli/descriptor.h"
#include "cli/files.h"

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <deque>
#include <numeric>
#include <span>
#include <system_error>

#include <poll.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>

namespace tickbound::cli {
namespace {

using Tasks = std::span<const Workers::Task>;

/// A child sends each result followed by a zero byte. Text after the last one says why it gave up.
struct Child {
  pid_t id;
  Descriptor output;
  std::size_t group;
  Tasks remaining;
  std::string received;
};

void check(long result, const char* call) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), call);
}

void setAlarm(double seconds) {
  constexpr long microsPerSecond = 1'000'000;
  const auto micros = static_cast<long>(seconds * microsPerSecond);
  const itimerval timer{{}, {micros / microsPerSecond, micros % microsPerSecond}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

[[noreturn]] void serve(const Workers& workers, Tasks tasks, int output) {
  // A worker must not outlive a parent that was killed.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::ignore = std::signal(SIGALRM, SIG_DFL);
  for (const int signal : crashSignals) std::ignore = std::signal(signal, SIG_DFL);
  // What a library prints must not end up in the report.
  dup2(STDERR_FILENO, STDOUT_FILENO);
  try {
    for (const Workers::Task task : tasks) {
      setAlarm(workers.deadline.value_or(0));
      const std::string result = workers.perform(task) + '\0';
      setAlarm(0);
      if (!writeAll(output, result)) _exit(1);
    }
    _exit(0);
  } catch (const std::exception& error) {
    writeAll(output, error.what());
  } catch (...) {
    writeAll(output, "an exception of unknown type");
  }
  _exit(1);
}

Child start(const Workers& workers, std::size_t group, Tasks tasks) {
  std::array<int, 2> ends{};
  check(pipe(ends.data()), "pipe");
  Descriptor reading(ends[0]);
  const Descriptor writing(ends[1]);
  const pid_t id = fork();
  check(id, "fork");
  if (id == 0) serve(workers, tasks, writing.number());
  return {id, std::move(reading), group, tasks, {}};
}

/// Hands on the results that have arrived; false once the child has closed its pipe.
bool receive(const Workers& workers, Child& child) {
  if (readSome(child.output.number(), child.received) <= 0) return false;
  for (std::size_t end = child.received.find('\0'); end != std::string::npos;
       end = child.received.find('\0')) {
    workers.finish(child.remaining.front(), {Outcome::Kind::Done, child.received.substr(0, end)});
    child.remaining = child.remaining.subspan(1);
    child.received.erase(0, end + 1);
  }
  return true;
}

/// Waits for the child, and returns the tasks that it did not start.
Tasks reap(const Workers& workers, const Child& child) {
  int status = 0;
  TEMP_FAILURE_RETRY(waitpid(child.id, &status, 0));
  if (child.remaining.empty()) return {};
  Outcome outcome{Outcome::Kind::Crashed, child.received.empty() ? "the worker exited" : child.received};
  if (WIFSIGNALED(status))
    outcome = {WTERMSIG(status) == SIGALRM ? Outcome::Kind::TimedOut : Outcome::Kind::Crashed,
               strsignal(WTERMSIG(status))};
  workers.finish(child.remaining.front(), outcome);
  return child.remaining.subspan(1);
}

} // namespace

void Workers::run(const std::vector<std::vector<Task>>& groups,
                  const std::vector<std::set<std::size_t>>& prerequisites) const {
  std::vector<Tasks> unfinished(groups.begin(), groups.end());
  std::deque<std::size_t> waiting(groups.size());
  std::iota(waiting.begin(), waiting.end(), 0);
  // Large groups go first, so that none is left to run alone at the end.
  std::ranges::stable_sort(waiting, std::greater(), [&](std::size_t group) { return groups[group].size(); });
  const auto isReady = [&](std::size_t group) {
    return prerequisites.empty() || std::ranges::all_of(prerequisites[group], [&](std::size_t other) {
             return unfinished[other].empty();
           });
  };
  std::vector<Child> children;
  while (!waiting.empty() || !children.empty()) {
    while (children.size() < count) {
      const auto next = std::ranges::find_if(waiting, isReady);
      if (next == waiting.end()) break;
      children.push_back(start(*this, *next, unfinished[*next]));
      waiting.erase(next);
    }
    std::vector<pollfd> pipes;
    pipes.reserve(children.size());
    for (const Child& child : children) pipes.push_back({child.output.number(), POLLIN, 0});
    check(TEMP_FAILURE_RETRY(poll(pipes.data(), pipes.size(), -1)), "poll");
    for (std::size_t index = children.size(); index-- > 0;) {
      if (pipes[index].revents == 0 || receive(*this, children[index])) continue;
      const std::size_t group = children[index].group;
      unfinished[group] = reap(*this, children[index]);
      if (!unfinished[group].empty()) waiting.push_front(group);
      children.erase(children.begin() + static_cast<std::ptrdiff_t>(index));
    }
  }
}

} // namespace tickbound::cli
