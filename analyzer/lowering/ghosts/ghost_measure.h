#pragma once

#include "analyzer/lowering/emitter.h"
#include "analyzer/pointsto/instance.h"

namespace tickbound::lowering {

class ProcedureBuilder;
class ProgramBuilder;

/// One callee of a call, with the arguments as they were when it was made.
struct CallFrame {
  const pointsto::Callee& callee;
  const pointsto::Instance& instance;
  const std::vector<code::Operand>& arguments;
  ProcedureId procedure;
};

/// Keeps integers that the source lacks, such as the length of a string, true while one procedure is lowered.
/// The engine sees them as any other variables.
///
/// A ghost that belongs to registers has variables of the measure's own. One that belongs to bytes in memory
/// is a cell (`Cell::isGhost`): every write that may meet those bytes makes it unknown, unless `store` knows
/// better.
class GhostMeasure {
public:
  explicit GhostMeasure(ProcedureBuilder& builder);
  virtual ~GhostMeasure() = default;

  virtual void addParameters() {}
  /// Gives the ghosts their first values, and adds its results.
  virtual void enter() {}
  /// Once the graph is complete.
  virtual void finish() {}

  virtual void before(const code::Instruction& /*instruction*/) {}
  /// The result of a read of a byte, of `strlen` or of a comparison of pointers, if a ghost bears on it.
  virtual std::optional<Value> evaluate(const code::Instruction& /*instruction*/) { return std::nullopt; }
  /// Returns whether it has kept the cell true.
  virtual bool store(const code::Instruction& /*instruction*/, const pointsto::Cell& /*cell*/) {
    return false;
  }
  virtual void after(const code::Instruction& /*instruction*/) {}
  virtual void onEdge(code::BlockId /*block*/, std::size_t /*successor*/) {}

  /// The value for one of a callee's cells.
  virtual std::optional<Term> argumentFor(const CallFrame& /*frame*/, const pointsto::Cell& /*cell*/) {
    return std::nullopt;
  }
  /// Adds to a call the arguments and results that this measure has given its callee.
  virtual void extend(const CallFrame& /*frame*/, action::Call& /*call*/) {}
  /// Once the call has returned, and what it may write has been forgotten.
  virtual void resume(const CallFrame& /*frame*/) {}

protected:
  ProcedureBuilder& builder_;
  ProgramBuilder& whole_;
  Emitter& emitter_;
  Procedure& procedure_;
  ProcedureId number_;
  const pointsto::Instance& self_;
  const code::Function& function_;
};

std::unique_ptr<GhostMeasure> linkedSizes(ProcedureBuilder& builder);
std::unique_ptr<GhostMeasure> stringTables(ProcedureBuilder& builder);
std::unique_ptr<GhostMeasure> stringLengths(ProcedureBuilder& builder);
std::unique_ptr<GhostMeasure> bitCounters(ProcedureBuilder& builder);

/// In the order of their parameters and results. Where two know a value, the first is taken.
std::vector<std::unique_ptr<GhostMeasure>> ghostMeasuresFor(ProcedureBuilder& builder);

/// Where a callee's cell comes from if its caller has no value for it.
inline std::string untrackedArgumentOf(const CallFrame& frame) {
  return "passed to `" + frame.instance.function->name + "` from memory that is not tracked";
}

} // namespace tickbound::lowering
