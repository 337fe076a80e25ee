#pragma once

#include "bounds/results/report.h"

namespace tickbound::checks {

/// What counts as a regression, besides a lost bound.
struct Threshold {
  /// The share by which a worst case may rise at any input; without it, only faster growth counts.
  std::optional<Rational> share = Rational();

  /// Reads "10%", "2.5%" or "growth". Throws InputError.
  static Threshold parse(std::string_view text);
};

enum class Verdict : std::uint8_t { Lost, Dearer, Incomparable, Cheaper, Gained, Added, Removed, Equal };
std::string toString(Verdict verdict);

/// An input at which the two worst cases differ; a missing figure is no bound.
struct Example {
  Point point;
  std::optional<Rational> before, after;
};

/// What became of one function's worst case.
struct Change {
  std::string name;
  SourcePlace place;
  /// Missing for an added or a removed function.
  std::optional<results::Bound> before, after;
  Verdict verdict = Verdict::Equal;
  bool isRegression = false;
  std::optional<Example> example;
  /// For a rise or a loss: the parts of the new code that lead to its cause, outermost first.
  std::vector<results::Part> blame = {};
};

struct Diff {
  std::string metric;
  /// Regressions first.
  std::vector<Change> changes;

  [[nodiscard]] std::size_t regressions() const;
};

/// Throws InputError if the reports have different metrics.
Diff compare(const results::Report& before, const results::Report& after, const Threshold& threshold);

} // namespace tickbound::checks
