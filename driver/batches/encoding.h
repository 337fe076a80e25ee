#pragma once

#include "driver/batches/batch_input.h"

// Bytes for another process of the same build.
namespace tickbound::driver {

/// Gives other numbers to what is encoded. An empty member keeps them.
struct Renumbering {
  using Map = std::function<std::uint32_t(std::uint32_t)>;
  Map variable, procedure;
  /// It is also told a hash of the file. Lines are renumbered too where a message says "line 12".
  std::function<std::uint32_t(std::size_t file, std::uint32_t line)> line;
};

/// The variables of `sliced` are left out: decoding takes those of `original`.
std::string encoded(const BatchInput& input, const Renumbering& renumbering = {});
std::string encoded(const Finding& finding, const Renumbering& renumbering = {});

/// In order, and each once.
std::vector<VariableId> withoutRepeats(std::vector<VariableId> variables);
std::vector<VariableId> variablesIn(const BatchInput& input);
std::vector<VariableId> variablesIn(const summary::CalleeSummary& summary);

BatchInput decodedInput(std::string_view bytes);
Finding decodedFinding(std::string_view bytes);

} // namespace tickbound::driver
