#pragma once

#include "analyzer/program/program.h"

namespace tickbound {

/// How much of a procedure a view of one of its loops keeps.
struct ViewDetail {
  /// Which of the tests that may end the loop.
  enum class Tests : std::uint8_t { All, First, Last };
  Tests tests = Tests::All;
  /// Otherwise all values are unknown when the loop is entered.
  bool keepsPrefix = true;
  /// Otherwise they give unknown values to what they write.
  bool keepsOtherLoops = false;
};

/// A procedure with all the runs that lead to one loop's body, and more. That loop is its loop 0.
/// `procedure` has its loop counters, and no calls or costs.
Procedure viewOfLoop(const Program& program, Procedure procedure, LoopId loop, const ViewDetail& detail);

} // namespace tickbound
