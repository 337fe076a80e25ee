#pragma once

#include "cli/options.h"

namespace tickbound::cli {

/// The functions that the options ask for.
struct Selection {
  /// By --function and --shard, in order.
  std::vector<code::FunctionId> wanted;
  std::vector<code::FunctionId> entries;

  /// Both.
  [[nodiscard]] std::vector<code::FunctionId> roots() const;
  [[nodiscard]] std::vector<ProcedureId> wantedIn(const lowering::Lowered& lowered) const;
  [[nodiscard]] std::vector<ProcedureId> entriesIn(const lowering::Lowered& lowered) const;
};

/// A name that fits no function, or an entry that fits several, gives an error.
Selection select(const code::Module& module, const Options& options, std::vector<Remark>& errors);

} // namespace tickbound::cli
