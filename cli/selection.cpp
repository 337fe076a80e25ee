#include "cli/selection.h"

#include <fmt/core.h>

namespace tickbound::cli {
namespace {

/// A name is `NAME`, or `FILE:NAME` with the end of the file's path.
bool isNamed(const Procedure& procedure, const std::string& name) {
  return procedure.name == name ||
         ("/" + procedure.place.file + ":" + procedure.name).ends_with("/" + name) ||
         procedure.place.file + ":" + procedure.name == name;
}

/// The procedures of that name; if there is none, an error says so.
std::vector<ProcedureId> find(const Program& program, const std::string& name, std::vector<Remark>& errors) {
  std::vector<ProcedureId> found;
  for (ProcedureId id = 0; id < program.procedures.size(); ++id)
    if (program.procedures[id].isReported && isNamed(program.procedures[id], name)) found.push_back(id);
  if (found.empty())
    errors.push_back(
        {{}, "unknown-function", fmt::format("the input defines no function `{}`", name), "", {}});
  return found;
}

} // namespace

std::vector<ProcedureId> wantedProcedures(const Program& program, const Options& options,
                                          std::vector<Remark>& errors) {
  std::set<ProcedureId> wanted;
  for (const std::string& name : options.functions)
    for (const ProcedureId id : find(program, name, errors)) wanted.insert(id);
  if (options.functions.empty())
    for (ProcedureId id = 0; id < program.procedures.size(); ++id)
      if (program.procedures[id].isReported) wanted.insert(id);
  return {wanted.begin(), wanted.end()};
}

std::optional<ProcedureId> entryProcedure(const Program& program, const std::string& name,
                                          std::vector<Remark>& errors) {
  const std::vector<ProcedureId> found = find(program, name, errors);
  if (found.size() == 1) return found.front();
  if (!found.empty()) {
    const Procedure& first = program.procedures[found.front()];
    errors.push_back({first.place,
                      "ambiguous-entry",
                      fmt::format("{} functions are named `{}`", found.size(), name),
                      fmt::format("choose one, as in --entry {}:{}", first.place.file, first.name),
                      {}});
  }
  return std::nullopt;
}

} // namespace tickbound::cli
