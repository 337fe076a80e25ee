#pragma once

#include "bounds/results/evaluate.h"
#include "measure/plan.h"

namespace tickbound::measure {

/// The least and the most of a quantity, each over the runs that can say.
struct Extremes {
  std::optional<Rational> lowest, highest;
};

/// The calls of one function with one input.
struct Record {
  /// Those that could be read, by id.
  Point inputs;
  /// Whether the report's entry led to them.
  bool isInContext = false;
  /// Whether `inputs` has the unknowns too. The calls of such a record are also in one without.
  bool hasUnknowns = false;
  std::uint64_t calls = 0;
  Extremes peak, final;
  /// Executions per entry, for each loop of the report.
  std::vector<Extremes> loops;
};

struct FunctionRecords {
  /// With those that found no room in the file.
  std::uint64_t calls = 0;
  /// In the order of their inputs.
  std::vector<Record> records;
};

/// One for each function of the report. Throws InputError if the file is missing, damaged or of another
/// report.
std::vector<FunctionRecords> readRecords(const Plan& plan);

/// Removes the records of another report, which a new build could not add to. Throws InputError if the file
/// is something else.
void discardStaleRecords(const Plan& plan);

} // namespace tickbound::measure
