#pragma once

#include "bounds/results/report.h"

// A function lists its own obstacles, and a few of its callees'. For the rest it refers to those callees.
namespace tickbound::results {

/// The kind of an obstacle that stands for further ones, which the function of its one call lists.
constexpr std::string_view calleeKind = "callee";

/// The lists of obstacles in a report, and which refers to which.
class ObstacleLists {
public:
  struct List {
    const std::string* name;
    const SourcePlace* place;
    const std::vector<Remark>* obstacles;
  };
  struct Further {
    /// Each once, with the calls that lead to it.
    std::vector<Remark> obstacles;
    /// Whether some are referred to that the report lacks.
    bool isPartial = false;
  };

  explicit ObstacleLists(const Report& report);

  /// Those of the functions, in their order, and then those of the callees.
  [[nodiscard]] const std::vector<List>& all() const { return lists_; }
  /// The list that an obstacle of the kind `callee` stands for: that of the calling file, or else the first
  /// of that name.
  [[nodiscard]] std::optional<std::size_t> referredToBy(const Remark& obstacle) const;
  /// All that the function only refers to.
  [[nodiscard]] Further beyond(const Function& function) const;

private:
  std::vector<List> lists_;
  std::multimap<std::string_view, std::size_t> byName_;
};

/// Fills `Report::callees`, given the obstacles of the procedures that were summarised.
void addCallees(Report& report, const Program& program,
                const std::function<std::optional<std::vector<Remark>>(ProcedureId)>& obstaclesOf);

} // namespace tickbound::results
