#pragma once

#include "bounds/open_bounds.h"
#include "bounds/results/report.h"

namespace tickbound::bounds {

/// A worst case, taken apart into loops and calls.
struct Breakdown {
  struct Share {
    results::Part part;
    unsigned depth;
    Term cost;
  };
  /// As `results::Explanation` has them.
  std::vector<Share> shares;
  std::vector<results::Part> leading;
  /// Those that the open bound lacks. Their symbols follow those of its unknowns.
  std::vector<Unknown> unknowns;
};

/// Bounds each part's cost by the most passages of its edges times their most cost. Nothing is amortised and
/// branches add up, so the shares may come to more than the worst case, and may need unknowns where it has
/// none.
class Shares {
public:
  /// Unless it `entersCallees`, a call has no parts.
  Shares(OpenBounds& open, bool entersCallees) : open_(open), entersCallees_(entersCallees) {}

  /// Empty where no open bound can be composed. `bound` is the procedure's own.
  Breakdown of(ProcedureId id, const std::optional<OpenBound>& bound);

private:
  using Inputs = OpenBounds::Inputs;
  struct Node {
    results::Part part;
    Term cost = {};
    std::vector<Node> children = {};
    /// The calls of procedures that it stands for, and how often they are made.
    std::vector<const action::Call*> calls = {};
    Term callCount = {};
  };
  using Nodes = std::vector<Node>;
  struct Body {
    Nodes parts;
    decltype(OpenBounds::Activation::atCall) atCall;
  };
  /// Larger for a part that explains more of a worst case.
  using Weight = std::tuple<GrowthRank, bool, GrowthRank, bool, Rational>;

  const Body& bodyOf(ProcedureId id, Inputs inputs);
  [[nodiscard]] Nodes partsOf(ProcedureId id, const OpenBounds::Activation& activation) const;
  [[nodiscard]] Weight weightOf(const Node& node, const std::optional<GrowthRank>& whole) const;
  void sort(Nodes& nodes, const std::optional<GrowthRank>& whole) const;
  /// Gives the dearest `width` calls among the nodes the parts of their callees, and half as many of those.
  void enterCallees(Nodes& nodes, const Body& caller, std::size_t width);
  Nodes partsOfCallee(const Node& node, const Body& caller, std::size_t width);
  std::vector<results::Part> leadingParts(Nodes parts, ProcedureId id,
                                          const std::optional<GrowthRank>& whole);

  OpenBounds& open_;
  bool entersCallees_;
  std::map<std::pair<ProcedureId, Inputs>, Body> bodies_;
};

} // namespace tickbound::bounds
