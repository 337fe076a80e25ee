#pragma once

namespace llvm {
class DWARFUnit;
} // namespace llvm

namespace tickbound::binary {

/// Whether the folders and files in the header of the unit's line table have forms that LLVM knows. On any
/// other, its reader's behaviour is undefined.
bool hasKnownFormsInLineHeader(llvm::DWARFUnit& unit);

} // namespace tickbound::binary
