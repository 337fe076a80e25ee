#pragma once

#include "analyzer/summary/procedures/summary.h"

namespace tickbound::bounds {

/// Puts into the user's terms why something in one procedure has no bound. This explains; it proves nothing.
class Causes {
public:
  Causes(const Program& program, const Procedure& procedure, const summary::ProcedureFacts& facts);

  [[nodiscard]] Remark ofLoop(LoopId loop) const;
  /// For a loop that has a bound where these are kept. `self` is the procedure's id.
  [[nodiscard]] Remark ofExpectations(ProcedureId self, LoopId loop,
                                      const std::vector<summary::Expectation>& secured) const;
  /// For a tick, or for a call whose cost depends on the `inputs`. Nothing if no unknown value reaches them.
  [[nodiscard]] std::optional<Remark> ofUnknownInput(const Edge& edge, const std::string& subject,
                                                     const SymbolSet& inputs) const;
  [[nodiscard]] SourcePlace placeOf(const Edge& edge) const;

private:
  /// A variable as it is at a node.
  using Use = std::pair<NodeId, VariableId>;

  /// The edges whose writes reach the uses, or what those are computed from, the nearest first.
  [[nodiscard]] std::vector<std::size_t> sourcesOf(std::vector<Use> uses) const;
  /// Whether the edge calls a helper that only computes, so that the cause lies in its arguments.
  [[nodiscard]] bool callsPlainHelper(const Edge& edge) const;
  /// An unknown value or a wrap among the sources of some of the loop's tests.
  [[nodiscard]] std::optional<Remark> inSources(LoopId loop, std::vector<std::size_t> sources) const;
  [[nodiscard]] Remark ofWrap(LoopId loop, const Edge& edge) const;
  [[nodiscard]] bool isInside(NodeId node, LoopId loop) const;
  /// A phrase for it, if the edge brings in a value that the analysis knows nothing of.
  [[nodiscard]] std::optional<std::string> unknownValueAt(const Edge& edge) const;

  const Program& program_;
  const Procedure& procedure_;
  const summary::ProcedureFacts& facts_;
  /// For the loops asked about so far, by node.
  mutable std::map<LoopId, std::vector<bool>> insides_;
};

/// Whether the procedure has no loop and no unknown value, so that its results are to be blamed on its
/// arguments. That is all that `Causes` asks of a callee.
bool onlyComputes(const Program& program, ProcedureId procedure);

} // namespace tickbound::bounds
