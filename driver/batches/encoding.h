#pragma once

#include "driver/batches/batch_input.h"

// Bytes for another process of the same build.
namespace tickbound::driver {

/// What the numbers in some bytes stand for.
struct Legend {
  std::vector<std::uint32_t> variables, procedures;
  /// From 1 on, since the line 0 stays what it is.
  std::vector<std::uint32_t> lines;

  /// Leads on through another, as from a parcel's numbers through a batch's to those of the whole program.
  [[nodiscard]] Legend through(const Legend& outer) const;
};

/// A value whose variables, procedures and lines are numbered as they come, also where a message says
/// "line 12". An edit elsewhere changes only its legend.
struct Parcel {
  std::string bytes;
  Legend legend;
  /// For each line of the legend, a hash of its file.
  std::vector<std::size_t> files;
};

/// The assumptions of a procedure are left out.
Parcel packed(const Procedure& procedure);
Parcel packed(const BatchTask& task);
Parcel packed(const Finding& finding);

/// For the types that `packed` takes.
template <class Value>
Value unpacked(std::string_view bytes, const Legend& legend);

inline Finding findingIn(const Parcel& parcel) { return unpacked<Finding>(parcel.bytes, parcel.legend); }

std::string encoded(const Legend& legend);
std::string encoded(const Parcel& parcel);
Parcel decodedParcel(std::string_view bytes);

/// Some of a program's variables, without their names: the analysis needs none, and that of a temporary holds
/// its number in the whole program.
std::string encodedVariables(const Program& program, const std::vector<VariableId>& ids);
std::vector<Variable> decodedVariables(std::string_view bytes);

} // namespace tickbound::driver
