#pragma once

#include "analyzer/ir/statements.h"
#include "bounds/open_bounds.h"

// The call graph, weighted with bytes of stack.
namespace tickbound::stack {

/// Bytes that are not known, and so have a name.
struct Gap {
  enum class Kind : std::uint8_t {
    MissingFrame, ///< of code that is not at hand
    UnknownCode,  ///< behind a pointer, or not understood
    DynamicFrame
  };
  Kind kind = Kind::MissingFrame;
  bounds::Unknown unknown;
  /// An assumption for a missing frame, and else an obstacle.
  Remark remark;
};

struct FrameNode {
  struct Call {
    /// The caller's bytes that are in use meanwhile.
    std::int64_t depth = 0;
    NodeId callee = 0;
    friend auto operator<=>(const Call&, const Call&) = default;
  };

  /// Empty for a node that only chooses among its callees.
  std::string name;
  SourcePlace place;
  /// The most that it takes by itself.
  std::int64_t bytes = 0;
  std::vector<Call> calls = {};
  /// Comes on top of `bytes`, and is held during the calls.
  std::optional<Gap> gap = {};
  std::vector<Remark> assumptions = {};
  /// Whether the compiler split it from a function, so that one activation may hold both.
  bool isPart = false;

  /// The name without a compiler's suffix, such as `.isra.0`.
  [[nodiscard]] std::string function() const { return name.substr(0, name.find('.')); }
};

struct FrameGraph {
  std::vector<FrameNode> nodes;

  NodeId add(FrameNode node);
  /// A leaf for all that runs there.
  NodeId add(Gap gap);
  [[nodiscard]] Successors successors() const;
};

/// How the source of a dynamic frame's unknown starts.
constexpr std::string_view dynamicFramePrefix = "cost(alloca in ";

Gap missingFrameOf(const std::string& function, const SourcePlace& place);
Gap dynamicFrameOf(const std::string& function, const SourcePlace& place);
/// Each call of an unknown target in a procedure, and each construct that is not modelled.
std::vector<Gap> unknownCodeIn(const Procedure& procedure);

/// The first entry of `costs` for the function under the metric `stack`, if there is one.
const StatedCost* statedFrameOf(const std::string& function, const Statements& statements);
/// Its most, if that is a number.
std::optional<long> constantOf(const StatedCost& cost);

} // namespace tickbound::stack
