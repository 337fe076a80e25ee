#pragma once

#include "analyzer/ir/metric.h"
#include "bounds/results/report.h"

#include <span>

// `tickbound measure` holds bounds against real runs. It is a check on the analyser, so it takes nothing from
// it but the report.
namespace tickbound::measure {

/// What a build is to record, and where.
class Plan {
public:
  /// Throws InputError if the report's metric cannot be measured.
  Plan(results::Report report, std::string recordsPath);

  [[nodiscard]] const results::Report& report() const { return report_; }
  [[nodiscard]] const Metric& metric() const { return metric_; }
  [[nodiscard]] const std::string& recordsPath() const { return recordsPath_; }
  /// Stands for all that records depend on: the metric and the functions with their inputs, unknowns and
  /// loops, but not the bounds.
  [[nodiscard]] std::int64_t stamp() const { return stamp_; }

  [[nodiscard]] bool hasFunctionNamed(const std::string& name) const { return byName_.contains(name); }
  /// The index of the report's function that a definition in that file stands for.
  [[nodiscard]] std::optional<std::size_t> functionAt(const std::string& name, const std::string& file) const;
  /// Those of all open bounds. Two of one kind, line and source count as one.
  [[nodiscard]] const std::vector<results::Unknown>& unknowns() const { return unknowns_; }
  [[nodiscard]] std::size_t indexOf(const results::Unknown& unknown) const;

private:
  results::Report report_;
  Metric metric_;
  std::string recordsPath_;
  std::int64_t stamp_;
  std::map<std::string, std::vector<std::size_t>> byName_;
  std::vector<results::Unknown> unknowns_;
};

/// How many last components two paths share. The analysis and the build may have run in different folders.
std::size_t sharedTail(const std::string& a, const std::string& b);

/// How many of a function's inputs its records have room for.
std::size_t recordedInputs(const results::Function& function);
/// Its unknowns, whose values follow the inputs, or none if there is no room for them all.
std::span<const results::Unknown> recordedUnknowns(const results::Function& function);

} // namespace tickbound::measure
