#pragma once

#include "analyzer/lowering/cursor_bytes.h"
#include "analyzer/lowering/kept_callback.h"
#include "analyzer/lowering/lowering.h"
#include "analyzer/shape/analysis.h"

namespace tickbound::lowering {

/// What one procedure is made from: a function in a context of the points-to analysis, and its views.
struct Version {
  pointsto::InstanceId instance;
  shape::Views views;
  /// Whether its caller may have written its strings, and so knows only some zero byte in each.
  bool hasEditedStrings = false;
  friend auto operator<=>(const Version&, const Version&) = default;
};

/// What the procedures of a program share while they are built.
class ProgramBuilder {
public:
  using Globals = std::map<pointsto::Cell, VariableId>;

  ProgramBuilder(const code::Module& module, const frontend::Configurations& configurations,
                 const Options& options)
      : module_(module), configurations_(configurations), options_(options),
        analysis_(module, options.confinesCallbacks) {}
  Lowered build(const std::vector<code::FunctionId>& roots, const Progress& progress);

  [[nodiscard]] const Version& versionOf(ProcedureId id) const { return versions_[id]; }
  /// For a callee with a body.
  ProcedureId procedureOf(ProcedureId caller, const pointsto::Callee& callee);
  const pointsto::Instance& instance(pointsto::InstanceId id) { return analysis_[id]; }
  [[nodiscard]] const Successors::value_type& calleesOf(ProcedureId id) const { return calls_[id]; }
  /// Whether its views take for granted what the reported version of a function does.
  bool hasDefaultViews(ProcedureId id) {
    return shapes_->viewsOf(versions_[id].instance) == versions_[id].views;
  }
  [[nodiscard]] bool weighsBlocks() const { return options_.metric == Metric::Kind::Heap; }
  [[nodiscard]] bool isWatched(const pointsto::Cell& cell) const { return watched_.contains(cell); }
  /// Those that the instance tracks: what it uses, or a callee that is not opaque.
  [[nodiscard]] const Globals& globalsOf(pointsto::InstanceId id) const {
    return globals_[globalsIndex_[numbers_.at(id)]];
  }
  /// Whether the instance's own actions show what it does to the cell. If not, its mod/ref summary does.
  bool sharesWithCallers(pointsto::InstanceId id, const pointsto::Cell& cell);
  [[nodiscard]] const frontend::Configuration& configurationOf(const code::Function& function) const {
    return *configurations_[function.unit];
  }
  [[nodiscard]] Program& program() { return result_.program; }
  std::optional<KeptCallback> keptCallback();
  /// Whether all its callers are built after it, so that it may add to its parameters.
  [[nodiscard]] bool precedesCallers(ProcedureId id) const { return !isOnCycle_[id]; }
  ByteInterface& bytesOf(ProcedureId id) { return byteInterfaces_[id]; }
  /// The arrays whose longest strings are its last parameters.
  std::vector<pointsto::Region>& stringTablesOf(ProcedureId id) { return stringTables_[id]; }
  void reportError(Remark error) { result_.errors.push_back(std::move(error)); }

private:
  std::vector<const pointsto::Callee*> calleesIn(pointsto::InstanceId id);
  /// Adds the instance and all that it calls.
  void collect(pointsto::InstanceId root, std::set<pointsto::InstanceId>& into);
  /// By the numbers of the instances.
  Successors callsAmongInstances(const std::function<bool(const pointsto::Instance&)>& isCounted);
  void analyseShapes();
  Version versionFor(const Version& caller, const pointsto::Callee& callee);
  void addVersions(const std::vector<Version>& roots);
  /// An order that does not depend on which other procedures there are.
  std::vector<ProcedureId> calleesFirst();
  void addWatchedCells();
  void addGlobals();
  VariableId addGlobal(const pointsto::Cell& cell);

  const code::Module& module_;
  const frontend::Configurations& configurations_;
  Options options_;
  pointsto::Analysis analysis_;
  std::optional<shape::Analysis> shapes_;
  Lowered result_;
  std::map<pointsto::InstanceId, NodeId> numbers_;
  /// By those numbers, as is the next.
  std::vector<pointsto::InstanceId> instances_;
  std::vector<std::size_t> globalsIndex_;
  std::vector<Globals> globals_;
  std::map<Version, ProcedureId> procedures_;
  /// By procedure, as are the next two.
  std::vector<Version> versions_;
  Successors calls_;
  std::vector<bool> isOnCycle_;
  std::map<ProcedureId, ByteInterface> byteInterfaces_;
  std::map<ProcedureId, std::vector<pointsto::Region>> stringTables_;
  /// Of the metric's variable. All procedures track these.
  std::set<pointsto::Cell> watched_;
  bool hasSoughtKeptCallback_ = false;
  std::optional<KeptCallback> keptCallback_;
};

} // namespace tickbound::lowering
