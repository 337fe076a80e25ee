#pragma once

#include "analyzer/frontend/memory/analysis.h"
#include "analyzer/frontend/settings/configuration.h"

namespace tickbound {

/// What the procedures of a program share while they are built.
class ProgramBuilder {
public:
  ProgramBuilder(const code::Module& module, const Configurations& configurations,
                 std::vector<Remark>& errors);
  Program build();

  /// Has the procedure built if it is new.
  ProcedureId procedureOf(memory::InstanceId instance);
  const memory::Instance& instance(memory::InstanceId id) { return analysis_[id]; }
  [[nodiscard]] const std::map<memory::Cell, VariableId>& globals() const { return globals_; }
  [[nodiscard]] const Configuration& configurationOf(const code::Function& function) const {
    return *configurations_[function.unit];
  }
  [[nodiscard]] Program& program() { return program_; }
  /// The name of a function that a library may keep, and that of the function that is given it.
  [[nodiscard]] const auto& keptCallback() const { return keptCallback_; }
  void reportError(Remark error) { errors_.push_back(std::move(error)); }

private:
  void addGlobal(const memory::Instance& instance, const memory::Cell& cell);
  /// Adds the globals and the kept callbacks of an instance and of all that it calls.
  void survey(memory::InstanceId root, std::set<memory::InstanceId>& seen);

  const code::Module& module_;
  const Configurations& configurations_;
  std::vector<Remark>& errors_;
  memory::Analysis analysis_;
  Program program_;
  std::map<memory::Cell, VariableId> globals_;
  std::map<memory::InstanceId, ProcedureId> procedures_;
  std::optional<std::pair<std::string, std::string>> keptCallback_;
  /// By procedure.
  std::vector<memory::InstanceId> instances_;
};

} // namespace tickbound
