#pragma once

#include "bounds/bound.h"
#include "bounds/digest.h"

namespace tickbound {

/// One piece of a worker's work.
struct BatchStep {
  enum class Kind : std::uint8_t { Digest, Bounds };
  Kind kind = Kind::Digest;
  ProcedureId procedure = 0;
};

/// What a step yields; the alternatives are in the order of `BatchStep::Kind`.
using Finding = std::variant<Digest, FunctionBounds>;

/// All that the analysis of one batch sees. Its findings depend on nothing else, so they can be cached.
struct Excerpt {
  /// As the user wrote it, and without what cannot affect a cost. Their ids agree.
  Program original, sliced;
  /// Of the callees that other batches have analysed.
  std::map<ProcedureId, Digest> digests;
  std::vector<BatchStep> steps;
  /// Asks for the figures in context.
  std::optional<ProcedureId> entry;
  /// Whether to fill `FunctionBounds::loops`.
  bool boundsLoops = true;
};

} // namespace tickbound
