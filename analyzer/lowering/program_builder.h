#pragma once

#include "analyzer/lowering/cursor_bytes.h"
#include "analyzer/lowering/kept_callback.h"
#include "analyzer/lowering/lowering.h"

namespace tickbound::lowering {

/// What the procedures of a program share while they are built.
class ProgramBuilder {
public:
  using Globals = std::map<pointsto::Cell, VariableId>;

  ProgramBuilder(const code::Module& module, const frontend::Configurations& configurations)
      : module_(module), configurations_(configurations), analysis_(module) {}
  Lowered build(const std::vector<code::FunctionId>& roots, const Progress& progress);

  [[nodiscard]] ProcedureId procedureOf(pointsto::InstanceId id) const { return procedures_.at(id); }
  const pointsto::Instance& instance(pointsto::InstanceId id) { return analysis_[id]; }
  std::vector<pointsto::InstanceId> calleesOf(pointsto::InstanceId id);
  [[nodiscard]] bool isWatched(const pointsto::Cell& cell) const { return watched_.contains(cell); }
  /// Those that the instance tracks: what it uses, or a callee that is not opaque.
  [[nodiscard]] const Globals& globalsOf(pointsto::InstanceId id) const {
    return globals_[globalsIndex_[procedureOf(id)]];
  }
  /// Whether the instance's own actions show what it does to the cell. If not, its mod/ref summary does.
  bool sharesWithCallers(pointsto::InstanceId id, const pointsto::Cell& cell);
  [[nodiscard]] const frontend::Configuration& configurationOf(const code::Function& function) const {
    return *configurations_[function.unit];
  }
  [[nodiscard]] Program& program() { return result_.program; }
  std::optional<KeptCallback> keptCallback();
  /// Whether all its callers are built after it, so that it may add to its parameters.
  [[nodiscard]] bool precedesCallers(pointsto::InstanceId id) const { return !isOnCycle_[procedureOf(id)]; }
  ByteInterface& bytesOf(pointsto::InstanceId id) { return byteInterfaces_[id]; }
  void reportError(Remark error) { result_.errors.push_back(std::move(error)); }

private:
  /// Adds the instance and all that it calls.
  void collect(pointsto::InstanceId root, std::set<pointsto::InstanceId>& into);
  /// An order that does not depend on which other procedures there are.
  std::vector<pointsto::InstanceId> calleesFirst();
  void addWatchedCells();
  void addGlobals();
  VariableId addGlobal(const pointsto::Cell& cell);

  const code::Module& module_;
  const frontend::Configurations& configurations_;
  pointsto::Analysis analysis_;
  Lowered result_;
  std::map<pointsto::InstanceId, ProcedureId> procedures_;
  /// By procedure, as is the next.
  std::vector<pointsto::InstanceId> instances_;
  std::vector<std::size_t> globalsIndex_;
  std::vector<bool> isOnCycle_;
  std::vector<Globals> globals_;
  std::map<pointsto::InstanceId, ByteInterface> byteInterfaces_;
  /// Of the metric's variable. All procedures track these.
  std::set<pointsto::Cell> watched_;
  bool hasSoughtKeptCallback_ = false;
  std::optional<KeptCallback> keptCallback_;
};

} // namespace tickbound::lowering
