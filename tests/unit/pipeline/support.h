#pragma once

#include "driver/program_reader.h"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include <gtest/gtest.h>
#include <unistd.h>

namespace tickbound {

/// Takes C text through the front end.
class PipelineTest : public testing::Test {
protected:
  ~PipelineTest() override { std::filesystem::remove(path_); }

  /// Fills `module` and `lowered`.
  void read(const std::string& source, frontend::FrontendRequest request = {}) {
    std::ofstream(path_) << source;
    request.files = {path_};
    linked = driver::linked(frontend::parseSources(request, nullptr), request);
    lowered = driver::lowered(linked, lowering::reportedFunctions(module), [](auto...) {});
  }

  [[nodiscard]] code::FunctionId functionNamed(const std::string& name) const {
    return static_cast<code::FunctionId>(std::ranges::find(module.functions, name, &code::Function::name) -
                                         module.functions.begin());
  }

  [[nodiscard]] ProcedureId procedureNamed(const std::string& name) const {
    const std::vector<Procedure>& all = lowered.program.procedures;
    return static_cast<ProcedureId>(std::ranges::find(all, name, &Procedure::name) - all.begin());
  }

  driver::LinkedProgram linked;
  const code::Module& module = linked.module;
  lowering::Lowered lowered;

private:
  std::string path_ = testing::TempDir() + "tickbound-" + std::to_string(getpid()) + ".c";
};

} // namespace tickbound
