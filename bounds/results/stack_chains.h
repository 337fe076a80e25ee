#pragma once

#include "bounds/results/report.h"

namespace tickbound::results {

/// For each procedure, the chain of calls whose frames weigh most. A stack that grows with the inputs, or by
/// an unknown amount, outweighs any other. It goes by the call graph, and so only explains a bound.
class StackChains {
public:
  explicit StackChains(const Program& program);

  /// Starts with the procedure itself.
  [[nodiscard]] std::vector<Frame> from(ProcedureId procedure) const;

private:
  struct Weight {
    bool grows = false;
    std::int64_t bytes = 0;
    friend auto operator<=>(const Weight&, const Weight&) = default;
  };
  struct Link {
    Weight weight;
    std::optional<ProcedureId> next;
    /// None for what the front end made up, such as the dispatch of an indirect call.
    std::optional<Frame> frame;
  };

  void link(const Program& program, const std::vector<ProcedureId>& component,
            const std::vector<std::vector<ProcedureId>>& callees);

  std::vector<Link> links_;
};

} // namespace tickbound::results
