#pragma once

#include "analyzer/frontend/settings/configuration.h"
#include "analyzer/pointsto/analysis.h"

namespace tickbound::lowering {

/// What the procedures of a program share while they are built.
class ProgramBuilder {
public:
  ProgramBuilder(const code::Module& module, const frontend::Configurations& configurations,
                 std::vector<Remark>& errors);
  Program build();

  /// Has the procedure built if it is new.
  ProcedureId procedureOf(pointsto::InstanceId instance);
  const pointsto::Instance& instance(pointsto::InstanceId id) { return analysis_[id]; }
  [[nodiscard]] const std::map<pointsto::Cell, VariableId>& globals() const { return globals_; }
  [[nodiscard]] const frontend::Configuration& configurationOf(const code::Function& function) const {
    return *configurations_[function.unit];
  }
  [[nodiscard]] Program& program() { return program_; }
  /// The name of a function that a library may keep, and that of the function that is given it.
  [[nodiscard]] const auto& keptCallback() const { return keptCallback_; }
  void reportError(Remark error) { errors_.push_back(std::move(error)); }

private:
  void addGlobal(const pointsto::Instance& instance, const pointsto::Cell& cell);
  /// Adds the globals and the kept callbacks of an instance and of all that it calls.
  void survey(pointsto::InstanceId root, std::set<pointsto::InstanceId>& seen);

  const code::Module& module_;
  const frontend::Configurations& configurations_;
  std::vector<Remark>& errors_;
  pointsto::Analysis analysis_;
  Program program_;
  std::map<pointsto::Cell, VariableId> globals_;
  std::map<pointsto::InstanceId, ProcedureId> procedures_;
  std::optional<std::pair<std::string, std::string>> keptCallback_;
  /// By procedure.
  std::vector<pointsto::InstanceId> instances_;
};

} // namespace tickbound::lowering
