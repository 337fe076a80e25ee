#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::bounds {

/// How much of a procedure a slice of one of its loops keeps.
struct SliceDetail {
  /// Which of the tests that may end the loop.
  enum class Tests : std::uint8_t { All, First, Last };
  Tests tests = Tests::All;
  /// Otherwise all values are unknown when the loop is entered.
  bool keepsPrefix = true;
  /// Otherwise they give unknown values to what they write.
  bool keepsOtherLoops = false;
};

/// Makes procedures with all the runs that lead to one loop's body, and more. That loop is their loop 0.
class LoopSlices {
public:
  /// `procedure` has its loop counters, and no calls or costs.
  LoopSlices(const Program& program, const Procedure& procedure, LoopId loop)
      : program_(program), procedure_(procedure), loop_(loop) {}

  /// Nothing if it would repeat an earlier one.
  std::optional<Procedure> next(const SliceDetail& detail);

private:
  /// What the slices with the prefix share, or those without.
  struct Base {
    Procedure ways;
    /// Edges of `ways`: the conditions on which a turn goes on, with and without those on flags.
    std::vector<std::size_t> allTests, movingTests;
  };
  const Base& baseFor(bool keepsPrefix);

  const Program& program_;
  const Procedure& procedure_;
  LoopId loop_;
  std::map<bool, Base> bases_;
  std::set<std::tuple<bool, bool, std::vector<std::size_t>>> made_;
};

} // namespace tickbound::bounds
