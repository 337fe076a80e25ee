#pragma once

#include "analyzer/ir/program.h"
#include "analyzer/pointsto/regions.h"

// Two reads of a byte that nothing changes give one value.
namespace tickbound::lowering {

/// Of a region that neither the procedure nor its callees change.
struct ByteRead {
  pointsto::Region region;
  code::Scalar type;
  /// Over the variables as they are at the read.
  Term offset;
};

/// By the variable that a `Havoc` gives the value to.
using ByteReads = std::map<VariableId, ByteRead>;

/// Adds to each read that it equals an earlier one, where that one comes before it on every path.
void equateReads(const Program& program, Procedure& procedure, const ByteReads& reads);

/// Makes the byte at a scanner's cursor on entry one more parameter, since its caller has often tested that
/// byte too. Returns where it lies, over the other parameters.
std::optional<ByteRead> addFirstByte(Program& program, Procedure& procedure, const ByteReads& reads);

} // namespace tickbound::lowering
