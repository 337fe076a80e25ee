#pragma once

#include "analyzer/shape/layout.h"
#include "analyzer/shape/writes.h"

namespace tickbound::shape {

/// Ghost code. Each vertex has a size: that of all that it reaches, with a slot counting as its content.
///
/// Where a vertex reaches a cycle, its size stands for that of a part of the endless unfolding, as large as
/// the run so far has needed. So a size that is unknown may be any number, and no premise is needed to take a
/// step. Only a store needs to know the shape.
namespace update {

/// A node's parts are copied too, if the source has any.
struct Copy {
  Vertex target, source;
  /// Whether the source is read from memory, so that its node is not null.
  bool isLoad = false;
};
/// The target is one of the slots of the source.
struct Pick {
  Vertex target, source;
  /// If the source is a node: the instruction that indexes an array of its links, and where that array
  /// begins.
  const code::Instruction* indexing = nullptr;
  Bytes start = 0;
};
/// The target is the node with some of its links cut.
struct Prune {
  Vertex target, source;
  std::set<Vertex> dropped;
};
/// In a ring, the size counts the steps to the start. The target is the node after the source.
struct Step {
  Vertex target, source, start;
};
/// Gives the parts of a node any sizes that make up its own.
struct Split {
  Vertex node;
};
/// The target is null; or if `pointer` is given and is not null, a node that leads nowhere.
struct Empty {
  Vertex target;
  std::optional<code::Operand> pointer = {};
};
/// Any size. If `pointer` is given, that is 0 just where it is null.
struct Guess {
  Vertex target;
  std::optional<code::Operand> pointer = {};
};
/// Any size, but a node stays null or not.
struct Forget {
  Vertex target;
};
/// What had the size of `before` now has that of `after`, or 0; and so the vertices over it change.
struct Replace {
  enum class Reach : std::uint8_t { Same, Above, AboveUnlessNull, Perhaps };
  Vertex before;
  std::optional<Vertex> after;
  std::map<Vertex, Reach> over;
  /// Whether `before` is written in memory, so that its node is not null.
  bool isStore = false;
};

} // namespace update

using Update = std::variant<update::Copy, update::Pick, update::Prune, update::Step, update::Split,
                            update::Empty, update::Guess, update::Forget, update::Replace>;

struct View;

/// How a call passes sizes to one of its callees, and takes them back.
struct Binding {
  std::vector<Update> before;
  /// Null if the callee is given none.
  const View* callee = nullptr;
  std::vector<Vertex> arguments, results;
  std::vector<Update> after;
};

/// What the analysis found in one function for one structure, given how its roots lie on entry.
struct View {
  const Layout* layout = nullptr;
  /// Over the interface: the roots, and then the cutpoints, which are vertices that only a caller uses.
  Reachability context;
  /// The function's own vertices for the interface.
  std::vector<Vertex> parameters = {};
  /// Those whose sizes it gives back: the parameters if it mutates, and then its result.
  std::vector<Vertex> results = {};

  /// Over the interface and the result. Missing if it never returns.
  std::optional<Reachability> atExit = {};
  /// Whether it may change a slot. Otherwise its ghost code holds in every context.
  bool mutates = false;
  /// Whether that may be one that its interface does not reach.
  bool mutatesAstray = false;
  /// Whether a size decides a branch, here or in a callee.
  bool isTelling = false;
  /// See `linksFollowed`.
  std::set<std::pair<std::size_t, std::size_t>> followed = {};
  /// Those that it does not know to be stores to slots.
  Writes writes = {};

  /// The stores that take a link back to mirror the one forward.
  std::set<const code::Instruction*> unlinks = {};

  std::vector<Update> onEntry = {};
  /// To run after each instruction.
  std::map<const code::Instruction*, std::vector<Update>> updates = {};
  /// The comparisons whose operands are equal just if the size of the vertex is 0.
  std::map<const code::Instruction*, Vertex> tests = {};
  /// By a block and the index of its successor: a vertex that is null on that edge.
  std::map<std::pair<code::BlockId, std::size_t>, Vertex> nullEdges = {};
  std::map<const pointsto::Callee*, Binding> calls = {};

  /// Nothing for a value within one instruction.
  [[nodiscard]] std::optional<Sort> sortOf(Vertex vertex) const {
    if (vertex < layout->vertexCount()) return layout->sortOf(vertex);
    const auto cutpoint = std::ranges::find(parameters, vertex);
    if (cutpoint == parameters.end()) return std::nullopt;
    return context.factsOf(static_cast<Vertex>(cutpoint - parameters.begin())).sort;
  }
};

} // namespace tickbound::shape
