#include "cli/selection.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::cli {
namespace {

using Functions = std::vector<code::FunctionId>;

/// A name is `NAME`, or `FILE:NAME` with the end of the file's path.
bool isNamed(const code::Function& function, const std::string& name) {
  return function.name == name || ("/" + function.place.file + ":" + function.name).ends_with("/" + name) ||
         function.place.file + ":" + function.name == name;
}

/// The functions of that name; if there is none, an error says so.
Functions find(const code::Module& module, Functions functions, const std::string& name,
               std::vector<Remark>& errors) {
  std::erase_if(functions, [&](code::FunctionId id) { return !isNamed(module.functions[id], name); });
  if (functions.empty())
    errors.push_back(
        {{}, "unknown-function", fmt::format("the input defines no function `{}`", name), "", {}});
  return functions;
}

/// A run of neighbours in the source, since those share most of their callees. The runs hold about as much
/// code.
Functions shardOf(const code::Module& module, const Functions& functions, const Shard& shard) {
  const auto weightOf = [&](code::FunctionId id) { return module.functions[id].blocks.size(); };
  std::size_t total = 0;
  for (const code::FunctionId id : functions) total += weightOf(id);
  Functions part;
  for (std::size_t before = 0; const code::FunctionId id : functions) {
    if (before * shard.count / total == shard.index) part.push_back(id);
    before += weightOf(id);
  }
  return part;
}

std::vector<ProcedureId> proceduresOf(const Functions& functions, const lowering::Lowered& lowered) {
  std::vector<ProcedureId> procedures;
  procedures.reserve(functions.size());
  for (const code::FunctionId id : functions) procedures.push_back(lowered.roots.at(id));
  return procedures;
}

} // namespace

Functions Selection::roots() const {
  Functions all = wanted;
  all.insert(all.end(), entries.begin(), entries.end());
  return all;
}

std::vector<ProcedureId> Selection::wantedIn(const lowering::Lowered& lowered) const {
  return proceduresOf(wanted, lowered);
}

std::vector<ProcedureId> Selection::entriesIn(const lowering::Lowered& lowered) const {
  return proceduresOf(entries, lowered);
}

Selection select(const code::Module& module, const Options& options, std::vector<Remark>& errors) {
  const Functions reported = lowering::reportedFunctions(module);
  std::set<code::FunctionId> named;
  for (const std::string& name : options.functions)
    for (const code::FunctionId id : find(module, reported, name, errors)) named.insert(id);
  Selection selection{shardOf(module,
                              options.functions.empty() ? reported : Functions(named.begin(), named.end()),
                              options.shard),
                      {}};

  for (const std::string& name : options.entries) {
    const Functions entries = find(module, reported, name, errors);
    if (entries.size() == 1) selection.entries.push_back(entries.front());
    if (entries.size() <= 1) continue;
    const code::Function& first = module.functions[entries.front()];
    errors.push_back({first.place,
                      "ambiguous-entry",
                      fmt::format("{} functions are named `{}`", entries.size(), first.name),
                      fmt::format("choose one, as in --entry {}:{}", first.place.file, first.name),
                      {}});
  }
  // Figures from some of the entries would be too low.
  if (selection.entries.size() < options.entries.size()) selection.entries.clear();
  return selection;
}

} // namespace tickbound::cli
