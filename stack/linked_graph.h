#pragma once

#include "stack/frame_graph.h"
#include "stack/routine_index.h"

namespace tickbound::stack {

/// The calls of the machine code. A routine has a node for each procedure of its function, since those differ
/// in the targets of their pointers. Node i chooses among the routines of procedure i.
struct LinkedGraph {
  FrameGraph frames;
  /// By procedure: the nodes that hold its own frame.
  std::vector<std::vector<NodeId>> ownNodes;
  /// The callers and callees between which the source shows no call.
  std::set<std::pair<NodeId, NodeId>> hiddenCalls;
  /// The nodes whose dynamic frame, or one of whose callees, the source does not account for.
  std::set<NodeId> unexplained;
  /// The nodes that take less than their frame where the source makes no call, and how much.
  std::map<NodeId, std::int64_t> earlyExits;
  /// By routine that is not specialised: its node where nothing is known of the caller.
  std::map<RoutineId, NodeId> entries;
  /// The reported procedure of each function.
  std::map<FunctionIdentity, ProcedureId> reported;
};

/// All reported functions must be lowered.
LinkedGraph linkedGraphOf(const Program& program, const SourceFacts& source, const RoutineIndex& routines,
                          const Statements& statements);

} // namespace tickbound::stack
