#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::results {

/// In rising order of weight: of several entries' verdicts, the last here stands.
enum class Verdict : std::uint8_t { Proved, Unknown, Violated };

/// A value that a run takes from outside the program.
struct Choice {
  /// `input`, `null`, `call`, `uninitialised`, `volatile` or `allocation`.
  std::string kind;
  /// A C expression, or the function that was called.
  std::string source;
  SourcePlace place;
  Rational value;
};

/// A run that fails an assertion.
struct Witness {
  /// In the order in which the run makes them.
  std::vector<Choice> choices;
  /// The calls that are open at the failure, outermost first; of a deep chain, only the ends.
  std::vector<std::pair<std::string, SourcePlace>> calls;
};

struct Assertion {
  SourcePlace place;
  std::string function;
  Verdict verdict = Verdict::Unknown;
  /// The function whose runs the verdict is about.
  std::string entry;
  /// How it was proved: `summaries`, `unrolling` or `unreachable`.
  std::string method;
  /// Why it is unknown.
  std::string reason;
  Witness witness;
  /// What a proof rests on.
  std::vector<Remark> assumptions;
};

} // namespace tickbound::results
