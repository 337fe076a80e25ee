#pragma once

#include "bounds/results/further_obstacles.h"
#include "reports/terminal.h"

namespace tickbound::reports {

/// The obstacles of each function, as text. In a project each is told once, with the function that holds it
/// if that is reported, and the others only name the callees that lead there.
class ObstacleLister {
public:
  /// If it `showsAll`, each function has those of all its callees too.
  ObstacleLister(const results::Report& report, bool showsAll);

  std::string of(const results::Function& function, Terminal& terminal);

private:
  results::ObstacleLists lists_;
  bool showsAll_, repeats_;
  /// Those that have been told, or will be with their own functions.
  std::set<std::pair<SourcePlace, std::string>> told_;
};

} // namespace tickbound::reports
