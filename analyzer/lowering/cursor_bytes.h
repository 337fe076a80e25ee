#pragma once

#include "analyzer/ir/program.h"
#include "analyzer/pointsto/regions.h"

// Two reads of a byte that nothing changes give one value, also where a caller makes one and its callee the
// other. A ghost variable stands for the byte at each cursor, and is forgotten when the cursor moves.
namespace tickbound::lowering {

/// In a region that neither the procedure nor its callees change.
struct BytePlace {
  pointsto::Region region;
  code::Scalar type;
  Term offset;

  friend auto operator<=>(const BytePlace&, const BytePlace&) = default;
};

/// Where a procedure meets such bytes.
struct ByteUses {
  /// By the variable that a `Havoc` gives the value to.
  std::map<VariableId, BytePlace> reads;
  /// By the target of an `Assign`, where a callee has given the value back.
  std::map<VariableId, BytePlace> returned;
};

/// The bytes that are a procedure's last parameters, over the others; and those that are its last results,
/// each over one other result.
struct ByteInterface {
  std::vector<BytePlace> parameters, results;
};

/// Without `mayExtendInterface`, the parameters and the results stay as they are.
ByteInterface addCursorBytes(Program& program, Procedure& procedure, const ByteUses& uses,
                             bool mayExtendInterface);

} // namespace tickbound::lowering
