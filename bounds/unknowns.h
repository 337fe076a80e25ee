#pragma once

#include "analyzer/ir/flow_graph.h"

#include <set>

namespace tickbound::bounds {

/// A quantity that the analysis could not derive, and so names.
struct Unknown {
  SourcePlace place;
  /// As the report spells it: call, turns, activations or callee.
  std::string kind;
  std::string source;
  /// Holds no line, so that it outlasts edits.
  std::string id;
  friend auto operator<=>(const Unknown&, const Unknown&) = default;
};

/// What a reader can take in. Beyond it, callees go by name.
constexpr std::size_t mostUnknowns = 8;

/// As unknowns spell it: `parse.c:88`.
std::string shortPlace(const SourcePlace& place);

/// Its source is `function(subject)`.
Unknown namedUnknown(const char* kind, const std::string& function, const std::string& subject,
                     SourcePlace place);
Unknown unknownTurns(const Procedure& procedure, LoopId loop);
Unknown unknownActivations(const Procedure& procedure);
Unknown unknownCallee(const Procedure& procedure);

/// The names for the cost of the code without a body that one procedure runs.
class UnknownCalls {
public:
  explicit UnknownCalls(const Procedure& procedure);

  /// For a tick that a call on that line makes.
  [[nodiscard]] Unknown at(unsigned line) const;
  /// For an edge of unknown cost. Nothing for a frame of unknown size, which is no call.
  [[nodiscard]] std::optional<Unknown> on(const Edge& edge) const;

private:
  [[nodiscard]] Unknown callsOf(const std::string& callee) const;
  [[nodiscard]] Unknown codeAt(const SourcePlace& place) const;

  const Procedure& procedure_;
  EdgeLists entering_;
  /// All calls of one name share an unknown, whose place is the first.
  std::map<std::string, unsigned> firstLines_;
  std::map<unsigned, std::set<std::string>> calleesByLine_;
};

} // namespace tickbound::bounds
