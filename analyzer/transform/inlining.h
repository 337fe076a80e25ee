#pragma once

#include "analyzer/transform/mod_ref.h"

namespace tickbound::transform {

/// How many of the procedure's edges test or change a variable, or call.
std::size_t sizeOf(const Procedure& procedure);

/// Puts the callee's body between the ends of a call, whose own edge the caller removes. Each edge of the
/// body goes through `addCopy`. The callee must not be recursive.
void inlineCall(const Program& program, Procedure& into, const Edge& call,
                const std::function<void(Edge)>& addCopy);

/// Takes the calls and the costs out of procedures, and keeps all that they may do to the variables.
class Inliner {
public:
  explicit Inliner(const Program& program);

  /// A small callee is copied in, without the markers of its loops. Any other gives unknown values to what it
  /// may write.
  [[nodiscard]] Procedure withoutCalls(ProcedureId procedure) const;
  /// Whether it is small enough to be copied, with all that it calls.
  [[nodiscard]] bool isSmall(ProcedureId procedure) const;
  /// The globals that it, or what it calls, may write.
  [[nodiscard]] const SymbolSet& globalsWrittenBy(ProcedureId procedure) const { return written_[procedure]; }

private:
  void addEdge(Procedure& into, Edge edge) const;

  const Program& program_;
  /// For each procedure, with its callees: its size, and the globals that it may write.
  std::vector<std::size_t> sizes_;
  std::vector<SymbolSet> written_;
};

} // namespace tickbound::transform
