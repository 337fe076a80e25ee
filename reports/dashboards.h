#pragma once

#include "bounds/results/report.h"

namespace tickbound::reports {

/// The worst cases as numbers, at the report's inputs.
class Dashboard {
public:
  explicit Dashboard(const results::Report& report);

  /// The Bencher Metric Format.
  [[nodiscard]] std::string toBencher() const;
  /// What github-action-benchmark reads as `customSmallerIsBetter`.
  [[nodiscard]] std::string toGithubBenchmark() const;
  /// The functions with no number there. Neither format can say "no bound", so they are left out.
  [[nodiscard]] const std::vector<std::string>& omitted() const { return omitted_; }

private:
  struct Figure {
    std::string name;
    Rational worst;
    std::optional<Rational> best;
    std::string explanation;
  };

  std::string metric_;
  std::vector<Figure> figures_;
  std::vector<std::string> omitted_;
};

} // namespace tickbound::reports
