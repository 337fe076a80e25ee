#include "cli/workers.h"

#include "cli/descriptor.h"
#include "cli/files.h"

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

namespace tickbound::cli {
namespace {

using Task = Workers::Task;
using Tasks = std::span<const Task>;
using Clock = std::chrono::steady_clock;

/// How often the children's memory is looked at.
constexpr std::chrono::milliseconds patrolInterval{100};

/// Stands before each text that a child sends.
struct Header {
  std::uint64_t size;
  /// If not, the text says why the child gives up.
  std::uint64_t isResult;
};

struct Child {
  pid_t id;
  Descriptor output;
  std::size_t group;
  /// The resident bytes above which it is ended.
  std::size_t memoryLimit;
  std::string received;
  std::optional<Outcome> failure;
};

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

bool send(int output, bool isResult, const std::string& text) {
  const Header header{text.size(), isResult ? 1U : 0U};
  std::string message(sizeof header, '\0');
  std::memcpy(message.data(), &header, sizeof header);
  return writeAll(output, message + text);
}

[[noreturn]] void serve(const Workers& workers, Tasks tasks, int output) {
  // A worker must not outlive a parent that was killed.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::ignore = std::signal(SIGALRM, SIG_DFL);
  for (const int signal : crashSignals) std::ignore = std::signal(signal, SIG_DFL);
  // What a library prints must not end up in the report.
  dup2(STDERR_FILENO, STDOUT_FILENO);
  try {
    for (const Task task : tasks) {
      setAlarm(workers.deadline.value_or(0));
      const std::string result = workers.perform(task);
      setAlarm(0);
      if (!send(output, true, result)) _exit(1);
    }
    _exit(0);
  } catch (const std::exception& error) {
    send(output, false, error.what());
  } catch (...) {
    send(output, false, "an exception of unknown type");
  }
  _exit(1);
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

  void run() {
    while (!ready_.empty() || !children_.empty()) {
      while (children_.size() < workers_.count && !ready_.empty())
        start(ready_.extract(ready_.begin()).value());
      if (!children_.empty()) listen();
      patrol();
    }
  }

private:
  void start(std::size_t group) {
    if (auto results = workers_.recall ? workers_.recall(unfinished_[group]) : std::nullopt) {
      for (std::string& result : *results) finishNext(group, {Outcome::Kind::Done, std::move(result)});
      return;
    }
    std::array<int, 2> ends{};
    check(pipe(ends.data()), "pipe");
    Descriptor reading(ends[0]);
    const Descriptor writing(ends[1]);
    const std::size_t limit =
        workers_.memoryLimit ? *workers_.memoryLimit + residentBytesOf(getpid()) : SIZE_MAX;
    const pid_t id = fork();
    check(id, "fork");
    if (id == 0) serve(workers_, unfinished_[group], writing.number());
    children_.push_back({id, std::move(reading), group, limit, {}, {}});
  }

  void listen() {
    std::vector<pollfd> pipes;
    pipes.reserve(children_.size());
    for (const Child& child : children_) pipes.push_back({child.output.number(), POLLIN, 0});
    check(TEMP_FAILURE_RETRY(poll(pipes.data(), pipes.size(), patrolInterval.count())), "poll");
    for (std::size_t index = children_.size(); index-- > 0;) {
      if (pipes[index].revents == 0 || receive(children_[index])) continue;
      reap(children_[index]);
      children_.erase(children_.begin() + static_cast<std::ptrdiff_t>(index));
    }
  }

  /// A limit on the address space would strike inside a library, and look like any other crash.
  void patrol() {
    if (Clock::now() < nextPatrol_) return;
    nextPatrol_ = Clock::now() + patrolInterval;
    for (Child& child : children_)
      if (residentBytesOf(child.id) > child.memoryLimit) {
        child.failure = {Outcome::Kind::OutOfMemory, {}};
        kill(child.id, SIGKILL);
      }
  }

  void finishNext(std::size_t group, const Outcome& outcome) {
    const Task task = unfinished_[group].front();
    unfinished_[group] = unfinished_[group].subspan(1);
    workers_.finish(task, outcome);
    for (const std::size_t waiting : waitingFor_[task])
      if (--missing_[waiting] == 0) ready_.insert(waiting);
  }

  /// Hands on the results that have arrived; false once the child has closed its pipe.
  bool receive(Child& child) {
    if (readSome(child.output.number(), child.received) <= 0) return false;
    for (Header header{}; child.received.size() >= sizeof header;) {
      std::memcpy(&header, child.received.data(), sizeof header);
      if (child.received.size() < sizeof header + header.size) break;
      std::string text = child.received.substr(sizeof header, header.size);
      child.received.erase(0, sizeof header + header.size);
      if (header.isResult != 0)
        finishNext(child.group, {Outcome::Kind::Done, std::move(text)});
      else
        child.failure = {Outcome::Kind::Crashed, std::move(text)};
    }
    return true;
  }

  /// Waits for the child, and leaves the tasks that it did not start to another.
  void reap(const Child& child) {
    int status = 0;
    TEMP_FAILURE_RETRY(waitpid(child.id, &status, 0));
    if (unfinished_[child.group].empty()) return;
    Outcome outcome{Outcome::Kind::Crashed, "the worker exited"};
    if (WIFSIGNALED(status))
      outcome = {WTERMSIG(status) == SIGALRM ? Outcome::Kind::TimedOut : Outcome::Kind::Crashed,
                 strsignal(WTERMSIG(status))};
    finishNext(child.group, child.failure.value_or(outcome));
    if (!unfinished_[child.group].empty()) ready_.insert(child.group);
  }

  const Workers& workers_;
  /// For each group, its tasks to come and how many of its prerequisites are.
  std::vector<Tasks> unfinished_;
  std::vector<std::size_t> missing_;
  std::map<Task, std::vector<std::size_t>> waitingFor_;
  std::set<std::size_t> ready_;
  std::vector<Child> children_;
  Clock::time_point nextPatrol_ = Clock::now() + patrolInterval;
};

} // namespace

void Workers::run(const std::vector<std::vector<Task>>& groups,
                  const std::vector<std::set<Task>>& prerequisites) const {
  Pool(*this, groups, prerequisites).run();
}

} // namespace tickbound::cli
