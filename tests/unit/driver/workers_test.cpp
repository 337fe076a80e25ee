#include "driver/workers.h"

#include <csignal>
#include <map>
#include <stdexcept>

#include <gtest/gtest.h>
#include <unistd.h>

namespace tickbound::driver {
namespace {

using Groups = std::vector<std::vector<Workers::Task>>;

/// Each task answers with the tasks that its process has run, except that 7 dies, 8 throws, 9 hangs,
/// 10 takes too much memory and 0 keeps most of what it may.
std::map<Workers::Task, Outcome> outcomes(const Groups& groups, unsigned count,
                                          std::optional<double> deadline = {}) {
  std::map<Workers::Task, Outcome> all;
  std::string history;
  std::string ballast;
  const auto perform = [&](Workers::Task task) {
    if (task == 0) ballast.resize(std::size_t{40} << 20U, 'x');
    if (task == 7) std::ignore = std::raise(SIGKILL);
    if (task == 8) throw std::runtime_error("no luck");
    if (task == 10) history.resize(std::size_t{256} << 20U, 'x');
    if (task >= 9) pause();
    return history += std::to_string(task);
  };
  Workers{count, deadline, std::size_t{64} << 20U, perform,
          [&](Workers::Task task, const Outcome& outcome) { all[task] = outcome; }}
      .run(groups);
  return all;
}

TEST(Workers, AGroupRunsInOrderInOneProcess) {
  for (const unsigned count : {1U, 2U, 8U}) {
    const auto all = outcomes({{1, 2}, {3}, {4, 5, 6}}, count);
    ASSERT_EQ(all.size(), 6U);
    EXPECT_EQ(all.at(2).text, "12");
    EXPECT_TRUE(all.at(6).text.ends_with("456"));
  }
}

TEST(Workers, AProcessServesManyGroups) { EXPECT_EQ(outcomes({{1, 2}, {3}, {4}}, 1).at(4).text, "1234"); }

TEST(Workers, AGroupSeesTheResultsOfItsPrerequisites) {
  for (const unsigned count : {1U, 2U, 4U}) {
    std::map<Workers::Task, std::string> results;
    const auto sumOfInputs = [&](Workers::Task task) {
      // Larger than a socket's buffer.
      return task < 3 ? std::string(1'000'000, 'a') + std::to_string(task) : results.at(1) + results.at(2);
    };
    const auto keep = [&](Workers::Task task, const Outcome& outcome) { results[task] = outcome.text; };
    Workers{count, {}, {}, sumOfInputs, keep, nullptr, keep}.run({{1}, {2}, {3, 4}}, {{}, {}, {1, 2}});
    EXPECT_EQ(results.at(4), results.at(1) + results.at(2));
    EXPECT_EQ(results.at(4).size(), 2'000'002U);
  }
}

TEST(Workers, MemoryThatAGroupLeavesDoesNotCountAgainstTheNext) {
  const auto all = outcomes({{0}, {1}}, 1);
  EXPECT_EQ(all.at(0).kind, Outcome::Kind::Done);
  EXPECT_EQ(all.at(1).text, "1");
}

TEST(Workers, ACrashCostsOneTask) {
  const auto all = outcomes({{1, 7, 2, 8, 3}}, 1);
  EXPECT_EQ(all.at(1).text, "1");
  EXPECT_EQ(all.at(7).kind, Outcome::Kind::Crashed);
  EXPECT_EQ(all.at(2).text, "2");
  EXPECT_EQ(all.at(8).kind, Outcome::Kind::Crashed);
  EXPECT_EQ(all.at(8).text, "no luck");
  EXPECT_EQ(all.at(3).kind, Outcome::Kind::Done);
}

TEST(Workers, AHangEndsAtTheDeadline) {
  const auto all = outcomes({{9, 1}}, 1, 1.0);
  EXPECT_EQ(all.at(9).kind, Outcome::Kind::TimedOut);
  EXPECT_EQ(all.at(1).text, "1");
}

TEST(Workers, TooMuchMemoryCostsOneTask) {
  const auto all = outcomes({{10, 1}}, 1);
  EXPECT_EQ(all.at(10).kind, Outcome::Kind::OutOfMemory);
  EXPECT_EQ(all.at(1).text, "1");
}

} // namespace
} // namespace tickbound::driver
