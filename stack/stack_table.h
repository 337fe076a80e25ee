#pragma once

#include "stack/stack_bounds.h"

namespace tickbound::stack {

/// What each task, each handler and the main stack need.
class StackTable {
public:
  /// Warns of the tasks and handlers that it cannot find.
  StackTable(const StackBounds& bounds, const SourceFacts& source, const RoutineIndex& routines,
             const Statements& statements, std::vector<Remark>& warnings);

  /// The nodes that `rows` asks about. Those of functions with source are their reported procedures.
  [[nodiscard]] std::vector<NodeId> roots() const;
  [[nodiscard]] std::vector<results::StackUse>
  rows(const std::function<results::Function(NodeId)>& boundsOf) const;

private:
  struct Entry {
    NodeId root = 0;
    std::string name;
    SourcePlace place;
    std::optional<Rational> size = {}, priority = {};
    /// The interrupts that share a handler may nest.
    unsigned vectors = 1;
  };

  [[nodiscard]] Entry entryFor(RoutineId routine) const;
  void findTasks(const SourceFacts& source, std::vector<Remark>& warnings);
  void findHandlers(std::vector<Remark>& warnings);
  /// What an exception pushes, and what the kernel adds to that when it switches tasks.
  [[nodiscard]] Rational exceptionFrame() const;
  [[nodiscard]] Rational context() const;

  const LinkedGraph& graph_;
  const RoutineIndex& routines_;
  const Statements& statements_;
  std::vector<Entry> tasks_, handlers_;
  std::optional<Entry> start_;
};

} // namespace tickbound::stack
