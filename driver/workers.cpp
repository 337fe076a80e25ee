#include "driver/workers.h"

#include "driver/channel.h"

#include <algorithm>
#include <chrono>
#include <cstring>
#include <fstream>
#include <map>
#include <system_error>

#include <poll.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>

namespace tickbound::driver {
namespace {

using Task = Workers::Task;
using Tasks = std::span<const Task>;
using Clock = std::chrono::steady_clock;

/// How often the children's memory is looked at.
constexpr std::chrono::milliseconds patrolInterval{100};

/// The kind of the message that hands out a task. Those of outcomes have the outcome's kind.
constexpr std::uint32_t orderKind = UINT32_MAX;

struct Child {
  pid_t id;
  Channel channel;
  /// What this process held when it forked.
  std::size_t inheritedBytes;
  /// How much of the news it knows.
  std::size_t informed;
  std::optional<std::size_t> group{};
  std::optional<Outcome> failure{};
};

Channel::Message messageOf(Task task, Outcome outcome) {
  return {static_cast<std::uint32_t>(outcome.kind), task, std::move(outcome.text)};
}

Outcome outcomeIn(Channel::Message message) {
  return {static_cast<Outcome::Kind>(message.kind), std::move(message.text)};
}

void check(long result, const char* call) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), call);
}

/// 0 where the system does not tell.
std::size_t residentBytesOf(pid_t process) {
  std::size_t total = 0;
  std::size_t pages = 0;
  std::ifstream("/proc/" + std::to_string(process) + "/statm") >> total >> pages;
  return pages * static_cast<std::size_t>(getpagesize());
}

void setAlarm(double seconds) {
  constexpr long microsPerSecond = 1'000'000;
  const auto micros = static_cast<long>(seconds * microsPerSecond);
  const itimerval timer{{}, {micros / microsPerSecond, micros % microsPerSecond}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

Outcome attempt(const Workers& workers, Task task) {
  try {
    return {Outcome::Kind::Done, workers.perform(task)};
  } catch (const std::exception& error) {
    return {Outcome::Kind::Crashed, error.what()};
  } catch (...) {
    return {Outcome::Kind::Crashed, "an exception of unknown type"};
  }
}

[[noreturn]] void serve(const Workers& workers, Channel& channel) noexcept {
  // A worker must not outlive a parent that was killed.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::ignore = std::signal(SIGALRM, SIG_DFL);
  for (const int signal : crashSignals) std::ignore = std::signal(signal, SIG_DFL);
  // What a library prints must not end up in the report.
  dup2(STDERR_FILENO, STDOUT_FILENO);
  while (channel.receive())
    while (auto message = channel.take()) {
      const Task task = message->subject;
      if (message->kind != orderKind) {
        workers.catchUp(task, outcomeIn(std::move(*message)));
        continue;
      }
      setAlarm(workers.deadline.value_or(0));
      const Outcome outcome = attempt(workers, task);
      setAlarm(0);
      if (!channel.send(messageOf(task, outcome)) || outcome.kind != Outcome::Kind::Done) _exit(1);
    }
  _exit(0);
}

class Pool {
public:
  Pool(const Workers& workers, const std::vector<std::vector<Task>>& groups,
       const std::vector<std::set<Task>>& prerequisites)
      : workers_(workers), unfinished_(groups.begin(), groups.end()), missing_(groups.size()) {
    for (std::size_t group = 0; group < prerequisites.size(); ++group) {
      missing_[group] = prerequisites[group].size();
      for (const Task task : prerequisites[group]) waitingFor_[task].push_back(group);
    }
    for (std::size_t group = 0; group < groups.size(); ++group)
      if (missing_[group] == 0) ready_.insert(group);
  }

  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;

  ~Pool() {
    for (const Child& child : children_) kill(child.id, SIGKILL);
    for (const Child& child : children_) TEMP_FAILURE_RETRY(waitpid(child.id, nullptr, 0));
  }

  void run() {
    while (!ready_.empty() || busyCount() > 0) {
      while (busyCount() < workers_.count && !ready_.empty()) start(ready_.extract(ready_.begin()).value());
      if (busyCount() > 0) listen();
      patrol();
    }
  }

private:
  [[nodiscard]] std::size_t busyCount() const {
    return std::ranges::count_if(children_, [](const Child& child) { return child.group.has_value(); });
  }

  Child& idleChild() {
    for (Child& child : children_)
      if (!child.group && !child.failure) return child;
    auto [ours, theirs] = Channel::connected();
    const std::size_t inheritedBytes = residentBytesOf(getpid());
    const pid_t id = fork();
    check(id, "fork");
    if (id == 0) {
      close(ours.descriptor());
      serve(workers_, theirs);
    }
    return children_.emplace_back(Child{id, std::move(ours), inheritedBytes, news_.size()});
  }

  void start(std::size_t group) {
    if (unfinished_[group].empty()) return;
    if (auto results = workers_.recall ? workers_.recall(unfinished_[group]) : std::nullopt) {
      for (std::string& result : *results) finishNext(group, {Outcome::Kind::Done, std::move(result)});
      return;
    }
    Child& child = idleChild();
    child.group = group;
    // If it has died, `listen` finds out.
    while (child.informed < news_.size()) std::ignore = child.channel.send(news_[child.informed++]);
    order(child, unfinished_[group].front());
  }

  /// One task at a time, so that neither process waits to write while the other does.
  static void order(const Child& child, Task task) {
    std::ignore = child.channel.send({orderKind, task, {}});
  }

  void listen() {
    std::vector<pollfd> pipes;
    pipes.reserve(children_.size());
    for (const Child& child : children_) pipes.push_back({child.channel.descriptor(), POLLIN, 0});
    check(TEMP_FAILURE_RETRY(poll(pipes.data(), pipes.size(), patrolInterval.count())), "poll");
    for (std::size_t index = children_.size(); index-- > 0;) {
      if (pipes[index].revents == 0 || receive(children_[index])) continue;
      reap(children_[index]);
      children_.erase(children_.begin() + static_cast<std::ptrdiff_t>(index));
    }
  }

  [[nodiscard]] bool takesMoreThan(const Child& child, std::size_t partOfLimit) const {
    return workers_.memoryLimit &&
           residentBytesOf(child.id) > child.inheritedBytes + (*workers_.memoryLimit / partOfLimit);
  }

  static void endForMemory(Child& child) {
    child.failure = {Outcome::Kind::OutOfMemory, {}};
    kill(child.id, SIGKILL);
  }

  /// A limit on the address space would strike inside a library, and look like any other crash.
  void patrol() {
    if (Clock::now() < nextPatrol_) return;
    nextPatrol_ = Clock::now() + patrolInterval;
    for (Child& child : children_)
      if (takesMoreThan(child, 1)) endForMemory(child);
  }

  void finishNext(std::size_t group, const Outcome& outcome) {
    const Task task = unfinished_[group].front();
    unfinished_[group] = unfinished_[group].subspan(1);
    workers_.finish(task, outcome);
    if (workers_.catchUp && (!waitingFor_[task].empty() || outcome.kind != Outcome::Kind::Done))
      news_.push_back(messageOf(task, outcome));
    for (const std::size_t waiting : waitingFor_[task])
      if (--missing_[waiting] == 0) ready_.insert(waiting);
  }

  /// Hands on a result that has arrived; false once the child has closed its end.
  bool receive(Child& child) {
    if (!child.channel.receive()) return false;
    auto message = child.channel.take();
    if (!message || !child.group) return true;
    const Outcome outcome = outcomeIn(std::move(*message));
    if (outcome.kind != Outcome::Kind::Done) child.failure = outcome;
    if (child.failure) return true;
    const std::size_t group = *child.group;
    // The child goes on while this process takes in the result.
    if (unfinished_[group].size() > 1) {
      order(child, unfinished_[group][1]);
    } else {
      child.group.reset();
      // What one group has left behind must not count against the next.
      if (takesMoreThan(child, 2)) endForMemory(child);
    }
    finishNext(group, outcome);
    return true;
  }

  /// Waits for the child, and leaves the tasks that it did not start to another.
  void reap(const Child& child) {
    int status = 0;
    TEMP_FAILURE_RETRY(waitpid(child.id, &status, 0));
    if (!child.group) return;
    Outcome outcome{Outcome::Kind::Crashed, "the worker exited"};
    if (WIFSIGNALED(status))
      outcome = {WTERMSIG(status) == SIGALRM ? Outcome::Kind::TimedOut : Outcome::Kind::Crashed,
                 strsignal(WTERMSIG(status))};
    finishNext(*child.group, child.failure.value_or(outcome));
    ready_.insert(*child.group);
  }

  const Workers& workers_;
  /// For each group, its tasks to come and how many of its prerequisites are.
  std::vector<Tasks> unfinished_;
  std::vector<std::size_t> missing_;
  std::map<Task, std::vector<std::size_t>> waitingFor_;
  std::set<std::size_t> ready_;
  std::vector<Child> children_;
  /// The outcomes that children need to know of.
  std::vector<Channel::Message> news_;
  Clock::time_point nextPatrol_ = Clock::now() + patrolInterval;
};

} // namespace

void Workers::run(const std::vector<std::vector<Task>>& groups,
                  const std::vector<std::set<Task>>& prerequisites) const {
  Pool(*this, groups, prerequisites).run();
}

} // namespace tickbound::driver
