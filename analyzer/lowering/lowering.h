#pragma once

#include "analyzer/frontend/settings/configuration.h"
#include "analyzer/ir/code/code.h"
#include "analyzer/ir/metric.h"
#include "analyzer/support/progress.h"

namespace tickbound::lowering {

struct Lowered {
  Program program;
  /// The procedure of each root, as it is reported.
  std::map<code::FunctionId, ProcedureId> roots;
  /// Faults in the configuration.
  std::vector<Remark> errors;
  /// The functions in which the analysis of pointers met its work limit.
  std::vector<Remark> warnings;
};

struct Options {
  /// It decides what the sizes of linked structures count.
  Metric::Kind metric = Metric::Kind::Iterations;
  /// Whether the assumption `confined-callback` may be made.
  bool confinesCallbacks = false;
};

/// Those that the user's files define. Each file that includes a header has its own copy of the header's
/// functions, and the first stands for all.
std::vector<code::FunctionId> reportedFunctions(const code::Module& module);

/// Reduces some functions of a linked module, and all that they call, to a program over integers. No
/// procedure depends on which others there are, and procedures and variables always come in the same order.
Lowered lower(const code::Module& module, const frontend::Configurations& configurations,
              const std::vector<code::FunctionId>& roots, const Progress& progress,
              const Options& options = {});

} // namespace tickbound::lowering
